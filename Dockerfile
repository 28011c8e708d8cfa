FROM node:24-slim AS build
WORKDIR /app
COPY package.json package-lock.json tsconfig.json ./
COPY scripts scripts
COPY packages packages
# The first install builds dist/. The second leaves only what the bundles need.
RUN npm ci --no-audit --no-fund \
  && npm ci --omit=dev --workspaces=false --ignore-scripts --no-audit --no-fund
COPY docker/supervise-node.sh ./
# The clone may have been made under a strict umask.
RUN chmod -R a+rX package.json supervise-node.sh

FROM node:24-slim
COPY --from=build /app/package.json /app/supervise-node.sh /app/
COPY --from=build /app/node_modules /app/node_modules
COPY --from=build /app/dist /app/dist
RUN ln -s /app/dist/cli.js /usr/local/bin/dackf && mkdir -p /work/runs && chown -R node:node /work
WORKDIR /work
USER node
CMD ["dackf", "--help"]
