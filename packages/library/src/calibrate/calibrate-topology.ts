import { dirname, join } from "node:path";
import { calibrateSensors, type SensorCalibration } from "@dackf/analysis";
import { InputError, range } from "@dackf/estimation";
import { count, readText } from "@dackf/formats";
import {
  LIMITS,
  type Overrides,
  parseTopology,
  parseValue,
  pathOf,
  type Topology,
  TopologyEditor,
} from "@dackf/topology";
import { findTopology } from "../paths.ts";
import { movePaths, type SensorValues, valuesOf, writeSensors } from "./edits.ts";
import { gathered, remarksOn } from "./remarks.ts";

/** Overrides of these choose the readings to fit, and do not go into the written file. */
const STRETCH_KEYS = ["steps", "truth.from", "truth.to"];
/** Begins the written file, in place of that of an earlier calibration. */
const HEADING = "dackf calibrate fitted the sensors under nodes to the truth of steps";

export interface CalibrationRequest {
  /** A file, or an object with a file's keys. */
  readonly topology: string | object;
  readonly overrides: Overrides;
  /** The stretch to fit, in place of the file's. */
  readonly from?: string | number;
  readonly to?: string | number;
  readonly steps?: number;
  /** Where the result will stand, since its paths are relative to that. */
  readonly folder: string;
  readonly format: "yaml" | "json";
}

export interface CalibratedSensor {
  readonly id: string;
  readonly type: string;
  readonly readings: number;
  readonly outlierShare?: number;
  readonly before?: SensorValues;
  /** As the written file gives it. Absent if it was left alone. */
  readonly after?: SensorValues;
  readonly remarks: readonly string[];
}

export interface CalibratedTopology {
  readonly text: string;
  /** The first and the last step that were fitted. */
  readonly firstStep: number;
  readonly lastStep: number;
  /** How many steps the written file judges before and after those. */
  readonly heldOut: { readonly before: number; readonly after: number };
  readonly sensors: readonly CalibratedSensor[];
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

/** Fits a topology's sensors to its ground truth, and gives the same file with their new values. */
export async function calibrateTopology(request: CalibrationRequest): Promise<CalibratedTopology> {
  const { topology: given, overrides, folder } = request;
  const file = typeof given === "string" ? findTopology(given) : "topology";
  const readWarnings: string[] = [];
  const original =
    typeof given === "string"
      ? await readText(file, { maxBytes: LIMITS.topologyBytes, warn: (message) => readWarnings.push(message) })
      : JSON.stringify(given);
  expectSections(file, original, overrides);
  const stretch = Object.entries({ steps: request.steps, "truth.from": request.from, "truth.to": request.to });
  const topology = await parseTopology(file, original, {
    ...overrides,
    ...Object.fromEntries(stretch.filter(([, value]) => value !== undefined)),
  });
  const { scenario, recording } = topology;
  const { own } = scenario.system;
  if (own)
    throw new InputError(`a ${own.type} model's readings do not follow from its truth, so there is nothing to fit`);
  const steps = stepsWithTruth(topology);
  if (!recording || steps.length === 0)
    throw new InputError(`none of the first ${count(scenario.steps)} steps has a truth, so there is nothing to fit`);
  const [firstStep, lastStep] = [steps[0], steps[steps.length - 1]];

  const ids = scenario.nodes.map(({ id }) => id);
  const calibrations = calibrateSensors(scenario.system, recording, steps);
  if (!calibrations.some(({ fit }) => fit)) {
    const remarks = calibrations.map((calibration, node) => remarksOn(calibration, node, scenario));
    throw new InputError(`no sensor can be calibrated: ${gathered(ids, remarks, true).join("; ")}`);
  }

  const editor = new TopologyEditor(original.replace(new RegExp(`^# ${HEADING} .*\n+`), ""));
  const lasting = Object.entries(overrides).filter(([key, set]) => set !== undefined && !STRETCH_KEYS.includes(key));
  for (const [key, value] of lasting) editor.set(pathOf(key), value);
  movePaths(editor, dirname(file), folder);
  writeSensors(editor, ids, calibrations);
  const text = request.format === "json" ? editor.json(ids) : editor.yaml(`${HEADING} ${firstStep} to ${lastStep}.`);

  // What is reported is what the new file gives, whatever else in it bears on the sensors.
  const written = await parseTopology(join(folder, "the calibrated topology"), text);
  const judged = stepsWithTruth(written);
  const remarks = calibrations.map((calibration, node) => remarksOn(calibration, node, scenario, written.scenario));
  return {
    text,
    firstStep,
    lastStep,
    heldOut: {
      before: judged.filter((step) => step < firstStep).length,
      after: judged.filter((step) => step > lastStep).length,
    },
    sensors: calibrations.map((calibration, node) => ({
      id: ids[node],
      ...outcomeOf(calibration, node, topology, written),
      remarks: remarks[node].map((remark) => remark.text),
    })),
    notes: [
      ...topology.notes,
      ...(scenario.faults.length > 0 ? ["the readings are fitted as recorded, without the scripted faults"] : []),
      ...(lasting.length > 0 ? [`the calibrated topology also sets ${lasting.map(([key]) => key).join(", ")}`] : []),
      ...gathered(ids, remarks, false),
    ],
    warnings: [...readWarnings, ...topology.warnings, ...gathered(ids, remarks, true)],
  };
}

/** Before loading, since a stretch would make a truth with no file, and be refused for that. */
function expectSections(file: string, text: string, overrides: Overrides): void {
  const value = parseValue(file, text);
  if (typeof value !== "object" || value === null || Array.isArray(value)) return;
  const has = (section: string) => section in value || section in overrides || `${section}.file` in overrides;
  if (!has("observations"))
    throw new InputError(
      `${file} has no recording to calibrate on. Give observations, and their ground truth as truth`,
    );
  if (!has("truth"))
    throw new InputError(
      `${file} has no truth to calibrate by. Name the table of where the target really was as truth`,
    );
}

function stepsWithTruth({ scenario, recording }: Topology): number[] {
  return range(Math.min(scenario.steps, recording?.steps ?? 0))
    .map((at) => at + 1)
    .filter((step) => recording?.truthAt?.(step));
}

function outcomeOf({ fit, readings }: SensorCalibration, node: number, ...versions: [Topology, Topology]) {
  const [before, after] = versions.map(({ scenario }) => scenario.system.sensors[node][0].value);
  if (before.H.rows === 0) return { type: "none", readings };
  return {
    type: before.nonlinear?.type ?? "linear",
    readings,
    before: valuesOf(before),
    ...(fit && { after: valuesOf(after), outlierShare: fit.outliers / readings }),
  };
}
