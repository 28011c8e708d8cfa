# yaml-language-server: $schema=./schema.json
# Sixteen nodes on a grid track a moving target through interference that they all share, on lossy links.
version: 1
steps: 300

model:
  type: constant-velocity
  dt: 0.1
  noise: { variance: 4, noncircularity: 0.6 }

network: { type: grid, rows: 4, columns: 4 }

sensors:
  R: 3
  common: { R: 0.5, U: -0.4 }

filter: { weights: metropolis, rounds: 2 }

faults:
  - { at: 100, loss: 0.2, burst: 5, for: 100 }
