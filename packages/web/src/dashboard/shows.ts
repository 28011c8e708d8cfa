import { cooperationOf } from "@dackf/algorithms";
import { hasNonlinearSensors, range, sensorSize } from "@dackf/estimation";
import { canMeasure, describeFault, describeIncident, FaultScript, type StepRecord } from "@dackf/protocol";
import {
  type Bookmark,
  damageWarning,
  type LiveRun,
  nodeLogPaths,
  recentLines,
  type StoredRun,
  type Summary,
  type Survey,
} from "@dackf/runtime";
import { innovationUnit } from "../error-meter.ts";
import { labelWithOptions, withDefences } from "../figures/labels.ts";
import { standingPlaces, unplacedNodes } from "../map/sightings.ts";
import { gridScopeOf } from "./grid-scope.ts";
import { History } from "./history.ts";
import type { NodeState, Overview } from "./messages.ts";
import { Scene, TRAIL_STEPS } from "./scene.ts";
import { TargetMap } from "./target-map.ts";
import type { Show } from "./viewers.ts";

/** In multiplications: what the baselines may cost the clock in a step, and what catching up with a folder may. */
const WORK_IN_A_STEP = 2e7;
const WORK_TO_CATCH_UP = 1e10;
/** A live node's log can grow while nothing else changes. */
const LOG_REFRESH_MS = 500;
const WITHOUT_SENSOR_CODE =
  "The other filters and the innovations are left out: they need the plug-in of the run's sensors, named with --plugin.";

const affordableWork = (stepsToCatchUp: number) => Math.min(WORK_IN_A_STEP, WORK_TO_CATCH_UP / stepsToCatchUp);
const mostWorkFor = (stepsToCatchUp: number) => (soFar: number) => affordableWork(stepsToCatchUp) * (soFar + 50);

function overviewOf({ scenario, folder }: StoredRun, { baselines, theory }: History): Overview {
  const { name, note, filter, steps, recorded, nodes, links, components } = scenario;
  const places = standingPlaces(scenario);
  const placed = nodes.map(({ id }, node) => ({ id, place: places[node] }));
  return {
    name,
    note,
    folder,
    algorithm: [
      withDefences(filter.shape ? labelWithOptions(filter) : filter.algorithm, filter),
      ...(scenario.assumed ? ["on an assumed model"] : []),
    ].join(", "),
    isOfThePaper: filter.shape === undefined,
    reach: cooperationOf(filter.algorithm),
    steps,
    recorded,
    nodes: placed,
    links,
    components,
    baselines: baselines.map(({ baseline }) => baseline.algorithm),
    hasTheory: theory !== undefined,
    hasQuarantine: filter.quarantine === true,
    sensorless: range(nodes.length).filter((node) => sensorSize(scenario.system, node) === 0),
    unplaced: unplacedNodes(scenario),
    innovationUnit: innovationUnit(scenario),
    omission: canMeasure(scenario) ? undefined : WITHOUT_SENSOR_CODE,
  };
}

/** The history of the steps that a folder already holds. */
function historyOf(
  run: StoredRun,
  steps: number,
  onStep: (record: StepRecord) => void,
  onBookmark?: (bookmark: Bookmark) => void,
): History {
  const { scenario } = run;
  const ids = scenario.nodes.map(({ id }) => id);
  const history = new History(scenario, mostWorkFor(steps));
  const script = new FaultScript(scenario);
  for (const record of run.steps({ upTo: steps, onBookmark })) {
    const { step } = record;
    script.playUpTo(step, (fault) => history.addEvent({ step, text: describeFault(fault, ids) }));
    for (const incident of record.incidents) history.addEvent({ step, text: describeIncident(incident, ids) });
    history.add(record);
    onStep(record);
  }
  return history;
}

function endingOf({ state, error }: Summary): string {
  if (error) return `The run ended early: ${error}.`;
  return `The run ${state === "complete" ? "is complete" : state === "stopped" ? "was stopped" : "is unfinished"}.`;
}

