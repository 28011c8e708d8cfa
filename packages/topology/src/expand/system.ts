import { type Recording, type System, sensorSize } from "@dackf/estimation";
import { formatComplex } from "@dackf/formats";
import type { LoadContext } from "../context.ts";
import { fail } from "../files/document.ts";
import { halfRealWarning } from "../half-real.ts";
import { warnOfFarStart } from "../recorded/far-start.ts";
import { surveyReadings } from "../recorded/reading-survey.ts";
import { recordedDt, warnOfOtherDt } from "../recorded/time-step.ts";
import type { TopologySpec } from "../schema/topology.ts";
import { type ExpandedModel, expandModel } from "./dynamics.ts";
import { checkedJointNoise } from "./joint-checks.ts";
import { expandNetwork } from "./network.ts";
import { checkRealValues, DECLARED_REAL } from "./real-signals.ts";
import { expandSensors } from "./sensors.ts";
import { checkStoredSize, SystemBudget } from "./size-checks.ts";
import { withVaguePrior } from "./vague-prior.ts";

type Network = Pick<Awaited<ReturnType<typeof expandNetwork>>, "nodes" | "links">;

/** The model, the sensors on their network, and the recording that they play. It warns where these do not fit each other. */
export async function expandSystem(
  context: LoadContext,
  spec: TopologySpec,
): Promise<Network & Pick<ExpandedModel, "components"> & { system: System; recording?: Recording }> {
  const { source } = context;
  const isReal = spec.real === true;
  const awaitsDt = "dt" in spec.model && spec.model.dt === "recording";
  if (isReal) checkRealValues(source, spec);
  if (awaitsDt && !spec.observations)
    fail(source, ["model", "dt"], "there is no recording to take dt from. Give observations, or dt as a number");
  const changes = spec.changes
    .map((change, place) => ({ value: change, path: ["changes", place] }))
    .sort((a, b) => a.value.at - b.value.at);
  const budget = new SystemBudget(source);
  // The recording cannot be read before the sensors' sizes are known, so any dt stands in for its step at first.
  const model = expandModel(source, spec, changes, budget, 1);
  const { nodes, links, index } = await expandNetwork(context, spec);
  const { ids } = index;
  const { correlationPaths, ...sensing } = expandSensors(source, spec, model, index, changes, budget);
  let system: System = { initial: model.initial, dynamics: model.dynamics, ...sensing };
  checkStoredSize(source, system);
  system = checkedJointNoise(source, system, ids, correlationPaths);

  const sizes = nodes.map((_, node) => sensorSize(system, node));
  const { recording, interval } = spec.observations
    ? await (await import("@dackf/formats/read-recording")).readRecording(
        context.within("observations"),
        spec.observations,
        { ids, sizes },
      )
    : {};
  if (awaitsDt) {
    const { dynamics } = expandModel(source, spec, changes, new SystemBudget(source), recordedDt(context, interval));
    system = { ...system, dynamics };
  }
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
  const halfReal = spec.real === undefined && halfRealWarning(system, ids, survey);
  if (halfReal) context.warn(halfReal);
  return { system, nodes, links, components: model.components, recording };
}
