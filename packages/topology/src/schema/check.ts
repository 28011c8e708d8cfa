import { InputError } from "@dackf/estimation";
import { count, parseReal, suggestion } from "@dackf/formats";
import type * as z from "zod";
import type { Path, Source } from "../files/source.ts";
import { describeValue } from "./values.ts";

const MOST_SHOWN = 8;

const KINDS: Readonly<Record<string, string>> = {
  int: "a whole number",
  number: "a finite number",
  string: "text",
  boolean: "true or false",
  array: "a list",
  tuple: "a list",
  object: "a map of keys and values",
  record: "a map of keys and values",
};

/** Checks a value against a schema. A number in quotes counts as a number wherever text will not do. Every complaint names its file, line and key. */
export function checked<Schema extends z.ZodType>(schema: Schema, value: unknown, source: Source): z.infer<Schema> {
  const result = schema.safeParse(value, { error: explain });
  if (result.success) return result.data;
  const found = result.error.issues.flatMap(withinUnion);
  const quoted = found.map(({ path }) => path).filter((path) => numberInText(valueAt(value, path)) !== undefined);
  if (quoted.length > 0) return checked(schema, unquoted(value, quoted), source);
  // A misspelt key comes first, since it is often why another is missing.
  const issues = found.toSorted(
    (a, b) => Number(b.code === "unrecognized_keys") - Number(a.code === "unrecognized_keys"),
  );
  const complaints = issues.flatMap((issue): [Path, string][] =>
    issue.code === "unrecognized_keys"
      ? issue.keys
          .slice(0, MOST_SHOWN + 1)
          .map((key) => [[...issue.path, key], `unknown key. ${suggestion(key, issue.message.split(" "))}`])
      : [[issue.path, issue.message]],
  );
  const lines = complaints.slice(0, MOST_SHOWN).map(([path, message]) => `${source.locate(path)}: ${message}`);
  if (complaints.length > MOST_SHOWN) lines.push("… and more");
  throw new InputError(lines.join("\n"));
}

/** A value that has the outward form of one of a union's choices is judged as that one. */
function withinUnion(issue: z.core.$ZodIssue): z.core.$ZodIssue[] {
  const isInner = ({ code, path }: z.core.$ZodIssue) => path.length > 0 || code === "unrecognized_keys";
  const meant = issue.code === "invalid_union" && issue.errors.find((issues) => issues.every(isInner));
  return meant ? meant.flatMap((inner) => withinUnion({ ...inner, path: [...issue.path, ...inner.path] })) : [issue];
}

type Container = Record<PropertyKey, unknown>;

function valueAt(value: unknown, path: Path): unknown {
  return path.reduce((inner, part) => (inner as Container | undefined)?.[part], value);
}

function numberInText(value: unknown): number | undefined {
  return typeof value === "string" ? parseReal(value) : undefined;
}

/** A copy in which the text at each path is the number that it spells. */
function unquoted(value: unknown, paths: readonly Path[], depth = 0): unknown {
  if (typeof value === "string") return numberInText(value);
  const byPart = new Map<PropertyKey, Path[]>();
  for (const path of paths) if (!byPart.get(path[depth])?.push(path)) byPart.set(path[depth], [path]);
  const copy = (Array.isArray(value) ? [...value] : { ...(value as object) }) as Container;
  for (const [part, inner] of byPart) copy[part] = unquoted(copy[part], inner, depth + 1);
  return copy;
}

function explain(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case "unrecognized_keys":
      // The allowed keys travel in the message, since a finished issue has lost its schema.
      return Object.keys((issue.inst as z.ZodObject).shape)
        .filter((key) => key !== "$schema")
        .join(" ");
    case "invalid_type":
      if (issue.input === undefined) return "this key is required";
      return `this must be ${KINDS[issue.expected] ?? issue.expected}, not ${describeValue(issue.input)}`;
    case "invalid_value":
      return unknownChoice(issue.input, issue.values);
    case "invalid_union":
      return "options" in issue
        ? unknownChoice((issue.input as { type?: unknown }).type, issue.options as unknown[])
        : undefined;
    case "too_small":
      if (issue.origin === "array")
        return `give at least ${issue.minimum} ${issue.minimum === 1 ? "entry" : "entries"}`;
      return issue.origin === "string"
        ? "this cannot be empty"
        : `this must be ${issue.inclusive ? "at least" : "more than"} ${issue.minimum}`;
    case "too_big":
      return `the limit is ${count(Number(issue.maximum))}${{ array: " entries", string: " characters" }[issue.origin as string] ?? ""}`;
    case "not_multiple_of":
      return `this must be a multiple of ${issue.divisor}`;
    default:
      return undefined;
  }
}

function unknownChoice(input: unknown, choices: readonly unknown[]): string {
  const names = choices.filter((choice) => choice !== undefined).map(String);
  if (input === undefined) return `this key is required. Use one of: ${names.join(", ")}`;
  return `${describeValue(input)} is not known. ${suggestion(String(input), names)}`;
}
