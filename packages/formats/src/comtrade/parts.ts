// A record's configuration and data as bytes, from two files or from the sections of one.

import { InputError } from "@dackf/estimation";
import { FILE_LIMITS } from "../limits.ts";
import { ByteFile, heldBytes, mebibytes } from "../text/bytes.ts";
import { openText, wholeText } from "../text/decoding.ts";
import { lineEndsIn } from "../text/line-ends.ts";
import { count } from "../text/words.ts";
import type { RecordFiles } from "./record-files.ts";

const SECTION = /--- {0,3}file type {0,3}: {0,3}([a-z]{3})\b([^\r\n]{0,60}?)---[ \t]{0,80}(?:\r*\n|\r|$)/gi;

export interface Part {
  readonly path: string;
  readonly bytes: Buffer;
  /** The number of its first line in the file. */
  readonly firstLine: number;
}

export interface Parts {
  readonly config: Part;
  readonly data: Part;
}

export async function readParts({ config, data }: RecordFiles): Promise<Parts> {
  const { comtradeConfigBytes, comtradeBytes } = FILE_LIMITS;
  if (data === undefined) return sectionsOf(await wholeFile(config, comtradeBytes));
  return { config: await wholeFile(config, comtradeConfigBytes), data: await wholeFile(data, comtradeBytes) };
}

/** `encoding` holds unless the text has a byte-order mark. */
export async function textOf({ path, bytes }: Part, encoding: string): Promise<string> {
  return wholeText(await openText(heldBytes(path, bytes), { encoding, warn: () => {} }));
}

async function wholeFile(path: string, maxBytes: number): Promise<Part> {
  return { path, bytes: await (await ByteFile.open(path, maxBytes)).whole(), firstLine: 1 };
}

async function sectionsOf(file: Part): Promise<Parts> {
  const { path } = file;
  const isWide = file.bytes.subarray(0, 4).includes(0);
  const bytes = isWide ? Buffer.from(await textOf(file, "utf-8")) : file.bytes;
  // One character for each byte, so that places in the text are places in the file.
  const text = bytes.toString("latin1");
  const found: Record<string, Part> = {};
  const marks = new RegExp(SECTION);
  for (let mark = marks.exec(text); mark; ) {
    const [name, start] = [mark[1].toUpperCase(), marks.lastIndex];
    const declared = name === "DAT" && !/ascii/i.test(mark[2]) ? /:\s*(\d+)/.exec(mark[2])?.[1] : undefined;
    if (declared !== undefined) marks.lastIndex += Number(declared);
    if (marks.lastIndex > bytes.length) {
      throw new InputError(
        `${path}: the file is cut short: its DAT section declares ${count(Number(declared))} bytes, and has ${count(bytes.length - start)}`,
      );
    }
    const declaredEnd = declared === undefined ? undefined : marks.lastIndex;
    mark = marks.exec(text);
    if (name !== "CFG" && name !== "DAT") continue;
    if (found[name]) throw new InputError(`${path}: there are two ${name} sections, and a .cff holds one record`);
    found[name] = {
      path,
      bytes: bytes.subarray(start, declaredEnd ?? mark?.index),
      firstLine: 1 + lineEndsIn(text.slice(0, start)),
    };
  }
  const absent = ["CFG", "DAT"].find((name) => !found[name]);
  if (absent) throw new InputError(`${path}: there is no ${absent} section, which starts "--- file type: ${absent}"`);
  if (found.CFG.bytes.length > FILE_LIMITS.comtradeConfigBytes)
    throw new InputError(`${path}: the CFG section is over the limit of ${mebibytes(FILE_LIMITS.comtradeConfigBytes)}`);
  return { config: found.CFG, data: found.DAT };
}
