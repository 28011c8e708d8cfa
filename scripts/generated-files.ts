import { checkedInPlan, composeFile } from "@dackf/runtime";
import { topologyJsonSchema } from "@dackf/topology";

/** The checked-in files that follow from the code, by path. A test keeps them in step. */
export function generatedFiles(): Record<string, string> {
  return {
    "docker-compose.yml": composeFile(checkedInPlan()),
    "topologies/schema.json": `${JSON.stringify(topologyJsonSchema(), null, 2)}\n`,
  };
}
