// A three-phase model. To all that follows it is a real frequency that wanders, and sensors of noise alone, with a signal of its own.

import { complexMatrix, type GridConstants, type OwnModel, THREE_PHASE, zeros } from "@dackf/estimation";
import { rounded } from "@dackf/formats";
import { fail, type Path, type Source } from "../files/source.ts";
import type { ThreePhaseSpec } from "../schema/three-phase.ts";
import type { TopologySpec, WrittenSpec } from "../schema/topology.ts";
import { GridScripter } from "./grid-script.ts";
import type { NodeIndex } from "./node-index.ts";
import { isNonlinearType } from "./sensor-types.ts";

const SAMPLES_IN_A_CYCLE = { usual: 32, least: 6, most: 1024 };
/** Per unit, which is 40 dB below the signal. */
const USUAL_NOISE = 1e-4;
const SIMULATED = ["start", "angles", "harmonics", "events"] as const;

const real = (value: number) => complexMatrix(1, 1, () => ({ re: value, im: 0 }));

/** The file with a linear model in the place of its three-phase one. Only a node that joins ever predicts by it. */
export function asLinear(source: Source, spec: WrittenSpec, { frequency }: ThreePhaseSpec): TopologySpec {
  refuseLinearKeys(source, spec);
  const model = {
    type: "linear" as const,
    F: real(1),
    Q: real(0),
    initial: { mean: real(frequency), covariance: real(1), pseudocovariance: real(1) },
    components: [{ name: "frequency", unit: "Hz" }],
  };
  return { ...spec, model, sensors: { H: zeros(1, 1), R: real(USUAL_NOISE), ...spec.sensors } };
}

function refuseLinearKeys(source: Source, spec: WrittenSpec): void {
  const refuse = (path: Path, advice: string) =>
    fail(source, path, `a three-phase model does not take this. ${advice}`);
  if (spec.real) refuse(["real"], "Its readings are complex");
  if (spec.assumed) refuse(["assumed"], "Set what its algorithms assume with filter.options");
  const parts = [{ part: spec, path: [] }, ...spec.changes.map((part, place) => ({ part, path: ["changes", place] }))];
  for (const { part, path } of parts) {
    if (path.length > 0 && part.model) refuse([...path, "model"], "Use model.events");
    const sensors = [
      { own: part.sensors, at: ["sensors"] },
      ...part.nodes.map((own, place) => ({ own, at: ["nodes", place] })),
    ];
    for (const { own, at } of sensors) {
      const type = own && "type" in own ? own.type : undefined;
      const key =
        type !== undefined && isNonlinearType(type) ? "type" : (["H", "B"] as const).find((each) => own?.[each]);
      if (key) refuse([...path, ...at, key], "Each of its sensors reads the Clarke voltage");
      if (own && "offset" in own && own.offset !== undefined)
        refuse(
          [...path, ...at, "offset"],
          "Its algorithms would not subtract an offset. To see how they bear one, use a bias fault",
        );
    }
  }
}

/** A recording has the `rate` of its steps, unless they have no times. Its script is that of a steady grid. */
export function ownModelOf(
  source: Source,
  model: ThreePhaseSpec,
  index: NodeIndex,
  recording?: { readonly rate?: number },
): OwnModel {
  const simulated = recording && SIMULATED.find((key) => model[key] !== undefined);
  if (simulated)
    fail(
      source,
      ["model", simulated],
      "this is for a simulated grid, and would do nothing to a recording. Leave it out",
    );
  const constants = constantsOf(source, model, recording);
  return { type: THREE_PHASE, constants, script: new GridScripter(source, index, constants).scriptOf(model) };
}

function constantsOf(
  source: Source,
  { frequency, sampleRate: given }: ThreePhaseSpec,
  recording?: { readonly rate?: number },
): GridConstants {
  const path = ["model", "sampleRate"];
  const { usual, least, most } = SAMPLES_IN_A_CYCLE;
  if (recording && !(given ?? recording.rate))
    fail(source, path, "the recording has step numbers and no times, so say how many steps make a second");
  // The estimate is in proportion to the rate, so a slight misfit is no small matter.
  if (given && recording?.rate && Math.abs(given / recording.rate - 1) > 1e-4)
    fail(
      source,
      path,
      `the recording has ${rounded(recording.rate, 7)} steps in a second. Leave this out, or name its three phases with observations.phases, which are resampled`,
    );
  const sampleRate = given ?? recording?.rate ?? usual * frequency;
  if (sampleRate < least * frequency || sampleRate > most * frequency)
    fail(
      source,
      path,
      `${rounded(sampleRate, 5)} Hz is ${rounded(sampleRate / frequency, 3)} samples in a cycle, and there must be from ${least} to ${most}${given ? "" : `. That is the recording's own rate. With observations.phases, give a sampleRate to resample it to, such as ${usual * frequency}`}`,
    );
  return { frequency, sampleRate };
}
