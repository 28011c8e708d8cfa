import type { Channel, Doubt, Freeze } from "@dackf/analysis";
import { formatComplex, plural, rounded } from "@dackf/formats";

/** How the user would write a setting: as a flag, or as an option of the library. */
export type Spell = (
  key: "skip" | "only" | "frozen" | "valid" | "trainSteps",
  value?: number | readonly string[],
) => string;

export interface Subject {
  readonly ids: readonly string[];
  readonly size: number;
  /** The nodes that the user skips already, which a cure must skip too. */
  readonly skip: readonly string[];
  readonly spell: Spell;
}

const MOST_LISTED = 8;
const list = new Intl.ListFormat("en-GB");

const CAUSES: Readonly<Record<Doubt["kind"] | "changed", string>> = {
  frozen: "a sensor freezes",
  stray: "the columns do not all follow one signal",
  split: "the columns do not all follow one signal",
  opposed: "the columns do not all follow one signal",
  rescaled: "a sensor seems to be in other units",
  changed: "the data changes after the training steps",
};

/** Why the models' scores are no ground for choosing a filter, if they are not. */
export function reasonToWithhold(doubts: readonly Doubt[], hasChanged: boolean): string | undefined {
  const causes = new Set([...doubts.map(({ kind }) => CAUSES[kind]), ...(hasChanged ? [CAUSES.changed] : [])]);
  return causes.size > 0 ? list.format(causes) : undefined;
}

/** A warning for each doubt, with its cure. */
export function describeDoubts(doubts: readonly Doubt[], { ids, size, skip, spell }: Subject): string[] {
  const name = ({ node, component }: Channel) => (size > 1 ? `${ids[node]} (component ${component + 1})` : ids[node]);
  const named = (channels: readonly Channel[], one: string, many: string) =>
    channels.length > 1 ? `nodes ${list.format(channels.map(name))} ${many}` : `node ${name(channels[0])} ${one}`;
  const idsOf = (channels: readonly Channel[]) => [...new Set(channels.map(({ node }) => ids[node]))];
  const skipping = (channels: readonly Channel[]) => spell("skip", [...skip, ...idsOf(channels)]);
  const odd = doubts.flatMap((doubt) => ("channels" in doubt ? doubt.channels : []));
  const sound = ids.filter((id) => !idsOf(odd).includes(id));
  const cure = `Use ${skipping(odd)}, or ${spell("only", sound.length > 0 && sound.length <= MOST_LISTED ? sound : undefined)}`;

  return doubts.map((doubt) => {
    switch (doubt.kind) {
      case "stray":
        return `${named(doubt.channels, "does", "do")} not follow the signal that the others do. ${cure}`;
      case "opposed":
        return `${named(doubt.channels, "falls", "fall")} when the others rise, as another quantity or a reversed sensor would. ${cure}`;
      case "split":
        return `the nodes do not follow one signal, and no group of them is the largest: ${doubt.groups.map((group) => group.map(name).join(", ")).join(" | ")}. Choose one, as with ${spell("only", idsOf(doubt.groups[0]))}, or leave the rest out with ${spell("skip")}`;
      case "rescaled": {
        const { channel, gain, offset, units } = doubt;
        const relation = `${rounded(gain, 3)} times what the others do${offset === 0 ? "" : `, ${offset > 0 ? "plus" : "minus"} ${Math.abs(offset).toFixed(0)}`}`;
        return `node ${name(channel)} seems to be in other units${units ? `, such as ${units[0]} among ${units[1]}` : ", or to measure something else"}: it reads about ${relation}. Convert its readings, or use ${skipping([channel])}`;
      }
      default: {
        const { freezes, runLength, soundRuns } = doubt;
        const told = freezes.slice(0, MOST_LISTED).map((freeze) => `node ${name(freeze)} ${describeFreeze(freeze)}`);
        const rest = freezes.slice(MOST_LISTED);
        if (rest.length > 0) told.push(`and ${plural(rest.length, "more time")}, at ${list.format(idsOf(rest))}`);
        const cost = soundRuns > 0 ? `, which also drops ${plural(soundRuns, "run")} that may be sound` : "";
        const instead = idsOf(freezes).length < ids.length ? `. Or use ${skipping(freezes)}` : "";
        return `${told.join("; ")}. Treat such runs as missing with ${spell("frozen", runLength)}${cost}${instead}`;
      }
    }
  });
}

function describeFreeze({ from, to, readings, value }: Freeze): string {
  const [re, im] = [value.re, value.im].map((part) => rounded(part, 7));
  return `is frozen at ${im === 0 ? re : formatComplex({ re, im })} from step ${from} to step ${to} (${readings} readings)`;
}

export function describeChange(step: number, trainSteps: number, spell: Spell): string {
  return `the held-out steps score so far below the ${trainSteps} training steps that the data must have changed, from about step ${step}. Look there for a sensor that was moved or rescaled (${spell("skip")}), or for wild values (${spell("valid")}). If the signal itself changed, train on more steps (${spell("trainSteps")})`;
}
