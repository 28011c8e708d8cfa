const PLAIN_NUMBER = /^[+-]?\d+(\.\d+)?$/;

/** Text that a spreadsheet would run as a formula gets a leading apostrophe, and so does a leading apostrophe. */
export function defused(text: string): string {
  return /^\s*[=+\-@']/.test(text) && !PLAIN_NUMBER.test(text) ? `'${text}` : text;
}

/** Users' text as one cell of a CSV file. */
export function csvCell(text: string): string {
  const safe = defused(text);
  return /[",;\t\n\r]|^\s|\s$/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}
