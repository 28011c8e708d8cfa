// Reads every file, and finds the waveforms in each.

import { InputError } from "@dackf/estimation";
import { codePageNotes } from "../comtrade/code-page.ts";
import type { ReadContext } from "../context.ts";
import { rounded } from "../text/figures.ts";
import { silenceWarning } from "../text/ids.ts";
import { count } from "../text/words.ts";
import { assignFiles } from "./assign-files.ts";
import type { Recorder } from "./clocks.ts";
import { readRecordSource } from "./from-record.ts";
import { TableSources } from "./from-table.ts";
import { apparentFrequency, NodeVoltage } from "./node-voltage.ts";
import type { Source } from "./source.ts";
import type { PhasesSpec } from "./spec.ts";
import { LEAST_SAMPLES_IN_A_CYCLE } from "./waveform.ts";

const TABLE_KEYS = [
  "header",
  "time",
  "timeFormat",
  "node",
  "missing",
  "frozen",
  "valid",
  "dates",
  "sheet",
  "separator",
  "decimal",
] as const;

/** In the order of their first nodes. `rowRate` is how many rows make a second in a table that has no times. */
export async function readSources(
  context: ReadContext,
  spec: PhasesSpec,
  ids: readonly string[],
  rowRate?: number,
): Promise<Source[]> {
  const assignments = await assignFiles(context, spec, ids);
  const idle = TABLE_KEYS.find((key) => spec[key] !== undefined);
  if (idle && assignments.every(({ isRecord }) => isRecord))
    context.refuse(idle, "this is for tables, and a COMTRADE record describes itself. Leave it out");
  const tables = new TableSources(context, spec, rowRate);
  const sources: Source[] = [];
  for (const each of assignments)
    sources.push(...(each.isRecord ? [await readRecordSource(context, spec, each)] : await tables.read(each)));
  for (const note of codePageNotes(sources)) context.note(note);

  const paths = new Map<string, string>();
  for (const { path, nodes } of sources) {
    for (const { id } of nodes) {
      if (paths.has(id))
        context.refuse("file", `node ${id} is in both ${paths.get(id)} and ${path}, and may have only one file`);
      paths.set(id, path);
    }
  }
  if (paths.size === 0) context.refuse("file", "no file belongs to a node that has a sensor");
  const silent = ids.filter((id) => !paths.has(id) && !spec.unread?.includes(id));
  if (silent.length > 0) context.warn(silenceWarning(silent));
  const places = new Map(ids.map((id, place) => [id, place]));
  const placeOf = ({ nodes }: Source) =>
    nodes.reduce((first, { id }) => Math.min(first, places.get(id) ?? first), ids.length);
  return sources.sort((a, b) => placeOf(a) - placeOf(b));
}

/** `nominal` is the model's frequency, if it has one. */
export function recorderOf(context: ReadContext, source: Source, nominal?: number): Recorder {
  const { path, lineFrequency, nodes } = source;
  if (nominal && lineFrequency && Math.abs(lineFrequency / nominal - 1) > 0.02)
    context.warn(`${path} is of a ${lineFrequency} Hz grid, and the model's frequency is ${nominal} Hz`);
  const voltages = nodes.map(({ id, traces }) => {
    const frequency = nominal ?? lineFrequency ?? traces.map(apparentFrequency).find(Boolean);
    if (!frequency)
      throw new InputError(
        `${path}: the phases of node ${id} do not alternate, so they have no cycle to give a per-unit base`,
      );
    const voltage = new NodeVoltage(id, traces, 1 / frequency);
    const { slowSamples } = voltage.phases[0];
    const slow = `fewer than ${LEAST_SAMPLES_IN_A_CYCLE} in a cycle of ${frequency} Hz`;
    if (voltage.spans.length === 0) {
      throw new InputError(
        `${path}: node ${id} has no waveform, since ${slowSamples > 0 ? `its samples are ${slow}. Check the unit of its times` : "too few samples in a row have all three phases"}`,
      );
    }
    return voltage;
  });
  return { source, voltages };
}

/** A sentence on the samples that gave no readings, if any did not. */
export function slowSamplesRemark(voltages: readonly NodeVoltage[]): string | undefined {
  const slow = voltages.filter(({ phases }) => phases[0].slowSamples > 0);
  if (slow.length === 0) return undefined;
  const frequencies = [...new Set(slow.map(({ cycle }) => rounded(1 / cycle, 6)))].join(" or ");
  const counts = slow.map(
    ({ id, phases: [{ slowSamples, trace }] }) =>
      `${count(slowSamples)} of the ${count(trace.times.length)} of node ${id}`,
  );
  return `Samples give no readings where they are too slow to hold a waveform, with fewer than ${LEAST_SAMPLES_IN_A_CYCLE} in a cycle of ${frequencies} Hz: ${counts.join(", ")}`;
}
