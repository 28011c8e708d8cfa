// Users' text, made fit for where it is going. This file imports nothing, since every process and the page use it.

/** As JSON, YAML and a shell's $'…' all spell it. */
export function unicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** Text that cannot drive a terminal. Line breaks stay, and JSON keeps its meaning. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, unicodeEscape);
}

/** A path as it can be pasted into a shell. */
export function shellWord(text: string): string {
  if (/\p{Cc}/u.test(text)) return `$'${text.replace(/['\\]/g, "\\$&").replace(/\p{Cc}/gu, unicodeEscape)}'`;
  return /^[\w./:@%+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** XML has no spelling at all for some characters, so they become the replacement character. */
export function xmlCharacters(text: string): string {
  return text.replace(/[^\P{Cc}\t\n\r]|[\p{Cs}\ufffe\uffff]/gu, "\ufffd");
}
