import { algorithmNames } from "@dackf/algorithms";
import { WEIGHT_RULES } from "@dackf/estimation";
import { parseReal } from "@dackf/formats";
import { type Command, InvalidArgumentError, Option } from "commander";

export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    const value = parseReal(text);
    if (value !== undefined && Number.isInteger(value) && value >= least && value <= most) return value;
    throw new InvalidArgumentError(
      `Give a whole number ${most < Number.MAX_SAFE_INTEGER ? `from ${least} to ${most}` : `of at least ${least}`}.`,
    );
  };
}

export function realNumber(text: string): number {
  const value = parseReal(text);
  if (value === undefined || !Number.isFinite(value)) throw new InvalidArgumentError("Give a number.");
  return value;
}

export function tolerance(text: string): number {
  const value = parseReal(text);
  if (value !== undefined && value >= 0 && value < 1) return value;
  throw new InvalidArgumentError(
    "Give a number from 0 to below 1, or nothing. The run's folder goes before this flag.",
  );
}

export const port = wholeNumber(0, 65535);

/** For an option that may be given more than once. */
export function collect(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, text];
}

export const jsonOption = () => new Option("--json", "print the result as JSON");
export const algorithmOption = () =>
  new Option("--algorithm <name>", `the filter: ${algorithmNames().join(", ")}, or a plug-in's`);
export const pluginOption = () =>
  new Option("--plugin <file>", "a JavaScript module with your own algorithms or sensors; may be repeated").argParser(
    collect,
  );
export const setOption = () =>
  new Option("--set <key=value>", "replace any value of the file, such as filter.rounds=2").argParser(collect);
export const weightsOption = () => new Option("--weights <rule>", "how nodes combine estimates").choices(WEIGHT_RULES);

/** The flags that replace values of the topology file. */
export interface OverrideFlags {
  readonly steps?: number;
  readonly seed?: number;
  readonly algorithm?: string;
  readonly weights?: string;
  readonly interval?: number;
  readonly set?: readonly string[];
}

export function withOverrides(command: Command): Command {
  return command
    .argument("<file>", "a topology file, or the name of a bundled one, such as demo")
    .option("--steps <n>", "the number of steps", wholeNumber(1))
    .option("--seed <n>", "the seed of the noise and of the scripted faults", wholeNumber(0))
    .addOption(weightsOption())
    .addOption(pluginOption())
    .addOption(setOption());
}
