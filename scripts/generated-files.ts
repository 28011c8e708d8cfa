import { readFileSync } from "node:fs";
import { checkedInPlan, composeFile } from "@dackf/runtime";
import { topologyJsonSchema } from "@dackf/topology";
import wabt from "wabt";
import { protocolTables } from "./protocol-tables.ts";

/** The checked-in files that follow from the code, by path. A test keeps them in step. */
export async function generatedFiles(): Promise<Record<string, string>> {
  return {
    "packages/analysis/src/linear/kernels-binary.ts": await compiledKernels(),
    "docker-compose.yml": composeFile(checkedInPlan()),
    "topologies/schema.json": `${JSON.stringify(topologyJsonSchema(), null, 2)}\n`,
    "docs/protocol.md": withGeneratedPart("docs/protocol.md", protocolTables()),
  };
}

function withGeneratedPart(path: string, part: string): string {
  return read(path).replace(
    /(<!-- generated[^\n]*\n).*(<!-- end -->)/s,
    (_, start, end) => `${start}\n${part}\n\n${end}`,
  );
}

async function compiledKernels(): Promise<string> {
  const { buffer } = (await wabt())
    .parseWat("kernels.wat", read("packages/analysis/src/linear/kernels.wat"))
    .toBinary({});
  return `// kernels.wat, compiled by \`npm run generate\`.\nexport const KERNELS_BINARY =\n  "${Buffer.from(buffer).toString("base64")}";\n`;
}

function read(path: string): string {
  return readFileSync(new URL(`../${path}`, import.meta.url), "utf8");
}
