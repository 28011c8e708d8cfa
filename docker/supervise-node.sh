#!/bin/sh
# Runs a node in its container. If the process is killed, another takes its place, and stands by until the
# clock restarts the node. So scripted kills and restarts need no access to Docker.

KILLED=137
standby=

trap 'kill -TERM "$child" 2>/dev/null; wait "$child"; exit 0' TERM INT
while :; do
  node /app/dist/node.cjs "$@" $standby &
  child=$!
  wait "$child" 2>/dev/null
  status=$?
  [ "$status" -eq "$KILLED" ] || exit "$status"
  standby=--standby
done
