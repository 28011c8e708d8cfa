version: 1
steps: 10
model: { type: constant-velocity, dt: 0.1, noise: { variance: 1, noncircularity: 0.7 } }
network: { type: ring, count: 3 }
sensors: { R: 2, noncircularity: 0.5, phase: 2, common: { R: 0.5 } }
faults:
  - { at: 3, kill: 2, for: 2 }
  - { at: 6, loss: 0.3 }
  - { at: 8, silent: 1 }
