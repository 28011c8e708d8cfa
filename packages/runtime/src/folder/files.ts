import { closeSync, existsSync, openSync, readFileSync, readSync } from "node:fs";
import { InputError } from "@dackf/estimation";
import type * as z from "zod";
import { Damage } from "./damage.ts";

export interface Line {
  readonly text: string;
  readonly number: number;
  /** The offset of the byte after its line ending. */
  readonly end: number;
}

const CHUNK_BYTES = 2 ** 16;
const NEWLINE = 10;

/** A file's whole lines from a byte offset on. A last line with no ending was torn by a kill, and is left out. */
export function* readLines(path: string, start = 0): Generator<Line, void> {
  if (!existsSync(path)) return;
  let held = Buffer.alloc(0);
  let offset = start;
  let number = 0;
  for (;;) {
    const chunk = readChunk(path, offset + held.length, Math.max(CHUNK_BYTES, held.length));
    if (chunk.length === 0) return;
    held = Buffer.concat([held, chunk]);
    let from = 0;
    for (let to = held.indexOf(NEWLINE); to >= 0; to = held.indexOf(NEWLINE, from)) {
      const text = held.toString("utf8", from, held[to - 1] === 13 ? to - 1 : to);
      from = to + 1;
      yield { text, number: ++number, end: offset + from };
    }
    offset += from;
    held = held.subarray(from);
  }
}

export function countLines(path: string): number {
  let count = 0;
  for (const _ of readLines(path)) count++;
  return count;
}

export function* readChunks(path: string): Generator<Buffer, void> {
  for (let offset = 0; ; ) {
    const chunk = readChunk(path, offset, CHUNK_BYTES);
    if (chunk.length === 0) return;
    offset += chunk.length;
    yield chunk;
  }
}

/** Opens the file anew each time, so that thousands of logs can be merged, and a reader that is dropped leaks nothing. */
function readChunk(path: string, position: number, size: number): Buffer {
  let file: number | undefined;
  try {
    file = openSync(path, "r");
    const chunk = Buffer.allocUnsafe(size);
    return chunk.subarray(0, readSync(file, chunk, 0, size, position));
  } catch (error) {
    throw unreadable(path, error);
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

function unreadable(path: string, error: unknown): unknown {
  const { code } = error as NodeJS.ErrnoException;
  return code ? new InputError(`${path}: cannot be read (${code})`) : error;
}

export function parseStored<Schema extends z.ZodType>(schema: Schema, text: string, where: string): z.infer<Schema> {
  let value: unknown;
  try {
    value = JSON.parse(text.replace(/^\ufeff/, ""));
  } catch {
    throw new Damage(where, "it is not JSON");
  }
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  // A newer format is no damage.
  if (path[0] === "version") throw new InputError(`${where}: version: ${message}`);
  throw new Damage(where, `${path.join(".")}: ${message}`);
}

export function readStored<Schema extends z.ZodType>(schema: Schema, path: string): z.infer<Schema> | undefined {
  try {
    return parseStored(schema, readFileSync(path, "utf8"), path);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === "ENOENT" || code === "ENOTDIR") return undefined;
    throw unreadable(path, error);
  }
}
