# yaml-language-server: $schema=./schema.json
# The second study of Dini, Kanna and Mandic: twenty nodes track a projectile.
# The state is its position and velocity, each as horizontal + j vertical.
version: 1
steps: 200
note: >-
  The paper gives no phases. We take 0 for the state noise and π for the sensors;
  with equal phases, D-ACKF settles at D-CKF's error.

model:
  type: projectile
  dt: 0.05
  gravity: 9.8
  noise: { variance: 5, noncircularity: 0.85, phase: 0 }
  initial: { mean: [0, 20+10j], covariance: [[1, 0], [0, 1]] }

# Node i has the variance 1 + 2√i, and any two share 1 of it.
sensors:
  H: [[1, 0]]
  noncircularity: 0.85
  phase: pi
  common: { R: 1 }
nodes:
  - { id: 1, R: 2 }
  - { id: 2, R: 2.8284271247461903 }
  - { id: 3, R: 3.4641016151377544 }
  - { id: 4, R: 4 }
  - { id: 5, R: 4.47213595499958 }
  - { id: 6, R: 4.898979485566356 }
  - { id: 7, R: 5.291502622129181 }
  - { id: 8, R: 5.656854249492381 }
  - { id: 9, R: 6 }
  - { id: 10, R: 6.324555320336759 }
  - { id: 11, R: 6.6332495807108 }
  - { id: 12, R: 6.928203230275509 }
  - { id: 13, R: 7.211102550927978 }
  - { id: 14, R: 7.483314773547883 }
  - { id: 15, R: 7.745966692414834 }
  - { id: 16, R: 8 }
  - { id: 17, R: 8.246211251235321 }
  - { id: 18, R: 8.48528137423857 }
  - { id: 19, R: 8.717797887081348 }
  - { id: 20, R: 8.94427190999916 }

# The paper's graph is not available as data. This one is ours.
links: [
  [1, 3], [1, 8], [1, 19], [1, 20], [2, 11], [2, 15], [2, 16], [3, 5], [3, 8],
  [3, 9], [3, 19], [3, 20], [4, 6], [4, 7], [4, 10], [4, 12], [4, 14], [4, 18],
  [5, 7], [5, 14], [6, 7], [6, 10], [6, 12], [6, 16], [6, 18], [7, 10], [7, 12],
  [7, 14], [7, 16], [8, 17], [8, 19], [8, 20], [9, 19], [10, 12], [10, 16], [10, 18],
  [11, 15], [12, 14], [12, 16], [12, 18], [13, 17], [15, 16], [17, 20], [19, 20],
  ]
