# Written by dackf. `npm run generate` writes it again.
#
#   docker compose up                                  the 20-node demo
#   TOPOLOGY=topologies/ring.yaml docker compose up    any file in topologies/ with up to 20 nodes
#   DACKF_PLUGIN=mine.mjs TOPOLOGY=... docker compose up    with a plug-in, which is mounted as the secret below
#
# Service node-k is the file's k-th node. For more nodes, use `dackf compose FILE`.

x-node: &shared3
  image: dackf:0.5.1
  pull_policy: never
  init: true
  entrypoint: [sh, /app/supervise-node.sh]
  environment: &shared1
    DACKF_TOKEN: ${DACKF_TOKEN:-}
    DACKF_LOG_LEVEL: ${DACKF_LOG_LEVEL:-info}
    DACKF_LOG_FORMAT: ${DACKF_LOG_FORMAT:-json}
    DACKF_PLUGIN: /plugin/plugin.js
    DACKF_PLUGIN_SOURCE: ${DACKF_PLUGIN:-}
  secrets: &shared2
    - source: plugin
      target: /plugin/plugin.js
  read_only: true
  cap_drop:
    - ALL
services:
  clock:
    image: dackf:0.5.1
    build:
      context: "."
    pull_policy: never
    init: true
    user: "0:0"
    command: [dackf, clock, --services=20, --listen=0.0.0.0, --port=7400, "--dashboard=${DACKF_PORT:-7420}", --, "${TOPOLOGY:-topologies/demo.yaml}"]
    environment: *shared1
    secrets: *shared2
    ports:
      - 127.0.0.1:${DACKF_PORT:-7420}:${DACKF_PORT:-7420}
    volumes:
      - type: bind
        source: ./topologies
        target: /work/topologies
        read_only: true
      - ./runs:/work/runs
    healthcheck:
      test: [CMD, node, -e, "fetch('http://127.0.0.1:${DACKF_PORT:-7420}/healthz').then((reply) => process.exit(reply.ok ? 0 : 1))"]
      interval: 10s
      timeout: 10s
      start_period: 60s
  node-1:
    <<: *shared3
    command: [--clock=ws://clock:7400, --listen=0.0.0.0, --place=1]
  node-2:
    <<: *shared3
    command: [--clock=ws://clock:7400, --listen=0.0.0.0, --place=2]
  node-3:
    <<: *shared3
    command: [--clock=ws://clock:7400, --listen=0.0.0.0, --place=3]
  node-4:
    <<: *shared3
    command: [--clock=ws://clock:7400, --listen=0.0.0.0, --place=4]
  node-5:
    <<: *shared3
    command: [--clock=ws://clock:7400, --listen=0.0.0.0, --place=5]
  node-6:
    <<: *shared3
    command: [--clock=ws://clock:7400, --listen=0.0.0.0, --place=6]
  node-7:
    <<: *shared3
    command: [--clock=ws://clock:7400, --listen=0.0.0.0, --place=7]
  node-8:
    <<: *shared3
    command: [--clock=ws://clock:7400, --listen=0.0.0.0, --place=8]
  node-9:
    <<: *shared3
    command: [--clock=ws://clock:7400, --listen=0.0.0.0, --place=9]
  node-10:
    <<: *shared3
    command: [--clock=ws://clock:7400, --listen=0.0.0.0, --place=10]
  node-11:
    <<: *shared3
    command: [--clock=ws://clock:7400, --listen=0.0.0.0, --place=11]
  node-12:
    <<: *shared3
    command: [--clock=ws://clock:7400, --listen=0.0.0.0, --place=12]
  node-13:
    <<: *shared3
    command: [--clock=ws://clock:7400, --listen=0.0.0.0, --place=13]
  node-14:
    <<: *shared3
    command: [--clock=ws://clock:7400, --listen=0.0.0.0, --place=14]
  node-15:
    <<: *shared3
    command: [--clock=ws://clock:7400, --listen=0.0.0.0, --place=15]
  node-16:
    <<: *shared3
    command: [--clock=ws://clock:7400, --listen=0.0.0.0, --place=16]
  node-17:
    <<: *shared3
    command: [--clock=ws://clock:7400, --listen=0.0.0.0, --place=17]
  node-18:
    <<: *shared3
    command: [--clock=ws://clock:7400, --listen=0.0.0.0, --place=18]
  node-19:
    <<: *shared3
    command: [--clock=ws://clock:7400, --listen=0.0.0.0, --place=19]
  node-20:
    <<: *shared3
    command: [--clock=ws://clock:7400, --listen=0.0.0.0, --place=20]
secrets:
  plugin:
    file: ${DACKF_PLUGIN:-docker-compose.yml}
