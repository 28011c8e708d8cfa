// The paper's Algorithm 2, spelt out as a plug-in. It has no rule for joining, so it differs from d-ackf after a restart.

const byIndex = (a, b) => a.from - b.from;

/** @type {import("dackf").AlgorithmDefinition} */
export default {
  name: "own-d-ackf",

  *step(node, last, { step, reading }) {
    const readings = [...(yield reading), { from: node.index, values: reading }];
    const own = node.update(node.predict(last, step), step, readings);

    let { estimate } = own;
    for (let round = 1; round <= node.rounds; round++) {
      // The weights depend on how many readings each node had, so that count goes first.
      const message = [readings.length, ...estimate];
      const all = [...(yield message), { from: node.index, values: message }].sort(byIndex);
      const self = all.findIndex(({ from }) => from === node.index);
      const weights = node.weights(
        all.map(({ values }) => values[0]),
        self,
      );
      estimate = estimate.map((_, i) => all.reduce((sum, { values }, k) => sum + weights[k] * values[i + 1], 0));
    }
    return { ...own, estimate };
  },
};
