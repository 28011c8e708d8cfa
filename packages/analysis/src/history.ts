import { hasNonlinearSensors, type Recording, range, readingOffsets } from "@dackf/estimation";
import { type Attendance, type Pattern, type Scenario, ScriptedPatterns } from "@dackf/protocol";

/** All of a step that decides gains and weights, and what sensor faults do to the readings. */
export interface StepConditions {
  readonly pattern: Pattern;
  /** Laid out as the readings: NaN where one is missing, and otherwise what a bias or an outlier adds. */
  readonly readings: Float64Array;
  /** The nodes whose sensors repeat their last reading. */
  readonly stuck: readonly number[];
}

/** Laid out as `WorldStep.truth`. */
export type Track = readonly (Float64Array | undefined)[];

/** The track that the Cramér–Rao bound follows. There is none if the sensors are linear, or if no step has a truth. */
export function knownTrack({ system }: Scenario, truths: () => Track): Track | undefined {
  const track = hasNonlinearSensors(system) ? truths() : [];
  return track.some(Boolean) ? track : undefined;
}

/** A scenario, with the gaps of its recording if it has one. It is plain data, so it can go to another thread. */
export interface Study {
  readonly scenario: Scenario;
  /** In a sweep, which value it has, such as "at filter.rounds = 2". */
  readonly where?: string;
  /** 1 for each missing complex reading, step by step. */
  readonly gaps?: Uint8Array;
  /** Under nonlinear sensors, the true state at each step of a run or a recording, as far as it is known. Trials draw their own. */
  readonly track?: Track;
  /** Whether the trials must measure the mean error too, which slows the vectorised ones. */
  readonly withMeanErrors?: boolean;
  /** If given, trials may lose the track: by overflowing, or by a settled MSE of the first component that is above this at least. */
  readonly lostAbove?: number;
}

export function studyOf({ scenario, recording }: { scenario: Scenario; recording?: Recording }): Study {
  if (!recording) return { scenario };
  const width = readingOffsets(scenario.system)[scenario.nodes.length] / 2;
  const gaps = new Uint8Array(scenario.steps * width);
  for (let step = 1; step <= scenario.steps; step++) {
    const readings = recording.readingsAt(step);
    for (let at = 0; at < width; at++) gaps[(step - 1) * width + at] = Number(Number.isNaN(readings[2 * at]));
  }
  const track = knownTrack(scenario, () => range(scenario.steps).map((at) => recording.truthAt?.(at + 1)));
  return { scenario, gaps, ...(track && { track }) };
}

/** Gives the conditions of steps 1, 2, 3 and so on, as the script has them. Past the last step they stay as they were. */
export class ScriptedHistory {
  private readonly patterns: ScriptedPatterns;
  private readonly offsets: number[];
  private step = 0;

  constructor(private readonly study: Study) {
    this.patterns = new ScriptedPatterns(study.scenario);
    this.offsets = readingOffsets(study.scenario.system);
  }

  next(attendance?: Attendance): StepConditions {
    const { offsets } = this;
    const pattern = this.patterns.next(attendance);
    const readings = new Float64Array(offsets[pattern.length]);
    const width = readings.length / 2;
    const gaps = this.study.gaps?.subarray(this.step * width, (this.step + 1) * width) ?? [];
    for (let at = 0; at < gaps.length; at++) if (gaps[at]) readings.fill(Number.NaN, 2 * at, 2 * at + 2);
    return { pattern, readings, stuck: this.patterns.script.sensors.shift(++this.step, readings) };
  }

  /** Whether chance decides which messages arrive or which readings are outliers, so that the error has no fixed point. */
  get isRandom(): boolean {
    const { nodes, links, clock } = this.study.scenario;
    if (nodes.some((_, node) => this.patterns.script.sensors.faultOf(node)?.kind === "outliers")) return true;
    return links.some(([a, b]) => {
      const { loss = 0, delayMs = 0, jitterMs = 0 } = this.patterns.script.links.impairment(a, b) ?? {};
      return (loss > 0 && loss < 1) || Math.abs(delayMs - clock.deadlineMs) < jitterMs;
    });
  }
}

/** The conditions of a step that really ran, as if every sensor that gave a reading had been sound. */
export function observedConditions({
  pattern,
  readings,
}: {
  pattern: Pattern;
  readings: Float64Array;
}): StepConditions {
  return { pattern, readings: readings.map((value) => value * 0), stuck: [] };
}
