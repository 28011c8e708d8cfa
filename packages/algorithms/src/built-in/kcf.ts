import { addTo, joined, multiplied } from "../fusion/vectors.ts";
import { builtIn } from "./built-in.ts";

export const kcf = builtIn({
  name: "kcf",
  summary: "The Kalman consensus filter: a neighbourhood's update, and a pull towards the neighbours' predictions",
  style: { colour: "#d55e00", dash: "dotted", symbol: "triangle" },
  options: { gain: 1 },
  ranges: { gain: { least: 0, most: 1000 } },
  unstableOption: "gain",
  phases: 1,
  assumes: { crossTerms: false },
  inverts: ["noise", "covariance"],
  sharesNoReadings: true,

  *step(node, last, { step, reading }) {
    const predicted = node.predict(last, step);
    const { estimate: x, covariance: P } = predicted;
    const news = node.readingInformation(predicted, step, reading);
    const heard = yield joined([news, x]);

    // M = (J + Σ U_k)⁻¹, and x + M (Σ u_k − Σ U_k x)
    const information = addTo(node.information(predicted), news);
    for (const { values } of heard) addTo(information, values);
    const { estimate, covariance } = node.belief(information);

    // … + G Σ (x_k − x), where G = gain × P / (D (1 + ‖P‖))
    const pull = multiplied(x, -heard.length);
    for (const { values } of heard) addTo(pull, values, 1, news.length);
    const norm = Math.sqrt(P.reduce((squares, entry) => squares + entry * entry, 0));
    const gain = node.options.gain / (node.largestNeighbourhood * (1 + norm));
    for (let row = 0; row < x.length; row++) addTo(estimate, P, gain * pull[row], row * x.length);
    return { estimate, covariance };
  },
});
