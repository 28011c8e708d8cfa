import { describeUnusable, trainStepsOf, unusableNodes } from "@dackf/analysis";
import { InputError } from "@dackf/estimation";
import { plural, splitNames, unknownNode } from "@dackf/formats";
import { columnSplitter, type ReadRecording, readRecording } from "@dackf/formats/read-recording";
import { checked, LoadContext, observationsSchema, type Source } from "@dackf/topology";
import type { z } from "zod";

export interface NodeChoice {
  /** Fit only these nodes. Here and in `skip`, an entry may list several, with commas. */
  readonly only?: readonly string[];
  /** Leave these nodes out. */
  readonly skip?: readonly string[];
  readonly trainSteps?: number;
}

export interface ChosenNodes extends ReadRecording {
  /** With what the last reading had to tell. */
  readonly context: LoadContext;
  /** The files also hold other nodes. */
  readonly isPart: boolean;
  readonly skipped: readonly string[];
  /** The nodes that were wanted, but from which nothing can be learnt. */
  readonly leftOut: readonly string[];
}

/**
 * Reads the nodes that are wanted and can be fitted. It reads them afresh, as the written topology will,
 * because the steps depend on whose times are read.
 */
export async function readChosenNodes(
  spec: z.output<typeof observationsSchema>,
  choice: NodeChoice,
  source: Source,
): Promise<ChosenNodes> {
  let context = new LoadContext(source, ".");
  // Only the files can tell which commas belong to ids.
  const unread = choice.skip?.flatMap((list) => [list, ...list.split(",")]);
  const whole = await readRecording(context.within("observations"), { ...spec, unread });
  const idsIn = (lists: readonly string[]) =>
    lists.flatMap((list) => splitNames(list, (text) => whole.ids.includes(text)));
  const [only, skip] = [idsIn(choice.only ?? whole.ids), idsIn(choice.skip ?? [])];
  const unknown = [...only, ...skip].find((id) => !whole.ids.includes(id));
  if (unknown !== undefined) throw new InputError(unknownNode(unknown, whole.ids));
  const wanted = [...new Set(only)].filter((id) => !skip.includes(id));
  if (wanted.length === 0) throw new InputError("every node is left out, so there is nothing to fit");

  const readAgain = (ids: readonly string[]) => {
    context = new LoadContext(source, ".");
    const sizes = ids.map((id) => whole.sizes[whole.ids.indexOf(id)]);
    return readRecording(context.within("observations"), { ...spec, otherNodes: "skip" }, { ids, sizes });
  };
  let read = choice.only || skip.length > 0 ? await readAgain(wanted) : whole;
  const warnings: string[] = [];
  for (;;) {
    const trainSteps = trainStepsOf(read.recording, choice);
    const unusable = unusableNodes(read.recording, read.sizes, trainSteps);
    const usable = read.ids.filter((_, node) => !unusable.some((each) => each.node === node));
    // If none is usable, the fit itself says why.
    if (unusable.length === 0 || usable.length === 0) break;
    warnings.push(`left out ${plural(unusable.length, "node")}: ${describeUnusable(unusable, read.ids, trainSteps)}`);
    read = await readAgain(usable);
  }
  warnings.forEach(context.warn);
  return {
    ...read,
    context,
    isPart: read !== whole,
    skipped: skip,
    leftOut: wanted.filter((id) => !read.ids.includes(id)),
  };
}

/** Returns a function that splits a list of columns at its commas, except those within a name that the files have. */
export function columnSplitterFor(observations: object, source: Source): Promise<(list: string) => string[]> {
  const context = new LoadContext(source, ".").within("observations");
  return columnSplitter(context, checked(observationsSchema, observations, source));
}
