import { type System, sensorSize, THREE_PHASE } from "@dackf/estimation";
import { formatComplex, plural } from "@dackf/formats";
import type { LoadContext } from "../context.ts";
import { fail, type Source } from "../files/source.ts";
import { withPlainBearings } from "../recorded/bearings.ts";
import { type JudgedRecording, withGroundTruth } from "../recorded/ground-truth.ts";
import { checkNonlinearReadings } from "../recorded/nonlinear-readings.ts";
import { readObservations } from "../recorded/read-observations.ts";
import { surveyReadings } from "../recorded/reading-survey.ts";
import { recordedDt, warnOfOtherDt } from "../recorded/time-step.ts";
import type { TopologySpec, WrittenSpec } from "../schema/topology.ts";
import { warnOfFarStart } from "../warnings/far-start.ts";
import { warnIfDegrees } from "../warnings/grid-angles.ts";
import { warnIfUndeclaredReal } from "../warnings/half-real.ts";
import { warnIfNotPerUnit } from "../warnings/per-unit.ts";
import { believedSpec, blamingAssumed, type DescribedSystem } from "./assumed.ts";
import { type ExpandedModel, expandModel } from "./dynamics.ts";
import { checkedJointNoise } from "./joint-checks.ts";
import { expandNetwork } from "./network.ts";
import { checkRealValues, DECLARED_REAL } from "./real-signals.ts";
import { expandSensors } from "./sensors.ts";
import { checkStoredSize, SystemBudget } from "./size-checks.ts";
import { asLinear, ownModelOf } from "./three-phase.ts";
import { withVaguePrior } from "./vague-prior.ts";

type Network = Awaited<ReturnType<typeof expandNetwork>>;

/** The model, the sensors on their network, and the recording that they play. It warns where these do not fit each other. */
export async function expandSystem(
  context: LoadContext,
  written: WrittenSpec,
): Promise<
  Omit<Network, "index"> & Pick<ExpandedModel, "components"> & JudgedRecording & { system: System; assumed?: System }
> {
  const { source } = context;
  const grid = written.model.type === THREE_PHASE ? written.model : undefined;
  const spec = grid ? asLinear(source, written, grid) : (written as TopologySpec);
  const isReal = spec.real === true;
  const awaitsDt = "dt" in spec.model && spec.model.dt === "recording";
  if (isReal) checkRealValues(source, spec);
  if (awaitsDt && !spec.observations)
    fail(source, ["model", "dt"], "there is no recording to take dt from. Give observations, or dt as a number");
  const changes = spec.changes
    .map((change, place) => ({ value: change, path: ["changes", place] }))
    .sort((a, b) => a.value.at - b.value.at);
  // The recording cannot be read before the sensors' sizes are known, so any dt stands in for its step at first.
  const budget = new SystemBudget(source);
  const model = expandModel(source, spec, changes, budget, 1);
  const network = await expandNetwork(context, spec);
  const { nodes, links, index } = network;
  const { ids } = index;
  let system = withSensors(source, { spec, changes }, model, network, budget);

  const sizes = nodes.map((_, node) => sensorSize(system, node));
  const read = spec.observations && (await readObservations(context, spec.observations, { ids, sizes }, grid));
  const interval = read?.interval;
  const { recording: judged, truthSize } = await withGroundTruth(context, spec, system, read, isReal || !!grid);
  const recording = judged && withPlainBearings(system, judged, spec.observations);
  if (recording) checkNonlinearReadings(context, system, ids, recording);
  if (grid) {
    const own = ownModelOf(source, grid, index, read && { rate: read.rate ?? (interval && 1 / interval.length) });
    warnIfDegrees(context, grid);
    if (recording && !spec.observations?.phases) warnIfNotPerUnit(context, system, ids, recording);
    return { system: { ...system, own }, nodes, links, components: model.components, recording, truthSize };
  }
  const dt = awaitsDt ? recordedDt(context, interval) : 1;
  if (awaitsDt)
    system = { ...system, dynamics: expandModel(source, spec, changes, new SystemBudget(source), dt).dynamics };
  warnOfOtherDt(context, spec.model, interval);

  const survey = recording && surveyReadings(system, recording);
  if (isReal && survey?.firstComplex) {
    const { node, step, ...value } = survey.firstComplex;
    fail(
      source,
      ["real"],
      `${DECLARED_REAL}, but node ${ids[node]} reads ${formatComplex(value)} at step ${step}, which is complex. Read real columns, or remove real`,
    );
  }
  if (spec.model.initial === "vague") system = withVaguePrior(system, isReal, survey?.first ?? []);
  else if (survey) warnOfFarStart(context, system, ids, survey.first);
  if (spec.real === undefined) warnIfUndeclaredReal(context, spec, system, nodes, survey);
  if (!spec.assumed) return { system, nodes, links, components: model.components, recording, truthSize };

  const beliefs = believedSpec(source, spec, spec.assumed, changes);
  const blamed = blamingAssumed(source);
  let assumed = withSensors(
    blamed,
    beliefs,
    expandModel(blamed, beliefs.spec, beliefs.changes, budget, dt),
    network,
    budget,
  );
  const resized = sizes.findIndex((size, node) => size !== sensorSize(assumed, node));
  if (resized >= 0)
    fail(
      source,
      ["assumed"],
      `node ${ids[resized]} reads ${plural(sizes[resized], "component")}, and its assumed sensor must have as many`,
    );
  if (beliefs.spec.model.initial === "vague") assumed = withVaguePrior(assumed, isReal, survey?.first ?? []);
  checkStoredSize(source, system, assumed);
  return { system, assumed, nodes, links, components: model.components, recording, truthSize };
}

function withSensors(
  source: Source,
  { spec, changes }: DescribedSystem,
  model: ExpandedModel,
  network: Network,
  budget: SystemBudget,
): System {
  const { correlationPaths, ...sensing } = expandSensors(source, spec, model, network, changes, budget);
  const system = { initial: model.initial, dynamics: model.dynamics, ...sensing };
  checkStoredSize(source, system);
  return checkedJointNoise(source, system, network.index.ids, correlationPaths);
}
