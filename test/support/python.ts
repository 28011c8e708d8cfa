import { join } from "node:path";
import { shellWord } from "@dackf/formats";
import { findPython, ROOT } from "./resources.ts";

export const PYTHON = findPython();
export const EXAMPLE = join(ROOT, "examples/node.py");
export const python = (script = EXAMPLE) => `${shellWord(PYTHON)} ${shellWord(script)}`;
