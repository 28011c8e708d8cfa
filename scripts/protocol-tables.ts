import { BETWEEN_PEERS, FRAMES, FROM_CLOCK, impairmentSchema, layoutOf, TO_CLOCK, traceSchema } from "@dackf/protocol";
import * as z from "zod";

type JsonSchema = z.core.JSONSchema.JSONSchema;

function jsonType(schema: JsonSchema): string {
  if (schema.const !== undefined) return `\`${JSON.stringify(schema.const)}\``;
  if (schema.enum) return schema.enum.map((value) => `\`${value}\``).join(", ");
  if (schema.anyOf) return [...new Set(schema.anyOf.map(jsonType))].join(" or ");
  if (schema.type === "array") return `list of ${jsonType((schema.items ?? {}) as JsonSchema)}`;
  return schema.type === "object" ? `{ ${Object.keys(schema.properties ?? {}).join(", ")} }` : String(schema.type);
}

const RECORD_NAMES: Readonly<Record<string, string>> = { traces: "trace", impairments: "impairment" };

function fieldTable({ shape }: z.ZodObject, isBinary: boolean): string {
  const rows = Object.entries(shape as Record<string, z.ZodType>)
    .filter(([name]) => name !== "type")
    .map(([name, field]) => {
      const type = isBinary
        ? layoutOf(field).name.replace("record", RECORD_NAMES[name])
        : jsonType(z.toJSONSchema(field));
      return `| \`${name}\` | ${type}${!isBinary && field instanceof z.ZodOptional ? ", optional" : ""} | ${field.description} |`;
    });
  return rows.length > 0 ? ["", "| Field | Type | Meaning |", "|---|---|---|", ...rows].join("\n") : "";
}

/** The message tables of docs/protocol.md. */
export function protocolTables(): string {
  const directions = { "Node to clock": TO_CLOCK, "Clock to node": FROM_CLOCK, "Between neighbours": BETWEEN_PEERS };
  const sections = Object.entries(directions).flatMap(([title, vocabulary]) => [
    `### ${title}`,
    ...Object.entries(vocabulary).map(([type, schema]) => {
      const frame = FRAMES[type as keyof typeof FRAMES];
      return `**\`${type}\`** (${frame ? `binary, code ${frame.code}` : "JSON"}). ${schema.description}\n${fieldTable(schema, Boolean(frame))}`.trim();
    }),
  ]);
  const records = Object.entries({ trace: traceSchema, impairment: impairmentSchema }).map(
    ([name, schema]) => `**${name}**\n${fieldTable(schema, true)}`,
  );
  return [...sections, "### Records within binary messages", ...records].join("\n\n");
}
