// The one place where users' files become text, however they were saved.

import { StringDecoder } from "node:string_decoder";
import { InputError } from "@dackf/estimation";
import { ByteFile, type Bytes } from "./bytes.ts";
import { encodingOf, loadIconv, type TextOptions } from "./encodings.ts";

/** Enough to find a table's header in. */
export const HEAD_CHARACTERS = 2 ** 18;

export interface TextFile {
  readonly path: string;
  /** Unpacked. */
  readonly bytes: number;
  /** The whole text, or more than `HEAD_CHARACTERS` of its start. */
  readonly head: string;
  /** The text in pieces, with every line ending as "\n". */
  pieces(): AsyncGenerator<string>;
}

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

export async function openText(file: Bytes, options: TextOptions): Promise<TextFile> {
  const encoding = await encodingOf(file, options);
  let head = "";
  for await (const piece of decoded(file, encoding)) {
    head += piece;
    if (head.length > HEAD_CHARACTERS) break;
  }
  return { path: file.path, bytes: file.size, head, pieces: () => decoded(file, encoding) };
}

export async function wholeText(file: TextFile): Promise<string> {
  let text = "";
  for await (const piece of file.pieces()) text += piece;
  return text;
}

export async function readText(path: string, options: TextOptions): Promise<string> {
  return wholeText(await openText(await ByteFile.open(path, options.maxBytes), options));
}

async function* decoded(file: Bytes, encoding: string): AsyncGenerator<string> {
  const decoder = await decoderFor(file.path, encoding);
  let held = "";
  for await (const bytes of file.pieces()) {
    const text = held + decoder.write(bytes);
    // A line ending may be split between pieces, and so may the end-of-file mark of DOS.
    // biome-ignore lint/suspicious/noControlCharactersInRegex: that mark is a control character
    held = /[\r\x1a]{0,8}$/.exec(text.slice(-8))?.[0] ?? "";
    yield withPlainLineEndings(text.slice(0, text.length - held.length));
  }
  yield withPlainLineEndings(held.replaceAll("\x1a", "") + (decoder.end() ?? ""));
}

function withPlainLineEndings(text: string): string {
  return (text.includes("\r") ? text.replace(/\r+\n|\r/g, "\n") : text).replaceAll("\ufeff", "");
}
