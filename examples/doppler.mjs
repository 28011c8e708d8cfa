// A sensor of your own: how fast the target is moving away, as a Doppler radar reads it.
//
//   dackf run FILE --plugin examples/doppler.mjs
//
// In the topology, give a node `type: doppler`, a `position` and a variance `R`.

export default {
  sensor: "doppler",

  // The state of a constant-velocity model is x, y, and then the velocity along each. dackf finds the Jacobian by differences.
  measure([x, y, vx, vy], { position, height }) {
    const [dx, dy] = [x - position[0], y - position[1]];
    const distance = Math.hypot(dx, dy, height);
    return distance > 0 ? (dx * vx + dy * vy) / distance : 0;
  },
};
