import { THREE_PHASE } from "@dackf/estimation";
import { type Bridge, bridged, NO_BRIDGE } from "../frequency/bridge.ts";
import { IDLE_METER, metered, type PhasorMeter, turnOf } from "../frequency/phasor-meter.ts";
import {
  EVENT_OPTIONS,
  EVENT_RANGES,
  SEQUENCE_OPTIONS,
  SEQUENCE_RANGES,
  SequenceFilter,
  type SequenceSettings,
} from "../frequency/sequence-filter.ts";
import { frequencyBelief, sequenceSettings } from "../frequency/shared-frequency.ts";
import { builtIn } from "./built-in.ts";

/** The meter's window is three cycles. The detector is blind for one after an event, so another may have come in that. */
const HELD_CYCLES = 4;
const OPTIONS = { hold: false, r: SEQUENCE_OPTIONS.r, ...EVENT_OPTIONS };

interface Kept {
  readonly bridge: Bridge;
  readonly meter: PhasorMeter;
  /** Under `hold`: the filter of `frequency-ackf`, alone, and only for its events. */
  readonly detector?: SequenceFilter;
}

export const frequencyDft = builtIn<"frequency-dft", typeof OPTIONS, Kept, SequenceSettings>({
  name: "frequency-dft",
  summary: "A grid's frequency as a phasor meter gives it, at each node alone. With hold, it freezes through an event",
  style: { colour: "#009e73", dash: "dashed", symbol: "diamond" },
  model: THREE_PHASE,
  options: OPTIONS,
  ranges: { r: SEQUENCE_RANGES.r, ...EVENT_RANGES },
  cooperation: "self",
  phases: 0,
  prepare: (node) => sequenceSettings(node, { ...SEQUENCE_OPTIONS, r: node.options.r }, node.options),

  // biome-ignore lint/correctness/useYield: it sends nothing
  *step(node, last, { step, reading, prepared }) {
    const { samplesInCycle: samples, period } = prepared;
    const bridge = bridged(last.bridge ?? NO_BRIDGE, reading, 2 * Math.PI * last.estimate[0] * period);
    const [voltage] = bridge.voltages;
    const meter = voltage ? metered(last.meter ?? IDLE_METER, voltage, step, samples) : IDLE_METER;
    const detector = node.options.hold
      ? (last.detector ?? new SequenceFilter(prepared, last.estimate[0])).after(reading)
      : undefined;
    const isHeld = detector !== undefined && detector.sinceEvent <= HELD_CYCLES * samples;
    const turn = isHeld ? undefined : turnOf(meter, samples);
    const frequency = turn === undefined ? last.estimate[0] : node.constants.frequency + turn / (2 * Math.PI * period);
    // A meter claims no variance.
    return { ...frequencyBelief(frequency, 0), bridge, meter, detector };
  },
});
