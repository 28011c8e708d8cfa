# yaml-language-server: $schema=./schema.json
# The first study of Dini, Kanna and Mandic: ten nodes filter a complex AR(2) process.
# The paper varies one noncircularity at a time. To do the same:
#   dackf compare topologies/paper-ar2.yaml --sweep model.noise.noncircularity=0:1:0.1
version: 1
steps: 80
note: The paper gives neither its graph nor its cross-pseudocovariances. These are ours.

model:
  type: ar
  coefficients: [1.2, -0.8]
  noise: { variance: 2, noncircularity: 0.9 }

# Node i has the variance 4 + 1/√i, and any two share 4 of it.
sensors:
  noncircularity: 0
  common: { R: 4 }
nodes:
  - { id: 1, R: 1 }
  - { id: 2, R: 0.7071067811865475 }
  - { id: 3, R: 0.5773502691896258 }
  - { id: 4, R: 0.5 }
  - { id: 5, R: 0.4472135954999579 }
  - { id: 6, R: 0.4082482904638631 }
  - { id: 7, R: 0.3779644730092272 }
  - { id: 8, R: 0.35355339059327373 }
  - { id: 9, R: 0.3333333333333333 }
  - { id: 10, R: 0.31622776601683794 }

links: [
  [1, 2], [1, 4], [1, 5], [1, 10], [2, 5], [2, 9], [2, 10], [3, 8], [5, 8],
  [6, 7], [7, 8], [9, 10],
  ]
