// What `real: true` asks of a topology.
import { type ComplexMatrix, entryOf, isReal } from "@dackf/estimation";
import { formatComplex } from "@dackf/formats";
import { fail, type Path, type Source } from "../files/source.ts";
import type { TopologySpec } from "../schema/topology.ts";
import { improprietyFactor, type Placed, shaped } from "./matrix-checks.ts";
import { SINGLE_PRECISION } from "./rounding.ts";

export const DECLARED_REAL = "real: true says that every signal is real";

/** Refuses the first value in the file that no real signal can have. */
export function checkRealValues(source: Source, spec: TopologySpec): void {
  const refuse = (path: Path, flaw: string) => fail(source, path, `${DECLARED_REAL}, but ${flaw}`);
  if (spec.model.type === "projectile")
    refuse(["model", "type"], "a projectile moves in the complex plane. Use constant-velocity, or remove real");
  const visit = (value: unknown, path: Path): void => {
    const key = path.at(-1);
    if (key === "noncircularity" && typeof value === "number" && value !== 1)
      refuse(path, `a real signal's noncircularity is 1, not ${value}. Leave it out, or remove real`);
    if (key === "phase" && typeof value === "number" && improprietyFactor(1, value).re !== 1)
      refuse(path, "a real signal's phase is 0. Leave it out, or remove real");
    if (typeof value !== "object" || value === null) return;
    if (!("im" in value)) {
      for (const [part, inner] of Array.isArray(value) ? value.entries() : Object.entries(value))
        visit(inner, [...path, part]);
    } else if (!isReal(value as ComplexMatrix)) {
      const { re, im } = value as ComplexMatrix;
      const at = im.findIndex((part) => part !== 0);
      refuse(path, `${formatComplex({ re: re[at], im: im[at] })} is complex. Give a real number, or remove real`);
    }
  };
  for (const key of ["model", "sensors", "nodes", "correlations", "changes", "assumed", "faults"] as const)
    visit(spec[key], [key]);
}

/** A real signal's pseudocovariance, which is its covariance. One that the file gives must agree. */
export function realPseudocovariance(
  source: Source,
  covariance: ComplexMatrix,
  given: Placed<ComplexMatrix> | undefined,
  reason: string,
): ComplexMatrix {
  if (!given) return covariance;
  const { rows, cols } = covariance;
  const { re } = shaped(source, given, rows, cols, reason);
  const at = covariance.re.findIndex((value, k) => Math.abs(value - re[k]) > SINGLE_PRECISION * Math.abs(value));
  if (at < 0) return covariance;
  const [row, col] = [Math.floor(at / cols), at % cols];
  const subject = re.length > 1 ? `entry (${row + 1}, ${col + 1})` : "this";
  return fail(
    source,
    given.path,
    `${DECLARED_REAL}, so a pseudocovariance equals its covariance, but ${subject} is ${re[at]} and not ${entryOf(covariance, row, col).re}. Leave it out, or remove real`,
  );
}
