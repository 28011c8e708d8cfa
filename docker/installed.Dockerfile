# The image of an installed package, which is already built. A clone uses the Dockerfile at its root.
FROM node:24-slim
WORKDIR /app
COPY package.json docker/supervise-node.sh ./
RUN npm pkg delete devDependencies workspaces scripts \
  && npm install --omit=dev --no-package-lock --no-audit --no-fund
COPY dist dist
RUN chmod -R a+rX /app && ln -s /app/dist/cli.js /usr/local/bin/dackf && mkdir -p /work/runs && chown -R node:node /work
WORKDIR /work
USER node
CMD ["dackf", "--help"]
