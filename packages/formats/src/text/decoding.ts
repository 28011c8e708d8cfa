// The one place where users' files become text, however they were saved.
import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { StringDecoder } from "node:string_decoder";
import { InputError } from "@dackf/estimation";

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

const NOT_TEXT: readonly [string, readonly number[]][] = [
  ["a zip archive or an Excel workbook: unpack it, or save the sheet as CSV", [0x50, 0x4b, 3, 4]],
  ["an Excel workbook: save the sheet as CSV", [0xd0, 0xcf, 0x11, 0xe0]],
  ["compressed with gzip: unpack it", [0x1f, 0x8b]],
];

/** Its tables are large, and most files need none. */
const loadIconv = async () => (await import("iconv-lite")).default;

async function decoderFor(
  path: string,
  encoding: string,
): Promise<{ write(bytes: Buffer): string; end(): string | undefined }> {
  if (encoding === "utf-8") return new StringDecoder("utf8");
  const iconv = await loadIconv();
  if (iconv.encodingExists(encoding)) return iconv.getDecoder(encoding);
  throw new InputError(
    `${path}: the encoding "${encoding}" is not known. Try windows-1252, windows-1251, gbk or shift_jis`,
  );
}

/** The file's text in pieces, with every line ending as "\n". */
export async function* streamText(path: string, options: TextOptions): AsyncGenerator<string> {
  await checkFile(path, options.maxBytes);
  const decoder = await decoderFor(path, await encodingOf(path, options));
  let held = "";
  for await (const bytes of createReadStream(path)) {
    const text = held + decoder.write(bytes);
    // A line ending may be split between pieces, and so may the end-of-file mark of DOS.
    // biome-ignore lint/suspicious/noControlCharactersInRegex: that mark is a control character
    held = /[\r\x1a]{0,8}$/.exec(text.slice(-8))?.[0] ?? "";
    yield withPlainLineEndings(text.slice(0, text.length - held.length));
  }
  yield withPlainLineEndings(held.replaceAll("\x1a", "") + (decoder.end() ?? ""));
}

export async function readText(path: string, options: TextOptions): Promise<string> {
  let text = "";
  for await (const piece of streamText(path, options)) text += piece;
  return text;
}

function withPlainLineEndings(text: string): string {
  return text.replace(/\r+\n|\r/g, "\n").replaceAll("\ufeff", "");
}

async function checkFile(path: string, maxBytes = Number.POSITIVE_INFINITY): Promise<void> {
  const stats = await stat(path).catch((error: NodeJS.ErrnoException) => {
    throw unreadable(path, error);
  });
  if (!stats.isFile())
    throw new InputError(`${path}: this is ${stats.isDirectory() ? "a folder, not a" : "not an ordinary"} file`);
  if (stats.size > maxBytes) {
    throw new InputError(
      `${path}: the file has ${(stats.size / 2 ** 20).toFixed(1)} MiB, and the limit is ${maxBytes / 2 ** 20} MiB`,
    );
  }
}

function unreadable(path: string, error: NodeJS.ErrnoException): InputError {
  return new InputError(
    `${path}: ${error.code === "ENOENT" ? "there is no such file" : `cannot be read (${error.code})`}`,
  );
}

async function encodingOf(path: string, { encoding, encodingAdvice, warn }: TextOptions): Promise<string> {
  const strict = new TextDecoder("utf-8", { fatal: true });
  let declared: string | undefined;
  let isFirst = true;
  try {
    for await (const bytes of createReadStream(path) as AsyncIterable<Buffer>) {
      if (isFirst) {
        const marked = markedEncoding(path, bytes) ?? encoding;
        if (marked) return marked;
        declared = /^\s*<\?xml[^>]*encoding=["']([\w-]+)/.exec(bytes.toString("latin1", 0, 200))?.[1];
        isFirst = false;
      }
      strict.decode(bytes, { stream: true });
    }
    strict.decode();
    return "utf-8";
  } catch (error) {
    if (error instanceof InputError) throw error;
    if (!(error instanceof TypeError)) throw unreadable(path, error as NodeJS.ErrnoException);
  }
  const stray = await lineOfStrayByte(path);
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

/** The first line that is not UTF-8, if others plainly are. Read as a code page, their letters would be garbled. */
async function lineOfStrayByte(path: string): Promise<number | undefined> {
  const lenient = new TextDecoder();
  let [line, sound, broken] = [1, 0, 0];
  let first: number | undefined;
  for await (const bytes of createReadStream(path)) {
    for (const [character] of lenient.decode(bytes, { stream: true }).matchAll(/[\n\u0080-\uffff]/g)) {
      if (character === "\n") line++;
      else if (character !== "\ufffd") sound++;
      else if (broken++ === 0) first = line;
    }
  }
  return sound >= broken ? first : undefined;
}

function markedEncoding(path: string, head: Buffer): string | undefined {
  const startsWith = ([, mark]: readonly [string, readonly number[]]) => mark.every((byte, at) => head[at] === byte);
  const marked = MARKS.find(startsWith);
  if (marked) return marked[0];
  const format = NOT_TEXT.find(startsWith);
  if (format) throw new InputError(`${path}: this is ${format[0]}`);

  // In UTF-16, every other byte of plain characters is zero.
  const sample = head.subarray(0, 1024);
  const zerosAt = (parity: number) => sample.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (even + odd === 0) return undefined;
  if (odd > sample.length / 8 && even < odd / 8) return "utf-16le";
  if (even > sample.length / 8 && odd < even / 8) return "utf-16be";
  throw new InputError(`${path}: this is not a text file`);
}
