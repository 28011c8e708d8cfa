// No good filter. It uses every part of the interface, so that the engines have every chance to differ.
export default {
  name: "every-feature",
  options: { hops: 2 },
  phases: ({ rounds }) => rounds + 2,
  reach: ({ options }) => options.hops,
  assumes: { crossTerms: false },

  *step(node, last, { step, reading, joining }) {
    const random = node.random(step);
    const near = [...(yield reading), { from: node.index, values: reading }];
    // Each neighbour gets one reading, after the index of its node, or else nothing.
    const passedOn = yield () => {
      const { from, values } = near[Math.floor(random.uniform() * near.length)];
      return random.uniform() < 0.8 ? [from, Number.NaN, Number.POSITIVE_INFINITY, ...values] : undefined;
    };
    const far = passedOn.map(({ values }) => ({ from: values[0], values: values.subarray(3) }));
    const own = node.update(node.predict(last, step), step, [
      ...new Map([...near, ...far].map((each) => [each.from, each])).values(),
    ]);
    const streak = joining ? 0 : (last.streak ?? 0) + 1;
    node.log({ streak, count: node.count });
    if (streak % 3 === 0) return { estimate: [...own.estimate], covariance: own.covariance, streak };

    const heard = yield own.estimate;
    // These belong to this node alone, so changing them must touch no other.
    for (const { values } of heard)
      for (let i = 0; i < values.length; i++) values[i] = (values[i] - own.estimate[i]) / 8;
    for (const { values } of heard) for (let i = 0; i < values.length; i++) own.estimate[i] += values[i];
    for (let i = 0; i < own.covariance.length; i++) own.covariance[i] *= 1.01;
    return { ...own, streak };
  },
};
