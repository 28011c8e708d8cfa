/** As `JSON.parse`, but Python's NaN and Infinity are null, and a long whole number is text, to keep its last digits. */
export function parseLenientJson(text: string): unknown {
  if (!/NaN|Infinity|\d{16}/.test(text)) return JSON.parse(text);
  return JSON.parse(
    text.replace(/"(?:[^"\\]|\\.)*"|-?\bInfinity\b|\bNaN\b|(?<![\d.eE+-])-?\d{16,}(?![\d.eE])/g, (token) =>
      token.startsWith('"') ? token : /\d/.test(token) ? `"${token}"` : "null",
    ),
  );
}
