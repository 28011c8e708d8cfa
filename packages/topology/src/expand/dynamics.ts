import {
  type ComplexMatrix,
  complexMatrix,
  type Dynamics,
  entryOf,
  identity,
  type Prior,
  type Timeline,
  ZERO,
} from "@dackf/estimation";
import { plural } from "@dackf/formats";
import type { ComponentLabel } from "@dackf/protocol";
import { fail, type Path, type Source } from "../files/source.ts";
import { LIMITS } from "../limits.ts";
import type { ChangeSpec, ModelSpec, NoiseSpec } from "../schema/model.ts";
import type { TopologySpec } from "../schema/topology.ts";
import { checkedMoments, type Placed, type PlacedFields, placed, pseudocovarianceOf, shaped } from "./matrix-checks.ts";
import { realPseudocovariance } from "./real-signals.ts";
import type { SystemBudget } from "./size-checks.ts";

/** The file that moments come from, and whether it says that every signal is real. */
export interface Origin {
  readonly source: Source;
  readonly isReal: boolean;
}

export interface ExpandedModel {
  readonly initial: Prior;
  readonly dynamics: Timeline<Dynamics>;
  readonly components: readonly ComponentLabel[];
  /** What a sensor sees unless it says otherwise. The long form has no such default. */
  readonly defaultH?: ComplexMatrix;
}

/** A short form's matrices. Its state noise has the covariance `variance` × `spread`. */
interface ShortForm {
  readonly F: ComplexMatrix;
  readonly spread: ComplexMatrix;
  readonly input?: ComplexMatrix;
  readonly mean?: ComplexMatrix;
  readonly components?: readonly ComponentLabel[];
}

const real = (rows: readonly (readonly number[])[]) =>
  complexMatrix(rows.length, rows[0].length, (row, col) => ({ re: rows[row][col], im: 0 }));
const firstOnly = (rows: number, cols: number) =>
  complexMatrix(rows, cols, (row, col) => ({ re: row + col === 0 ? 1 : 0, im: 0 }));

function shortForm(model: Exclude<ModelSpec, { type: "linear" }>, recordedDt: number): ShortForm {
  if (model.type === "random-walk") return { F: identity(model.size), spread: identity(model.size) };
  if (model.type === "ar") {
    const order = model.coefficients.rows;
    const shift = (row: number, col: number) => (row === col + 1 ? { re: 1, im: 0 } : ZERO);
    return {
      F: complexMatrix(order, order, (row, col) => (row === 0 ? entryOf(model.coefficients, col, 0) : shift(row, col))),
      spread: firstOnly(order, order),
      components: model.coefficients.re.map((_, lag) => ({ name: lag === 0 ? "signal" : `signal, lag ${lag}` })),
    };
  }
  const dt = model.dt === "recording" ? recordedDt : model.dt;
  // An acceleration that is constant over a step moves the position and velocity by K.
  const K = [dt ** 2 / 2, dt];
  const motion = {
    F: real([
      [1, dt],
      [0, 1],
    ]),
    spread: real(K.map((a) => K.map((b) => a * b))),
  };
  if (model.type === "constant-velocity")
    return { ...motion, components: [{ name: "position" }, { name: "velocity" }] };
  return {
    ...motion,
    input: complexMatrix(2, 1, (row) => ({ re: 0, im: -K[row] * model.gravity })),
    mean: complexMatrix(2, 1, (row) => (row === 0 ? ZERO : { re: 20, im: 10 })),
    components: [
      { name: "position", unit: "m" },
      { name: "velocity", unit: "m/s" },
    ],
  };
}

function noiseFields(
  { spread }: ShortForm,
  { variance, noncircularity, phase }: NoiseSpec,
  path: Path,
  isReal: boolean,
): PlacedFields<Dynamics> {
  const Q = { ...spread, re: spread.re.map((value) => value * variance) };
  return { Q: { value: Q, path }, P: { value: isReal ? Q : pseudocovarianceOf(Q, noncircularity, phase), path } };
}

