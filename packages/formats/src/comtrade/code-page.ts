import { isUtf8 } from "node:buffer";

/**
 * A guess at a configuration's encoding, or nothing if it is Unicode. Recorders write their country's code page, and only
 * names depend on it. Accents stand alone among plain letters, Chinese comes in pairs of bytes, and Cyrillic in whole words.
 */
export function guessCodePage(bytes: Buffer): string | undefined {
  const text = bytes.toString("latin1");
  if (isUtf8(bytes) || /^(\xff\xfe|\xfe\xff|\xef\xbb\xbf)/.test(text) || text.includes("\0")) return undefined;
  const runs = text.match(/[\x80-\xff]+/g) ?? [];
  const share = (pattern: RegExp, within: readonly string[]) =>
    within.filter((each) => pattern.test(each)).length / within.length;
  const isPaired = runs.filter(({ length }) => length % 2 === 0).length >= 0.9 * runs.length;
  // The common Chinese characters start below the small letters of the other two.
  if (isPaired && share(/^[\xa1-\xd7]/, runs.join("").match(/../gs) ?? []) > 0.8) return "gbk";
  return share(/.../s, runs) > 0.1 ? "windows-1251" : "windows-1252";
}

/** One note for each encoding that was guessed. */
export function codePageNotes(
  files: readonly { readonly path: string; readonly guessedEncoding?: string }[],
): string[] {
  return [...new Set(files.flatMap(({ guessedEncoding }) => guessedEncoding ?? []))].map((encoding) => {
    const paths = files.filter(({ guessedEncoding }) => guessedEncoding === encoding).map(({ path }) => path);
    const [are, theyWere] = paths.length > 1 ? ["are", "they were"] : ["is", "it was"];
    return `${paths.join(", ")} ${are} not UTF-8, so ${theyWere} read as ${encoding}. If names look wrong, set encoding`;
  });
}
