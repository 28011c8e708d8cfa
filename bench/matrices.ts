import { range } from "@dackf/estimation";
import { inverse, Matrix } from "ml-matrix";
import { Mat } from "../packages/analysis/src/fit/small-matrix.ts";
import { inTurns, median, type Row, seconds } from "./measure.ts";

const STEPS = 5000;

/** A covariance's prediction and update in information form, as a fit does it, by `Mat` and by ml-matrix. */
async function covarianceStep(size: number): Promise<Row> {
  const entry = (row: number, col: number) => (row === col ? 0.8 : 0.05);
  const [small, smallUnit] = [Mat.of(size, size, entry), Mat.identity(size)];
  const general = new Matrix(range(size).map((row) => range(size).map((col) => entry(row, col))));
  const generalUnit = Matrix.eye(size);
  let [bySmall, byGeneral] = [smallUnit, generalUnit];
  const runSmall = () => {
    for (let step = 0; step < STEPS; step++) {
      const predicted = small.times(bySmall).times(small.transposed()).accumulate(smallUnit);
      bySmall = predicted.times(small.times(predicted).accumulate(smallUnit).inverted().inverse);
    }
  };
  const runGeneral = () => {
    for (let step = 0; step < STEPS; step++) {
      const predicted = general.mmul(byGeneral).mmul(general.transpose()).add(generalUnit);
      byGeneral = predicted.mmul(inverse(general.mmul(predicted).add(generalUnit)));
    }
  };
  const [ours, baseline] = (await inTurns(11, [() => seconds(runSmall), () => seconds(runGeneral)])).map(
    (times) => (1e6 * median(times)) / STEPS,
  );
  if (!byGeneral.to1DArray().every((value, at) => Math.abs(value - bySmall.data[at]) < 1e-9))
    throw new Error("the two covariances disagree, so their times cannot be compared");
  return { work: `A fit's covariance step, ${size}×${size}`, unit: "µs", ours, baseline, aim: ["at most", 0.5] };
}

export async function smallMatrices(): Promise<Row[]> {
  return [await covarianceStep(2), await covarianceStep(4)];
}