/** Under `initial: vague`, only the prior's mean counts. */
export function expandModel(
  source: Source,
  spec: TopologySpec,
  changes: readonly Placed<ChangeSpec>[],
  budget: SystemBudget,
  recordedDt: number,
): ExpandedModel {
  const { model, real: isReal = false } = spec;
  const origin = { source, isReal };
  const size = sizeOf(source, model);
  const square = [size, size] as const;
  budget.spend(["model"], changes.filter(({ value }) => value.model).length, [
    square,
    square,
    square,
    square,
    [size, 1],
  ]);
  const form = model.type === "linear" ? undefined : shortForm(model, recordedDt);
  let fields: PlacedFields<Dynamics> =
    form && model.type !== "linear"
      ? {
          ...placed({ F: form.F, input: form.input }, ["model"]),
          ...noiseFields(form, model.noise, ["model", "noise"], isReal),
        }
      : placed(model as Partial<Dynamics>, ["model"]);
  const reason = `the state has ${plural(size, "component")}`;

  const dynamics = [{ from: 1, value: checkedDynamics(origin, fields, size, reason) }];
  for (const { value: change, path } of changes) {
    if (!change.model) continue;
    const { noise, ...matrices } = change.model;
    const noisePath = [...path, "model", "noise"];
    if (noise && !form) fail(source, noisePath, "a linear model's noise is given by Q and P");
    fields = {
      ...fields,
      ...(noise && form && noiseFields(form, noise, noisePath, isReal)),
      ...(isReal && matrices.Q && { P: undefined }),
      ...placed(matrices, [...path, "model"]),
    };
    dynamics.push({ from: change.at, value: checkedDynamics(origin, fields, size, reason) });
  }

  const given = model.initial === "vague" ? undefined : model.initial;
  const start = placed<Partial<Prior>>({ mean: form?.mean, covariance: identity(size), ...given }, [
    "model",
    "initial",
  ]);
  const [covariance, pseudocovariance] = checkedPair(origin, start.covariance, start.pseudocovariance, size, reason);
  const components =
    model.components ?? form?.components ?? Array.from({ length: size }, (_, at) => ({ name: `component ${at + 1}` }));
  if (components.length !== size)
    fail(source, ["model", "components"], `this names ${plural(components.length, "component")}, but ${reason}`);
  return {
    initial: { mean: shaped(source, start.mean, size, 1, reason), covariance, pseudocovariance },
    dynamics,
    components,
    defaultH: form && firstOnly(1, size),
  };
}

function sizeOf(source: Source, model: ModelSpec): number {
  if (model.type === "random-walk") return model.size;
  if (model.type !== "linear" && model.type !== "ar") return 2;
  const [key, { rows }] = model.type === "ar" ? ["coefficients", model.coefficients] : ["F", model.F];
  if (rows > LIMITS.stateSize)
    fail(source, ["model", key], `the state has ${rows} components, and the limit is ${LIMITS.stateSize}`);
  if (model.type === "linear") shaped(source, { value: model.F, path: ["model", "F"] }, rows, rows, "F is square");
  return rows;
}

function checkedDynamics(origin: Origin, fields: PlacedFields<Dynamics>, size: number, reason: string): Dynamics {
  const { source } = origin;
  const [Q, P] = checkedPair(origin, fields.Q, fields.P, size, reason);
  return {
    F: shaped(source, fields.F, size, size, reason),
    A: shaped(source, fields.A, size, size, reason),
    input: shaped(source, fields.input, size, 1, reason),
    Q,
    P,
  };
}

function checkedPair(
  { source, isReal }: Origin,
  covariance: Placed<ComplexMatrix> | undefined,
  pseudocovariance: Placed<ComplexMatrix> | undefined,
  size: number,
  reason: string,
): [ComplexMatrix, ComplexMatrix] {
  const path = covariance?.path ?? ["model"];
  const first = { value: shaped(source, covariance, size, size, reason), path };
  const second = isReal
    ? realPseudocovariance(source, first.value, pseudocovariance, reason)
    : shaped(source, pseudocovariance, size, size, reason);
  const { R, U } = checkedMoments(source, first, { value: second, path: pseudocovariance?.path ?? path });
  return [R, U];
}
