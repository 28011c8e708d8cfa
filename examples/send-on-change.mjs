// Diffusion that saves traffic: a node sends its estimate only when that has moved from what its neighbours would guess.

/** @type {import("dackf").AlgorithmDefinition<{ threshold: number, patience: number }, { guesses: Guess[] }>} */
export default {
  name: "send-on-change",
  // `threshold` is in the node's own standard deviations. A guess is dropped after `patience` steps, in case its node has died.
  options: { threshold: 1, patience: 10 },
  phases: 1,

  *step(node, last, { step, reading }) {
    const { threshold, patience } = node.options;
    const own = node.update(node.predict(last, step), step, [{ from: node.index, values: reading }]);

    // What each node last sent, this one included, moved on by the model.
    const { F, input } = node.dynamics(step);
    const movedOn = (x) =>
      input.map((shift, i) => x.reduce((sum, value, j) => sum + F[i * x.length + j] * value, shift));
    const guesses = (last.guesses ?? [])
      .filter(({ sentAt }) => step - sentAt < patience)
      .map((guess) => ({ ...guess, values: movedOn(guess.values) }));

    const guessed = guesses.find(({ from }) => from === node.index)?.values;
    const deviation = (i) => Math.sqrt(own.covariance[i * node.stateLength + i]);
    const hasMoved = !guessed || own.estimate.some((x, i) => Math.abs(x - guessed[i]) > threshold * deviation(i));
    const heard = yield hasMoved ? own.estimate : undefined;

    const news = hasMoved ? [...heard, { from: node.index, values: own.estimate }] : heard;
    const known = [
      ...guesses.filter((guess) => !news.some(({ from }) => from === guess.from)),
      ...news.map((message) => ({ ...message, sentAt: step })),
    ];
    const others = known.filter(({ from }) => from !== node.index);
    const estimate = own.estimate.map(
      (x, i) => others.reduce((sum, { values }) => sum + values[i], x) / (others.length + 1),
    );
    node.log({ sent: hasMoved });
    return { ...own, estimate, guesses: known };
  },
};

/** @typedef {{ from: number, values: Float64Array, sentAt: number }} Guess */
