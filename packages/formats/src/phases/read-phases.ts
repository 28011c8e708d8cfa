import { InputError, isInRange, type Recording } from "@dackf/estimation";
import type { ReadContext } from "../context.ts";
import { mostSteps } from "../limits.ts";
import { StoredRecording } from "../recordings/stored-recording.ts";
import type { KnownSensors } from "../recordings/survey.ts";
import { rounded } from "../text/figures.ts";
import { parseReal } from "../text/numbers.ts";
import { count, plural } from "../text/words.ts";
import type { StepTimes } from "../times/step-times.ts";
import type { Interval } from "../times/time-grid.ts";
import { CommonClock, describeSeconds, type PlacedNode, secondsOf } from "./clocks.ts";
import { doubtAbout, firstCycle, meanSize } from "./first-cycle.ts";
import type { Span } from "./node-voltage.ts";
import { readSources, recorderOf, slowSamplesRemark } from "./recorders.ts";
import { unitSeconds } from "./source.ts";
import { type PhasesSpec, withIds } from "./spec.ts";
import { SAME_TIME } from "./waveform.ts";

const VALUE_KEYS = ["value", "re", "im", "magnitude", "angle", "convention", "angleUnit", "component"] as const;
/** Phases that are all alike leave a Clarke voltage of no more than this share of them, which is rounding. */
const NO_VOLTAGE = 1e-9;

/** What a three-phase model says of its grid, in Hz. */
export interface Grid {
  readonly frequency?: number;
  readonly sampleRate?: number;
}

export interface ReadPhases {
  /** Its `aside` has each node's zero-sequence voltage, in the per unit of its readings. */
  readonly recording: Recording;
  /** Steps in a second. */
  readonly rate: number;
  readonly interval: Interval;
  readonly stepTimes: StepTimes;
}

/** Reads each node's three phase voltages, and resamples them as one Clarke voltage in per unit. */
export async function readPhases(
  context: ReadContext,
  given: PhasesSpec,
  known: KnownSensors,
  grid: Grid = {},
): Promise<ReadPhases> {
  const spec = withIds(given, known.ids);
  checkSettings(context, spec, known);
  const every = spec.every === undefined ? undefined : rounded(1 / secondsOf(spec.every), 12);
  const sources = await readSources(context, spec, known.ids, every ?? grid.sampleRate);
  if (every && grid.sampleRate && every !== grid.sampleRate && !sources.some(({ isByRow }) => isByRow))
    context.refuse("every", "the model's sampleRate sets the steps already. Leave one of the two out");
  const clock = new CommonClock(
    context,
    spec,
    sources.map((source) => recorderOf(context, source, grid.frequency)),
  );
  const start = clock.nodes.reduce((earliest, { span }) => Math.min(earliest, span[0]), Number.POSITIVE_INFINITY);
  const stretch = chosenStretch(context, spec, clock, start);
  const rate = grid.sampleRate ?? every ?? lowestRate(context, clock, stretch);
  const steps = Math.floor((stretch[1] - stretch[0] + SAME_TIME) * rate) + 1;
  const most = mostSteps(known.ids.length);
  if (!(steps <= most)) {
    context.refuse(
      "to",
      `${describeSeconds(stretch[1] - stretch[0])} at ${rate} Hz are ${count(steps)} steps, and the limit for these nodes is ${count(most)}. Choose a stretch with from and to`,
    );
  }
  const timeOf = (step: number) => stretch[0] + (step - 1) / rate;
  const timeAt = (step: number) => clock.spell(timeOf(step));
  const sensed = known.ids.filter((_, node) => known.sizes[node] > 0);
  const readings = new StoredRecording(2 * sensed.length, steps);
  const zeros = new StoredRecording(known.ids.length, steps);
  const [places, nodes] = [sensed, known.ids].map((ids) => new Map(ids.map((id, at) => [id, at])));

  let present = 0;
  for (const placed of clock.nodes) {
    const { voltage, offset } = placed;
    const base = baseOf(context, placed, stretch, rate);
    for (const [from, to] of voltage.spans) {
      const first = Math.max(1, Math.ceil((from + offset - stretch[0] - SAME_TIME) * rate) + 1);
      for (let step = first; step <= steps && timeOf(step) - offset <= to + SAME_TIME; step++) {
        const value = voltage.at(timeOf(step) - offset);
        if (!value) continue;
        const [re, im, zero] = [value.re / base, value.im / base, value.zero / base];
        if (![re, im, zero].every(isInRange))
          throw new InputError(`node ${voltage.id} is too large to be made per unit at ${timeAt(step)}`);
        readings.set(step, 2 * (places.get(voltage.id) ?? 0), { re, im });
        zeros.setPart(step, nodes.get(voltage.id) ?? 0, zero);
        present++;
      }
    }
  }
  const slow = slowSamplesRemark(clock.nodes.map(({ voltage }) => voltage));
  context.note(
    `resampled ${plural(clock.nodes.length, "node")} at ${rate} Hz: ${count(steps)} steps from ${timeAt(1)}; ${count(steps * sensed.length - present)} of ${count(steps * sensed.length)} readings are missing${slow ? `. ${slow}` : ""}`,
  );
  const { times } = clock;
  const seconds = (step: number) =>
    times.areDates ? timeOf(step) - start : (times.origin + clock.counted(timeOf(step))) * unitSeconds(times);
  return {
    recording: {
      steps,
      readingsAt: (step) => readings.readingsAt(step),
      timeAt,
      aside: { width: zeros.width, at: (step) => zeros.readingsAt(step) },
    },
    rate,
    interval: { length: 1 / rate, isInSeconds: true },
    stepTimes: {
      times,
      steps,
      gap: 1 / rate / unitSeconds(times),
      at: (step) => clock.counted(timeOf(step)),
      spelt: timeAt,
      elapsed: { gap: 1 / rate, at: seconds },
    },
  };
}

