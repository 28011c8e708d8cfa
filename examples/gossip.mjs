// A plug-in for dackf. Each node filters its own reading, and then moves part of the way to its neighbours' estimates.
//
// Vectors are Float64Arrays of real and imaginary parts (re₁, im₁, re₂, …), and matrices go row by row.
// A belief is { estimate, covariance }.

/** @type {import("dackf").AlgorithmDefinition<{ share: number }>} */
export default {
  // What `--algorithm` and `filter.algorithm` call it.
  name: "gossip",

  // Defaults. `--set filter.options.share=0.8` or the topology's `filter.options` replaces them.
  options: { share: 0.5 },

  // How many times a step may yield.
  phases: 1,

  // One step at one node. `last` is what the step before returned, and must not be changed.
  // Keep nothing outside it, so that a cluster, one process and a replay all give the same bits.
  *step(node, last, { step, reading }) {
    const predicted = node.predict(last, step);
    const own = node.update(predicted, step, [{ from: node.index, values: reading }]);

    // A yield sends numbers to every neighbour, and returns { from, values } for each one that was heard.
    // Any of them may be dead, or its message lost.
    const heard = yield own.estimate;

    const pull = (x, i) => heard.reduce((sum, { values }) => sum + (values[i] - x) / heard.length, 0);
    const estimate = own.estimate.map((x, i) => x + node.options.share * pull(x, i));

    // Any other field that you add here comes back in `last`, except after a restart or a pause.
    return { ...own, estimate };
  },
};