export function liveShow(run: LiveRun): Show {
  const { scenario, clock, pacer } = run;
  const ids = scenario.nodes.map(({ id }) => id);
  const scope = gridScopeOf(run.stored, mostWorkFor(run.store.tally.step));
  const scene = new Scene(scenario, scope?.trailSteps);
  const map = hasNonlinearSensors(scenario.system)
    ? new TargetMap(scenario, affordableWork(run.store.tally.step))
    : undefined;
  const draw = (record: StepRecord) => {
    scene.add(record);
    map?.add(record);
    scope?.add(record);
  };
  const history = historyOf(run.stored, run.store.tally.step, draw);
  let changes = 0;
  let remark: string | undefined = "Starting the nodes…";
  let hasEnded = false;
  run.on("step", (record) => {
    history.add(record);
    draw(record);
    remark = undefined;
    changes++;
  });
  run.on("fault", (fault) => history.addEvent({ step: clock.step, text: describeFault(fault, ids) }));
  run.on("incident", (incident) => history.addEvent({ step: clock.step, text: describeIncident(incident, ids) }));
  run.on("line", ({ event, message }) => {
    if (event === "waiting" || event === "all-dead") remark = message;
    changes++;
  });
  run.on("end", (summary) => {
    [remark, hasEnded] = [endingOf(summary), true];
    changes++;
  });
  return {
    overview: overviewOf(run.stored, history),
    history,
    version: () => `${changes} ${pacer.isPaused} ${pacer.intervalMs} ${Math.floor(performance.now() / LOG_REFRESH_MS)}`,
    look: (request) => ({
      status: {
        phase: hasEnded ? "ended" : pacer.isPaused ? "paused" : "running",
        intervalMs: pacer.intervalMs,
        finishedSteps: scene.last?.step ?? 0,
        remark,
      },
      frame: scene.frame(
        request,
        clock.script,
        ids.map((_, node) => clock.statusOf(node)),
        history.usualError(request.component),
      ),
      map: map?.frame(scene.records, request.node),
      grid: scope?.frame(scene.records, request.node),
      detail: scene.detail(request, clock.script, run.recentLog(request.node)),
    }),
  };
}

/** Any step of a folder, read from a bookmark a little before it. */
export function storedShow(run: StoredRun, survey: Survey): Show {
  const { scenario, folder } = run;
  const finishedSteps = survey.steps;
  const logPaths = nodeLogPaths(folder, scenario.nodes);
  const bookmarks: Bookmark[] = [];
  const incidents: { step: number; node: number; isSuspected: boolean }[] = [];
  const map = hasNonlinearSensors(scenario.system)
    ? new TargetMap(scenario, affordableWork(finishedSteps), finishedSteps)
    : undefined;
  const scope = gridScopeOf(run, mostWorkFor(finishedSteps));
  const trailSteps = scope?.trailSteps ?? TRAIL_STEPS;
  const noteStep = (record: StepRecord) => {
    const { step, incidents: seen } = record;
    map?.add(record);
    scope?.add(record);
    // A connection that ends says nothing new of a suspect, which may only be frozen.
    for (const incident of seen)
      if ("node" in incident && incident.kind !== "disconnected")
        incidents.push({ step, node: incident.node, isSuspected: incident.kind === "suspected" });
  };
  const history = historyOf(
    run,
    finishedSteps,
    noteStep,
    (bookmark) => bookmark.step % TRAIL_STEPS === 1 && bookmarks.push(bookmark),
  );
  const summary = run.summary();

  return {
    overview: overviewOf(run, history),
    history,
    version: () => "",
    look(request) {
      const step = Math.max(1, Math.min(request.step ?? finishedSteps, finishedSteps));
      const scene = new Scene(scenario, trailSteps);
      const from = bookmarks[Math.max(0, Math.floor((step - trailSteps) / TRAIL_STEPS))];
      for (const record of run.steps({ from, upTo: Math.min(step, finishedSteps) })) scene.add(record);
      const script = new FaultScript(scenario);
      script.playUpTo(step);
      const suspects = new Map(
        incidents.filter((incident) => incident.step <= step).map(({ node, isSuspected }) => [node, isSuspected]),
      );
      const states = scenario.nodes.map((_, node): NodeState => {
        if (scene.last?.estimates[node]) return "live";
        const status = script.nodes.status(node);
        if (status === "paused") return status;
        return status === "up" && suspects.get(node) ? "suspected" : "dead";
      });
      return {
        status: {
          phase: "stored",
          intervalMs: scenario.clock.intervalMs,
          finishedSteps,
          remark: damageWarning(survey) ?? (summary && !summary.complete ? endingOf(summary) : undefined),
        },
        frame: scene.frame(request, script, states, history.usualError(request.component)),
        map: map?.frame(scene.records, request.node),
        grid: scope?.frame(scene.records, request.node),
        detail: scene.detail(request, script, recentLines(logPaths[request.node], step)),
      };
    },
  };
}
