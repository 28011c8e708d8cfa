import { type Complex, InputError, isInRange } from "@dackf/estimation";
import { isMissingCell, withDecimalPoint } from "../tables/decimals.ts";
import type { DecimalMark } from "../tables/spec.ts";
import { parseComplex, parseReal } from "../text/numbers.ts";
import { quoted } from "../text/words.ts";
import { type Entry, locate } from "./data-rows.ts";
import type { RecordingSpec } from "./spec.ts";

const COMPASS_POINTS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW".split(" ");

/** Turns an entry's cells into a reading. */
export class ValueReader {
  private readonly markers: Set<string>;
  private readonly markerNumbers: Set<number>;

  constructor(private readonly spec: RecordingSpec) {
    const given = spec.missing ?? [];
    this.markers = new Set(given.map((marker) => marker.trim().toLowerCase()));
    this.markerNumbers = new Set(given.flatMap((marker) => parseReal(marker) ?? []));
  }

  isMissing(cell: string): boolean {
    return isMissingCell(cell) || this.markers.has(cell.toLowerCase());
  }

  /** If either of its cells is missing, so is the reading. */
  read(entry: Entry, mark: DecimalMark): Complex | "missing" | "invalid" {
    const { form } = entry.layout;
    const [first, second] = entry.slot.columns.map((column) => this.number(entry, column, mark, form === "single"));
    if (!first || (form !== "single" && !second)) return "missing";
    const value = form === "parts" ? { re: first.re, im: second?.re ?? 0 } : first;
    const isSigned = form === "polar" || (form === "single" && !/[ij]/i.test(entry.cells[entry.slot.columns[0]]));
    const size = isSigned ? value.re : Math.hypot(value.re, value.im);
    const { valid } = this.spec;
    if (valid && (size < valid[0] || size > valid[1])) return "invalid";
    return form === "polar" ? this.fromPolar(entry, size, second?.re ?? 0) : value;
  }

  private get fullTurn(): number {
    return this.spec.angleUnit === "radians" ? 2 * Math.PI : 360;
  }

  private number(entry: Entry, column: number, mark: DecimalMark, mayBeComplex: boolean): Complex | undefined {
    const cell = entry.cells[column] ?? "";
    if (this.isMissing(cell)) return undefined;
    const isBearing =
      column === entry.slot.columns[1] && entry.layout.form === "polar" && this.spec.convention !== "mathematical";
    const point = isBearing ? COMPASS_POINTS.indexOf(cell.toUpperCase()) : -1;
    if (point >= 0) return { re: (point / COMPASS_POINTS.length) * this.fullTurn, im: 0 };
    const text = withDecimalPoint(cell, mark);
    const re = parseReal(text);
    const value = re !== undefined ? { re, im: 0 } : mayBeComplex ? parseComplex(text) : undefined;
    if (re !== undefined && this.markerNumbers.has(re)) return undefined;
    if (value && isInRange(value.re) && isInRange(value.im)) return value;
    throw new InputError(
      `${locate(entry, column)}: ${quoted(cell)} is not a ${value || /inf/i.test(cell) ? "finite " : ""}number. If it means that there is no reading, list it under missing`,
    );
  }

  /** The real part is east, and the imaginary part north. */
  private fromPolar(entry: Entry, magnitude: number, angle: number): Complex {
    const { convention, angleUnit } = this.spec;
    const turns = angle / this.fullTurn;
    const advice = "If it means that there is no reading, list it under missing";
    if (magnitude < 0)
      throw new InputError(
        `${locate(entry, entry.slot.columns[0])}: a magnitude cannot be ${magnitude}. ${advice}, or set valid`,
      );
    // An unwrapped phase can be any size, but a bearing cannot.
    if (convention !== "mathematical" && Math.abs(turns) > 1.5) {
      throw new InputError(
        `${locate(entry, entry.slot.columns[1])}: a direction cannot be ${angle} ${angleUnit ?? "degrees"}. ${advice}`,
      );
    }
    const [cos, sin] = [Math.cos(2 * Math.PI * turns), Math.sin(2 * Math.PI * turns)].map((part) =>
      Math.abs(part) < 1e-15 ? 0 : magnitude * part,
    );
    if (convention === "mathematical") return { re: cos, im: sin };
    return convention === "compass" ? { re: sin, im: cos } : { re: 0 - sin, im: 0 - cos };
  }
}
