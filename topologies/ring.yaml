# yaml-language-server: $schema=./schema.json
# Eight nodes in a ring follow a random walk. One dies and comes back, and a link fails for a while.
version: 1
steps: 200

model:
  type: random-walk
  noise: { variance: 0.1, noncircularity: 0.8 }

network: { type: ring, count: 8 }

sensors: { R: 2, noncircularity: 0.8, phase: 90deg }
nodes:
  - { id: 5, R: 0.5 } # one sensor is better than the rest

faults:
  - { at: 50, kill: 5 }
  - { at: 100, restart: 5 }
  - { at: 140, cut: [1, 2], for: 30 }
