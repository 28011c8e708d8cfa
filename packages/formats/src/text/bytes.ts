import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { pipeline, type Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { InputError } from "@dackf/estimation";
import { FILE_LIMITS } from "../limits.ts";

const GZIP = [0x1f, 0x8b];
const PIECE_BYTES = 2 ** 16;

export function startsWith(bytes: Uint8Array, mark: readonly number[]): boolean {
  return mark.every((byte, at) => bytes[at] === byte);
}

export function mebibytes(bytes: number): string {
  return `${Number((bytes / 2 ** 20).toFixed(1))} MiB`;
}

/** What text is decoded from. */
export type Bytes = Pick<ByteFile, "path" | "head" | "size" | "pieces">;

/** Bytes that are in memory already, such as a section of a file. */
export function heldBytes(path: string, bytes: Buffer): Bytes {
  return {
    path,
    head: bytes.subarray(0, PIECE_BYTES),
    size: bytes.length,
    async *pieces() {
      for (let at = 0; at < bytes.length; at += PIECE_BYTES) yield bytes.subarray(at, at + PIECE_BYTES);
    },
  };
}

/** A file's contents, unpacked if it is compressed with gzip. */
export class ByteFile {
  /** The first of them, by which to tell the format. */
  head: Buffer = Buffer.alloc(0);
  size = 0;
  private isPacked = false;

  private constructor(readonly path: string) {}

  /** `maxBytes` holds for the unpacked size. */
  static async open(path: string, maxBytes = Number.POSITIVE_INFINITY): Promise<ByteFile> {
    const stats = await stat(path).catch((error) => Promise.reject(unreadable(path, error)));
    if (!stats.isFile())
      throw new InputError(`${path}: this is ${stats.isDirectory() ? "a folder, not a" : "not an ordinary"} file`);
    if (stats.size > maxBytes)
      throw new InputError(`${path}: the file has ${mebibytes(stats.size)}, and the limit is ${mebibytes(maxBytes)}`);
    const file = new ByteFile(path);
    for await (file.head of file.pieces()) break;
    file.size = stats.size;
    if (startsWith(file.head, GZIP)) await file.unpack(Math.min(maxBytes, FILE_LIMITS.unpackedBytes));
    return file;
  }

  async *pieces(): AsyncGenerator<Buffer> {
    const stored = createReadStream(this.path, { highWaterMark: PIECE_BYTES });
    // An error in either stream ends the loop below.
    const stream: Readable = this.isPacked
      ? pipeline(stored, createGunzip({ chunkSize: PIECE_BYTES }), () => {})
      : stored;
    try {
      yield* stream;
    } catch (error) {
      throw unreadable(this.path, error as NodeJS.ErrnoException);
    }
  }

  async whole(): Promise<Buffer> {
    const pieces: Buffer[] = [];
    for await (const piece of this.pieces()) pieces.push(piece);
    return Buffer.concat(pieces);
  }

  private async unpack(maxBytes: number): Promise<void> {
    this.isPacked = true;
    this.head = Buffer.alloc(0);
    this.size = 0;
    for await (const piece of this.pieces()) {
      if (this.size < PIECE_BYTES) this.head = Buffer.concat([this.head, piece]);
      this.size += piece.length;
      if (this.size > maxBytes)
        throw new InputError(`${this.path}: unpacked, the file has more than the limit of ${mebibytes(maxBytes)}`);
    }
  }
}

function unreadable(path: string, { code }: NodeJS.ErrnoException): InputError {
  if (code?.startsWith("Z_"))
    return new InputError(`${path}: this gzip file is ${code === "Z_BUF_ERROR" ? "cut short" : "damaged"}`);
  return new InputError(
    `${path}: ${code === "ENOENT" ? "there is no such file" : `the file cannot be read (${code})`}`,
  );
}
