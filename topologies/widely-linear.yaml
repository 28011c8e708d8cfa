# yaml-language-server: $schema=./schema.json
# A widely linear system in the long form, which can say anything.
# Here the conjugates matter, so d-ckf, which ignores A and B, does badly:
#   dackf compare topologies/widely-linear.yaml
version: 1
steps: 200

# x = F x + A x* + input + w, where w has covariance Q and pseudocovariance P
model:
  type: linear
  F: [[0.7+0.3j, 0.1], [0, 0.6-0.2j]]
  A: [[0.15, 0], [0.1j, 0.2]]
  input: [0.1, -0.2j]
  Q: [[0.5, 0.1j], [-0.1j, 0.3]]
  P: [[0.3, 0], [0, -0.1j]]
  initial: { mean: [1+1j, 0], covariance: [[1, 0], [0, 1]] }

# y = H x + B x* + offset + v, where v has covariance R and pseudocovariance U
nodes:
  - { id: north, H: [[1, 0]], B: [[0.3j, 0]], R: 1, U: 0.6, position: [0, 1] }
  - { id: east, H: [[0, 1]], R: 2, U: -1.2j, offset: 0.5-0.5j, position: [1, 0] }
  - { id: south, H: [[1, 0], [0, 1]], R: [[3, 0.5], [0.5, 3]], position: [0, -1] } # it reads two components
  - { id: west, H: [[0.5, 0.5]], B: [[0.5, 0.5]], R: 0.4, U: 0.3, position: [-1, 0] } # it sees only real parts

# R = E{v_a v_bᴴ} and U = E{v_a v_bᵀ}
correlations:
  - { between: [north, east], R: 0.3+0.1j, U: 0.1 }

links: [[north, east], [east, south], [south, west], [west, north]]

# From step 120 on, one sensor is much noisier.
changes:
  - { at: 120, nodes: [{ id: north, R: 10, U: 6 }] }
