import { InputError } from "@dackf/estimation";
import { parseReal } from "../text/numbers.ts";
import { quoted } from "../text/words.ts";

/** More than any line of the standard has, with room for the commas that a spreadsheet pads lines with. */
const MOST_FIELDS = 64;

/** A line's fields, without the spaces or quotes around them. */
export function fieldsOf(line: string, most: number): string[] {
  return line.split(",", most).map((field) => {
    const bare = field.trim();
    return bare.length > 1 && bare.startsWith('"') && bare.endsWith('"') ? bare.slice(1, -1).trim() : bare;
  });
}

/** The lines that hold anything, with their numbers. */
export function* filledLines(text: string, firstLine: number): Generator<{ text: string; number: number }, void> {
  for (let start = 0, number = firstLine; start < text.length; number++) {
    const end = text.indexOf("\n", start);
    const line = text.slice(start, end < 0 ? undefined : end);
    // biome-ignore lint/suspicious/noControlCharactersInRegex: old recorders pad a file with the end-of-file mark of DOS
    if (/[^\s,\x1a\0]/.test(line)) yield { text: line, number };
    start += line.length + 1;
  }
}

/** Goes through a configuration's lines, and names the line in each complaint. */
export class ConfigLines {
  private readonly lines: { text: string; number: number }[];
  private taken = 0;

  constructor(
    private readonly path: string,
    text: string,
    firstLine: number,
  ) {
    this.lines = [...filledLines(text, firstLine)];
  }

  get left(): number {
    return this.lines.length - this.taken;
  }

  /** The fields of a line that is still to come, up to the last that holds anything. None past the end. */
  peek(ahead = 0): string[] {
    const fields = fieldsOf(this.lines[this.taken + ahead]?.text ?? "", MOST_FIELDS);
    return fields.slice(0, fields.findLastIndex(Boolean) + 1);
  }

  take(what: string): string[] {
    if (this.left === 0) throw new InputError(`${this.path}: the configuration is cut short: it ends before ${what}`);
    const fields = this.peek();
    this.taken++;
    return fields;
  }

  /** A blank field is `fallback`, if there is one. */
  number(field: string | undefined, what: string, fallback?: number): number {
    const value = field ? parseReal(field) : fallback;
    return value !== undefined && Number.isFinite(value) ? value : this.unexpected(`a number for ${what}`, field ?? "");
  }

  wholeNumber(field: string | undefined, what: string): number {
    const value = this.number(field, what);
    return Number.isSafeInteger(value) && value >= 0 ? value : this.unexpected(`a whole number for ${what}`, field);
  }

  unexpected(what: string, found = this.lines[this.taken - 1].text.trim()): never {
    return this.refuse(`expected ${what}, and found ${found ? quoted(found) : "nothing"}`);
  }

  /** Of the line that was taken last. */
  refuse(message: string): never {
    throw new InputError(`${this.path}:${this.lines[this.taken - 1].number}: ${message}`);
  }
}
