import { distance } from "fastest-levenshtein";

/** The known word that a typed one most likely means, if any is close. */
export function closestWord(typed: string, known: Iterable<string>): string | undefined {
  const plain = (word: string) => word.toLowerCase().replace(/[-_ ]/g, "");
  const wanted = plain(typed).slice(0, 200);
  let best: string | undefined;
  let bestDistance = Math.floor(wanted.length / 3) + (wanted.length > 3 ? 2 : 1);
  for (const word of known) {
    const candidate = plain(word);
    const isPrefix =
      wanted.length > 3 && candidate.length > 3 && (candidate.startsWith(wanted) || wanted.startsWith(candidate));
    const apart = Math.min(distance(wanted, candidate), isPrefix ? 1.5 : Number.POSITIVE_INFINITY);
    if (apart < bestDistance) [best, bestDistance] = [word, apart];
  }
  return best;
}

/** Ends a sentence about an unknown word with a guess, or else with the choices if they are few. */
export function suggestion(typed: string, known: readonly string[]): string {
  const closest = closestWord(typed, known);
  if (closest !== undefined) return `Did you mean ${quoted(closest)}?`;
  return `Use one of: ${firstFew(known, 24)}`;
}

/** A guess in brackets, to follow an unknown word, or nothing. */
export function guessInBrackets(typed: string, known: Iterable<string>): string {
  const closest = closestWord(typed, known);
  return closest ? ` (did you mean ${quoted(closest)}?)` : "";
}

/** For a sentence that may be a question, and that another follows. */
export function withStop(sentence: string): string {
  return /[.?]$/.test(sentence) ? sentence : `${sentence}.`;
}

/** Users' text for a message: short, and with control characters escaped. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}

export function plural(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? "" : "s"}`;
}

export function count(value: number): string {
  return value.toLocaleString("en-US");
}

export function firstFew(items: readonly (string | number)[], most = 8): string {
  return `${items.slice(0, most).join(", ")}${items.length > most ? ", …" : ""}`;
}
