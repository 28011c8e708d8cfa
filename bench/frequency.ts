// The errors of the three estimators of a grid's frequency. They are seeded, so these figures are the same on any machine.

import { simulateInLockStep } from "@dackf/analysis";
import { defineTopology } from "@dackf/topology";
import { gridTopology, unequalSags } from "../test/support/grid.ts";
import type { Row } from "./measure.ts";

const SETTLED_AFTER = 1200;
const sag = unequalSags({ at: "1s", for: "0.1s" });
const ESTIMATORS = {
  "frequency-ackf": {},
  "frequency-ackf, alone": { faults: [{ at: 1, loss: 1 }] },
  "frequency-ckf": { filter: { algorithm: "frequency-ckf" } },
  "frequency-dft": { filter: { algorithm: "frequency-dft" } },
  "frequency-dft, hold": { filter: { algorithm: "frequency-dft", options: { hold: true } } },
};
const STUDIES = {
  "RMS, sagged, 40 dB": { steps: 16_000, model: { events: unequalSags({ at: 1 }) } },
  "peak, sag, 60 dB": { steps: 2400, decibels: 60, model: { events: sag } },
  "peak, 2° jump": { steps: 2400, decibels: 60, model: { events: [{ at: "1s", jump: "2deg" }] } },
  "peak, sag, harmonic": { steps: 2400, decibels: 60, model: { events: sag, harmonics: { 5: 0.1 } } },
};

export async function frequencyErrors(): Promise<Row[]> {
  const rows: Row[] = [];
  for (const [estimator, filter] of Object.entries(ESTIMATORS)) {
    for (const [study, keys] of Object.entries(STUDIES)) {
      const { scenario } = await defineTopology(gridTopology({ ...keys, ...filter }));
      const squares = [...simulateInLockStep(scenario)]
        .slice(SETTLED_AFTER)
        .flatMap(({ truth = [], estimates }) => estimates.map((estimate = []) => (estimate[0] - truth[0]) ** 2));
      const square = squares.reduce(
        study.startsWith("RMS") ? (sum, each) => sum + each / squares.length : (a, b) => Math.max(a, b),
        0,
      );
      rows.push({ work: `${estimator}: ${study}`, unit: "mHz", ours: 1000 * Math.sqrt(square) });
    }
  }
  return rows;
}
