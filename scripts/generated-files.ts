import { readFileSync } from "node:fs";
import { checkedInPlan, composeFile } from "@dackf/runtime";
import { topologyJsonSchema } from "@dackf/topology";
import { protocolTables } from "./protocol-tables.ts";

/** The checked-in files that follow from the code, by path. A test keeps them in step. */
export function generatedFiles(): Record<string, string> {
  return {
    "docker-compose.yml": composeFile(checkedInPlan()),
    "topologies/schema.json": `${JSON.stringify(topologyJsonSchema(), null, 2)}\n`,
    "docs/protocol.md": withGeneratedPart("docs/protocol.md", protocolTables()),
  };
}

function withGeneratedPart(path: string, part: string): string {
  const text = readFileSync(new URL(`../${path}`, import.meta.url), "utf8");
  return text.replace(/(<!-- generated[^\n]*\n).*(<!-- end -->)/s, (_, start, end) => `${start}\n${part}\n\n${end}`);
}
