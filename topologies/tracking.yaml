# yaml-language-server: $schema=./schema.json
# Eighteen nodes follow a drone by range, bearing and signal strength, at 10 steps a second for 10 minutes.
# Watch it with `dackf run tracking --dashboard`, and break it: kill the corners, partition it, or bias a sensor.
version: 1
steps: 6000
clock: { intervalMs: 100, deadlineMs: 2000 }

# The drone chases a lure, which goes round once in 31 s, and gusts throw it into loops.
# The chase is a damped spring, so it stays over the field. The lure's conjugate, in A, stretches its circle to an oval.
model:
  type: linear
  components: [{ name: position, unit: m }, { name: velocity, unit: m/s }, { name: lure, unit: m }]
  F: [[1, 0.1, 0], [-0.05, 0.98-0.04j, 0.05], [0, 0, 0.9998+0.02j]]
  A: [[0, 0, 0], [0, 0, 0.019], [0, 0, 0]]
  Q: [[0.002, 0.04, 0], [0.04, 0.8, 0], [0, 0, 0.0001]]
  initial: { mean: [32, -3j, 18], covariance: [[9, 0, 0], [0, 4, 0], [0, 0, 1]] }

# Only the bearings reach across the field. The others hand the drone on as it passes.
nodes:
  - { id: 1, position: [-58, 38], type: bearing, R: 0.002 }
  - { id: 2, position: [58, 38], type: bearing, R: 0.002 }
  - { id: 3, position: [58, -38], type: bearing, R: 0.002 }
  - { id: 4, position: [-58, -38], type: bearing, R: 0.002 }
  - { id: 5, position: [-27, 34], type: range, R: 0.5, maxRange: 40 }
  - { id: 6, position: [29, 33], type: range, R: 0.5, maxRange: 40 }
  - { id: 7, position: [54, 2], type: range, R: 0.5, maxRange: 40 }
  - { id: 8, position: [27, -34], type: range, R: 0.5, maxRange: 40 }
  - { id: 9, position: [-29, -33], type: range, R: 0.5, maxRange: 40 }
  - { id: 10, position: [-54, -2], type: range, R: 0.5, maxRange: 40 }
  - { id: 11, position: [-14, 4], type: range, R: 0.5, maxRange: 40 }
  - { id: 12, position: [14, -4], type: range, R: 0.5, maxRange: 40 }
  - { id: 13, position: [1, 26], type: signal-strength, R: 1, offset: -40, height: 3, maxRange: 30 }
  - { id: 14, position: [35, 11], type: signal-strength, R: 1, offset: -40, height: 3, maxRange: 30 }
  - { id: 15, position: [-1, -26], type: signal-strength, R: 1, offset: -40, height: 3, maxRange: 30 }
  - { id: 16, position: [-35, -11], type: signal-strength, R: 1, offset: -40, height: 3, maxRange: 30 }
  - { id: 17, position: [-38, 16], type: none }
  - { id: 18, position: [38, -16], type: none }
links:
  [
    [1, 5], [1, 10], [1, 17], [2, 6], [2, 7], [2, 14], [3, 7], [3, 8], [3, 18], [4, 9], [4, 10], [4, 16],
    [5, 11], [5, 13], [5, 17], [6, 13], [6, 14], [7, 14], [7, 18], [8, 12], [8, 15], [8, 18], [9, 15], [9, 16],
    [10, 16], [10, 17], [11, 12], [11, 13], [11, 15], [11, 16], [11, 17], [12, 13], [12, 14], [12, 15], [12, 18],
  ]

filter: { algorithm: d-ackf }
