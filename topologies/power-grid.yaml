# yaml-language-server: $schema=./schema.json
# Fourteen buses of a made-up 50 Hz grid estimate its frequency, through two faults and the loss of a generator.
#   dackf run power-grid --in-process
#   dackf run power-grid --dashboard
#   dackf compare power-grid --trials 20
version: 1
steps: 4000 # 2.5 s

# Buses 1 to 6 are the transmission ring. 7 to 11 are one delta–star transformer below it, and 12 to 14 are two.
# Each such transformer changes a sag's type, and a sag is shallower the further a bus is from the fault.
model:
  type: three-phase
  frequency: 50
  sampleRate: 1600
  start: 50.02
  angles: { 2: -3deg, 3: -6deg, 4: -8deg, 5: -5deg, 6: -2deg, 7: -34deg, 8: -37deg, 9: -40deg, 10: -39deg, 11: -36deg, 12: -68deg, 13: -72deg, 14: -69deg }
  events:
    # Phases b and c touch on the line from 3 to 4, for six cycles.
    - { at: 0.4s, for: 120ms, sag: C, voltage: { 1: 0.75, 2: 0.55, 3: 0.3, 4: 0.25, 5: 0.5, 6: 0.7, 12: 0.55, 13: 0.45, 14: 0.65 }, jump: { 2: -8deg, 3: -15deg, 4: -18deg, 5: -9deg, 12: -7deg, 13: -11deg } }
    - { at: 0.4s, for: 120ms, sag: D, voltage: { 7: 0.65, 8: 0.45, 9: 0.35, 10: 0.45, 11: 0.6 }, jump: { 8: -10deg, 9: -14deg, 10: -10deg } }
    # A generator trips, and the others win back part of the loss.
    - { at: 0.9s, frequency: 49.9, over: 500ms }
    - { at: 1.4s, frequency: 49.94, over: 400ms }
    # Two phases go to ground beside bus 1. It is in the last quarter of the steps, which `compare` scores.
    - { at: 2.05s, for: 100ms, sag: E, voltage: { 1: 0.3, 2: 0.5, 3: 0.7, 4: 0.75, 5: 0.65, 6: 0.45 }, jump: { 1: -12deg, 2: -7deg, 6: -8deg } }
    - { at: 2.05s, for: 100ms, sag: F, voltage: { 7: 0.55, 8: 0.7, 9: 0.78, 10: 0.75, 11: 0.68 } }
    - { at: 2.05s, for: 100ms, sag: G, voltage: { 12: 0.72, 13: 0.8, 14: 0.74 } }

sensors: { R: 0.0001 } # 40 dB below the signal

nodes:
  - { id: 1, position: [0, 50] }
  - { id: 2, position: [22, 68] }
  - { id: 3, position: [52, 66] }
  - { id: 4, position: [68, 48] }
  - { id: 5, position: [48, 32] }
  - { id: 6, position: [20, 32] }
  - { id: 7, position: [30, 92] }
  - { id: 8, position: [66, 88] }
  - { id: 9, position: [94, 54] }
  - { id: 10, position: [80, 22] }
  - { id: 11, position: [46, 8] }
  - { id: 12, position: [96, 92] }
  - { id: 13, position: [114, 34] }
  - { id: 14, position: [14, 2] }
links:
  [
    [1, 2], [2, 3], [3, 4], [4, 5], [5, 6], [6, 1], [2, 5],
    [2, 7], [3, 8], [4, 9], [4, 10], [5, 11], [7, 8], [9, 10], [10, 11],
    [8, 12], [9, 13], [11, 14], [12, 13],
  ]
