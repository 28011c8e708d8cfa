# yaml-language-server: $schema=./schema.json
# What `docker compose up` runs: twenty nodes track a circling target, at 10 steps a second for 10 minutes.
version: 1
steps: 6000
clock: { intervalMs: 100, deadlineMs: 2000 }

# The velocity turns a little at each step, and a weak spring keeps the target near the middle.
model:
  type: linear
  components: [{ name: position, unit: m }, { name: velocity, unit: m/s }]
  F: [[1, 0.1], [-0.012, 0.997+0.005j]]
  Q: [[0.0001, 0.002], [0.002, 0.04]]
  P: [[0.00007-0.00006j, 0.0014-0.0012j], [0.0014-0.0012j, 0.028-0.024j]]
  initial: { mean: [10, 4j], covariance: [[1, 0], [0, 1]] }

network: { type: geometric, count: 20, radius: 0.33, seed: 3 }

# The noise is improper: it is much larger along one diagonal than along the other.
sensors:
  H: [[1, 0]]
  R: 8
  noncircularity: 0.9
  phase: 140deg
  common: { R: 0.3 }
nodes:
  - { id: 3, R: 1 }
  - { id: 11, R: 1 }
  - { id: 17, R: 30 }
