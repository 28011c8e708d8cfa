import { type Complex, InputError, isInRange } from "@dackf/estimation";
import { withDecimalPoint } from "../tables/decimals.ts";
import type { DecimalMark } from "../tables/spec.ts";
import { parseComplex, parseReal } from "../text/numbers.ts";
import { quoted } from "../text/words.ts";
import { type Entry, locate } from "./data-rows.ts";
import { areForAllColumns, Markers, markersFor } from "./markers.ts";
import type { RecordingSpec } from "./spec.ts";
import type { TableLayout } from "./table-layout.ts";

const COMPASS_POINTS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW".split(" ");
const LIST_IT = "If it means that there is no reading, list it under missing";

/** Why cells give no reading. `marked-angle` is a real magnitude whose direction is a marker, and a possible one. */
export type NoReading = "missing" | "invalid" | "marked-angle";

/** Turns the cells of one table's entries into readings. */
export class ValueReader {
  private readonly markers: Markers[];

  constructor(
    private readonly spec: RecordingSpec,
    private readonly layout: TableLayout,
  ) {
    const angles = new Set(layout.form === "polar" ? layout.slots.map(({ columns }) => columns[1]) : []);
    this.markers = layout.header.cells.map((name, column) => {
      const given = markersFor(spec, name);
      return new Markers(angles.has(column) && areForAllColumns(spec.missing) ? this.forDirections(given) : given);
    });
  }

  isMissing({ cells }: Entry, column: number): boolean {
    return this.markers[column].hasText(cells[column] ?? "");
  }

  /** If either of its cells is missing, so is the reading, unless it is a calm. */
  read(entry: Entry, mark: DecimalMark): Complex | NoReading {
    const { form } = this.layout;
    const [firstColumn, secondColumn] = entry.slot.columns;
    const isCalm =
      form === "polar" && /^calm$/i.test(entry.cells[firstColumn] ?? "") && !this.isMissing(entry, firstColumn);
    const first = isCalm ? { re: 0, im: 0 } : this.number(entry, firstColumn, mark);
    // A calm has no direction, so whatever stands for it does not matter.
    const hasSecond = form === "parts" || (form === "polar" && first?.re !== 0);
    const second = hasSecond ? this.number(entry, secondColumn, mark)?.re : 0;
    if (!first) return "missing";
    if (second === undefined)
      return form === "polar" && this.isDirection(entry.cells[secondColumn]) ? "marked-angle" : "missing";
    const value = form === "parts" ? { re: first.re, im: second } : first;
    const { valid } = this.spec;
    if (valid) {
      const isSigned = form === "polar" || (form === "single" && !/[ij]/i.test(entry.cells[firstColumn]));
      const size = isSigned ? value.re : Math.hypot(value.re, value.im);
      if (size < valid[0] || size > valid[1]) return "invalid";
    }
    return form === "polar" ? this.fromPolar(entry, first.re, second) : value;
  }

  private get fullTurn(): number {
    return this.spec.angleUnit === "radians" ? 2 * Math.PI : 360;
  }

  private isDirection(cell = ""): boolean {
    const angle = parseReal(cell) ?? -1;
    return angle >= 0 && angle <= this.fullTurn;
  }

  /** Of the markers 99 and 999, the first is meant for the speed, and must not take away a real bearing of 99°. */
  private forDirections(markers: readonly string[]): readonly string[] {
    const impossible = markers.filter((marker) => !this.isDirection(marker));
    return impossible.some((marker) => parseReal(marker) !== undefined) ? impossible : markers;
  }

  private number(entry: Entry, column: number, mark: DecimalMark): Complex | undefined {
    if (this.isMissing(entry, column)) return undefined;
    const cell = entry.cells[column];
    const { form } = this.layout;
    const isBearing = column === entry.slot.columns[1] && form === "polar" && this.spec.convention !== "mathematical";
    const point = isBearing ? COMPASS_POINTS.indexOf(cell.toUpperCase()) : -1;
    if (point >= 0) return { re: (point / COMPASS_POINTS.length) * this.fullTurn, im: 0 };
    const text = withDecimalPoint(cell, mark);
    const re = parseReal(text);
    if (re !== undefined && this.markers[column].hasNumber(re)) return undefined;
    const value =
      re !== undefined ? { re, im: 0 } : form === "single" && /[ij]/i.test(text) ? parseComplex(text) : undefined;
    if (value && isInRange(value.re) && isInRange(value.im)) return value;
    const flaw = /^\([\d.,\s]+\)$/.test(cell)
      ? "is in brackets, which may mean that it is negative, as in accounts, or uncertain. Save the numbers with a minus sign"
      : `is not a ${value || /inf/i.test(cell) ? "finite " : ""}number. ${LIST_IT}`;
    throw new InputError(`${locate(entry, column)}: ${quoted(cell)} ${flaw}`);
  }

  /** The real part is east, and the imaginary part north. */
  private fromPolar(entry: Entry, magnitude: number, angle: number): Complex {
    const { convention, angleUnit } = this.spec;
    const turns = angle / this.fullTurn;
    if (magnitude < 0)
      throw new InputError(
        `${locate(entry, entry.slot.columns[0])}: a magnitude cannot be ${magnitude}. ${LIST_IT}, or set valid to the range of good values`,
      );
    // An unwrapped phase can be any size, but a bearing cannot.
    if (convention !== "mathematical" && Math.abs(turns) > 1.5) {
      throw new InputError(
        `${locate(entry, entry.slot.columns[1])}: a direction cannot be ${angle} ${angleUnit ?? "degrees"}. ${LIST_IT}`,
      );
    }
    const [cos, sin] = [Math.cos(2 * Math.PI * turns), Math.sin(2 * Math.PI * turns)].map((part) =>
      Math.abs(part) < 1e-15 ? 0 : magnitude * part,
    );
    if (convention === "mathematical") return { re: cos, im: sin };
    return convention === "compass" ? { re: sin, im: cos } : { re: 0 - sin, im: 0 - cos };
  }
}