function checkSettings({ refuse }: ReadContext, spec: PhasesSpec, { ids, sizes }: KnownSensors): void {
  const other = VALUE_KEYS.find((key) => spec[key] !== undefined);
  if (other) refuse(other, `give phases or ${other}, not both`);
  const large = sizes.findIndex((size) => size > 1);
  if (large >= 0)
    refuse(
      "phases",
      `three phases make one complex reading, and the sensor of node ${ids[large]} has ${sizes[large]} components`,
    );
}

/** `start` is the time of the earliest waveform's first sample. */
function chosenStretch({ refuse, warn }: ReadContext, spec: PhasesSpec, clock: CommonClock, start: number): Span {
  const end = clock.nodes.reduce((latest, { span }) => Math.max(latest, span[1]), start);
  const { times } = clock;
  const [from, to] = (["from", "to"] as const).map((key) => {
    const given = spec[key];
    if (given === undefined) return undefined;
    // A bare number could as well be a time as the table has them, unless the two are the same.
    const isBare = typeof given === "number" || parseReal(given) !== undefined;
    const isElapsed = unitSeconds(times) === 1 && Math.abs(times.origin + clock.counted(start)) < SAME_TIME;
    if (isBare && times.areCounted && !isElapsed && secondsOf(given) !== 0)
      refuse(key, `${given} has no unit. Give a duration from the start, such as "0.5s"`);
    if (secondsOf(given) < 0) refuse(key, "a duration counts from the start, so it cannot be negative");
    return start + secondsOf(given);
  });
  const lasts = `the waveforms end ${describeSeconds(end - start)} after their start`;
  if (from !== undefined && from >= end) refuse("from", `this is too late, since ${lasts}`);
  if (to !== undefined && to <= (from ?? start)) refuse("to", "this must be later than from");
  if (to !== undefined && to > end + SAME_TIME) warn(`observations.to leaves nothing out, since ${lasts}`);
  return [from ?? start, Math.min(to ?? end, end)];
}

function lowestRate(context: ReadContext, { nodes }: CommonClock, [from, to]: Span): number {
  const rate = nodes.reduce(
    (lowest, { voltage, offset }) => Math.min(lowest, voltage.lowestRate([from - offset, to - offset])),
    Number.POSITIVE_INFINITY,
  );
  return Number.isFinite(rate) ? rate : context.refuse("from", "no node has a waveform between from and to");
}

/** The mean size of a node's Clarke voltage over its first cycle in the stretch. */
function baseOf(
  { refuse, warn }: ReadContext,
  { voltage, offset, span }: PlacedNode,
  [from, to]: Span,
  rate: number,
): number {
  const { id } = voltage;
  const cycle = firstCycle(voltage, from - offset, to - offset, 1 / rate);
  if (!cycle) {
    const spans = voltage.spans
      .slice(0, 8)
      .map((each) => each.map((time) => describeSeconds(time + offset - span[0])).join(" to "));
    return refuse(
      "phases",
      `node ${id} has no whole cycle in the chosen stretch, so it cannot be made per unit. From its own start, it has a waveform from ${spans.join(", and from ")}`,
    );
  }
  const base = meanSize(cycle);
  if (!(base > NO_VOLTAGE * Math.max(...cycle.map(({ zero }) => Math.abs(zero))))) {
    refuse(
      "phases",
      `node ${id} has no voltage between its phases in its first cycle, so it cannot be made per unit. Check its phases, or choose another start with from`,
    );
  }
  const doubt = doubtAbout(cycle, rounded(1 / voltage.cycle, 6));
  if (doubt) warn(`node ${id}: ${doubt}`);
  return base;
}
