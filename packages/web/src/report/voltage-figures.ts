import { drawChart } from "../figures/chart.ts";
import type { Figure } from "../figures/figure.ts";
import type { Series } from "../figures/marks.ts";
import { COLOURS } from "../figures/palette.ts";
import { secondsAt } from "../grid/findings.ts";
import type { GridDigest, Sample } from "../grid/grid-digest.ts";
import { meanOf } from "../mean-of.ts";
import { sentences } from "../words.ts";

const PHASES = [
  { label: "phase a", colour: COLOURS.vermilion },
  { label: "phase b", colour: COLOURS.green },
  { label: "phase c", colour: COLOURS.blue },
];

/** Of the whole turns that begin at each half cycle, that with the least voltage. */
function deepestCycle(samples: readonly Sample[], cycle: number): readonly Sample[] {
  const stride = Math.ceil(cycle / 2);
  const count = Math.max(1, Math.ceil((samples.length - cycle) / stride));
  const turns = Array.from({ length: count }, (_, at) => samples.slice(at * stride, at * stride + cycle + 1));
  const sizes = turns.map((turn) => meanOf(turn.map(({ clarke }) => (clarke ? clarke.re ** 2 + clarke.im ** 2 : 1))));
  return turns[sizes.indexOf(Math.min(...sizes))];
}

/** One node's phases against time, and its Clarke voltage in the plane. Every sample is drawn, so nothing is aliased. */
export function voltageFigures({ scenario, grid, voltages, disturbance, closeUp }: GridDigest): Figure[] {
  if (!closeUp) return [];
  const { node, samples } = closeUp;
  const { id } = scenario.nodes[node];
  const place = scenario.nodes.length > 1 ? ", at the node where it was largest" : "";
  const phases = drawChart({
    name: "phase-voltages",
    title: `The phase voltages at node ${id}`,
    caption: sentences(
      disturbance ? `This is the time around the first disturbance${place}.` : "This is the start of the run.",
      !voltages.hasZeroSequence &&
        "The run has only the Clarke voltage, so the mean of the three phases is subtracted from each.",
      "A voltage of 1 per unit is the normal peak.",
    ),
    x: "time (s)",
    y: "voltage (per unit)",
    series: PHASES.map((style, phase) => ({
      ...style,
      dash: "solid",
      points: samples.map(({ step, phases }) => ({ x: step / grid.sampleRate, y: phases?.[phase] ?? Number.NaN })),
    })),
  });

  const path = (label: string, colour: string, some: readonly Sample[]): Series => ({
    label,
    colour,
    dash: "solid",
    points: some.map(({ clarke }) => ({ x: clarke?.re ?? Number.NaN, y: clarke?.im ?? Number.NaN })),
  });
  const onset = samples.findIndex(({ step }) => step === disturbance?.first);
  const deepest = disturbance && deepestCycle(samples.slice(onset), grid.cycle);
  const clarke = drawChart({
    name: "clarke-voltage",
    title: `The Clarke voltage at node ${id}`,
    caption:
      "The Clarke voltage is the three phases as one complex number. This is the same stretch as above. Balanced phases make a circle, and unbalanced ones an ellipse.",
    x: "real part, α (per unit)",
    y: "imaginary part, β (per unit)",
    scale: "plane",
    series: deepest
      ? [
          { ...path("the whole stretch", "#c4c4c4", samples), isFaint: true },
          path("before", COLOURS.blue, samples.slice(0, grid.cycle + 1)),
          path(`the lowest cycle, from ${secondsAt(grid, deepest[0].step)}`, COLOURS.vermilion, deepest),
        ]
      : [path("Clarke voltage", COLOURS.blue, samples)],
  });
  return [phases, clarke];
}
