export { EXIT } from "@dackf/runtime/terminal";
