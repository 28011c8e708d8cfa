import { InputError } from "@dackf/estimation";
import { count, suggestion } from "@dackf/formats";
import type * as z from "zod";
import type { Path, Source } from "../files/document.ts";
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
};

/** Checks a value against a schema. Every complaint names its file, line and key. */
export function checked<Schema extends z.ZodType>(schema: Schema, value: unknown, source: Source): z.infer<Schema> {
  const result = schema.safeParse(value, { error: explain });
  if (result.success) return result.data;
  // A misspelt key comes first, since it is often why another is missing.
  const issues = result.error.issues.toSorted(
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
      if (issue.origin === "array") return `give at least ${issue.minimum}`;
      return issue.origin === "string"
        ? "this cannot be empty"
        : `this must be ${issue.inclusive ? "at least" : "more than"} ${issue.minimum}`;
    case "too_big":
      return `the limit is ${count(Number(issue.maximum))}${{ array: " entries", string: " characters" }[issue.origin as string] ?? ""}`;
    default:
      return undefined;
  }
}

function unknownChoice(input: unknown, choices: readonly unknown[]): string {
  const names = choices.filter((choice) => choice !== undefined).map(String);
  if (input === undefined) return `this key is required. Use one of: ${names.join(", ")}`;
  return `${describeValue(input)} is not known. ${suggestion(String(input), names)}`;
}
