// Which encoding a file has, if it is text at all.
import { isAscii } from "node:buffer";
import { InputError } from "@dackf/estimation";
import { type Bytes, startsWith } from "./bytes.ts";

export interface TextOptions {
  /** Used when the file has no byte-order mark. */
  readonly encoding?: string;
  readonly maxBytes?: number;
  /** What to tell the user to do if the encoding had to be guessed. */
  readonly encodingAdvice?: string;
  warn(message: string): void;
}

const MARKS: readonly [string, readonly number[]][] = [
  ["utf-32le", [0xff, 0xfe, 0, 0]],
  ["utf-32be", [0, 0, 0xfe, 0xff]],
  ["utf-8", [0xef, 0xbb, 0xbf]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
];

const NOT_TEXT: readonly (readonly [string, string])[] = [
  ["PK\x03\x04", "a zip archive or an Excel workbook, and not text"],
  ["\xd0\xcf\x11\xe0", "an old or protected Excel workbook: save it as .xlsx or CSV"],
  ["\x1f\x8b", "compressed with gzip twice over: unpack it once"],
  ["BZh91AY", "compressed with bzip2: unpack it, or use gzip"],
  ["\xfd7zXZ", "compressed with xz: unpack it, or use gzip"],
  ["\x28\xb5\x2f\xfd", "compressed with Zstandard: unpack it, or use gzip"],
  ["PAR1\x15", "a Parquet file: save it as CSV"],
  ["\x89HDF", "an HDF5 or NetCDF file: save it as CSV"],
  ["CDF\x01", "a NetCDF file: save it as CSV"],
  ["MATLAB 5.0 MAT", "a MATLAB data file: save it as CSV"],
];

/** Its tables are large, and most files need none. */
export const loadIconv = async () => (await import("iconv-lite")).default;

export async function encodingOf(file: Bytes, { encoding, encodingAdvice, warn }: TextOptions): Promise<string> {
  const { path, head } = file;
  const marked = markedEncoding(path, head) ?? encoding;
  if (marked) return marked;
  if (await isUtf8(file)) return "utf-8";
  const declared = /^\s*<\?xml[^>]*encoding=["']([\w-]+)/.exec(head.toString("latin1", 0, 200))?.[1];
  const stray = await lineOfStrayByte(file);
  if (stray)
    throw new InputError(
      `${path}:${stray}: this line is not UTF-8, though the rest of the file is. Save it again as UTF-8`,
    );
  if (declared && !/^utf/i.test(declared) && (await loadIconv()).encodingExists(declared)) return declared;
  warn(
    `${path} is not UTF-8, so it was read as Windows-1252. If names look wrong, ${encodingAdvice ?? "save it as UTF-8"}`,
  );
  return "windows-1252";
}

async function isUtf8(file: Bytes): Promise<boolean> {
  const strict = new TextDecoder("utf-8", { fatal: true });
  try {
    // Of a piece that is all ASCII, one byte shows whether the piece before it broke off in a character.
    for await (const bytes of file.pieces())
      strict.decode(isAscii(bytes) ? bytes.subarray(0, 1) : bytes, { stream: true });
    strict.decode();
    return true;
  } catch (error) {
    if (!(error instanceof TypeError)) throw error;
    return false;
  }
}

/** The first line that is not UTF-8, if others plainly are. Read as a code page, their letters would be garbled. */
async function lineOfStrayByte(file: Bytes): Promise<number | undefined> {
  const lenient = new TextDecoder();
  let [line, sound, broken] = [1, 0, 0];
  let first: number | undefined;
  for await (const bytes of file.pieces()) {
    for (const [character] of lenient.decode(bytes, { stream: true }).matchAll(/[\n\u0080-\uffff]/g)) {
      if (character === "\n") line++;
      else if (character !== "\ufffd") sound++;
      else if (broken++ === 0) first = line;
    }
  }
  return sound >= broken ? first : undefined;
}

function markedEncoding(path: string, head: Buffer): string | undefined {
  const marked = MARKS.find(([, mark]) => startsWith(head, mark));
  if (marked) return marked[0];
  const format = NOT_TEXT.find(([mark]) => head.toString("latin1", 0, mark.length) === mark);
  if (format) throw new InputError(`${path}: this is ${format[1]}`);
  if (head.toString("latin1", 257, 262) === "ustar") throw new InputError(`${path}: this is a tar archive: unpack it`);

  // In UTF-16, every other byte of plain characters is zero.
  const sample = head.subarray(0, 1024);
  const zerosAt = (parity: number) => sample.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (even + odd === 0) return undefined;
  if (odd > sample.length / 8 && even < odd / 8) return "utf-16le";
  if (even > sample.length / 8 && odd < even / 8) return "utf-16be";
  throw new InputError(`${path}: this is not a text file`);
}
