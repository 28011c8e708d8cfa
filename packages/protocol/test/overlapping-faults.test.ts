import { Random, range } from "@dackf/estimation";
import { describeFault, FaultScript, scriptedChanges, simulateSteps, withFaults } from "@dackf/protocol";
import { defineTopology, parseLiveFault } from "@dackf/topology";
import { expect, test } from "vitest";
import { smallTopology } from "../../../test/support/live-cluster.ts";

const STEPS = 24;
const IDS = [1, 2, 3, 4];
const WAYS = IDS.flatMap((id) => [
  [id, (id % 4) + 1],
  [(id % 4) + 1, id],
]);

const load = (faults, more) => defineTopology(smallTopology({ steps: STEPS, faults, ...more }));

async function storyOf(faults) {
  const { scenario } = await load(faults);
  return scriptedChanges(scenario).map((change) => `${change.at}: ${describeFault(change, IDS.map(String))}`);
}

test.each([
  [
    "a cut's end leaves a later cut of the same link",
    [
      { at: 2, cut: [1, 2], for: 5 },
      { at: 4, cut: [2, 1] },
    ],
    ["2: cut 1–2", "4: cut 2–1"],
  ],
  [
    "a cut's end leaves the direction that another holds",
    [
      { at: 2, cut: [1, 2], oneWay: true },
      { at: 4, cut: [1, 2], for: 2 },
    ],
    ["2: cut 1→2", "4: cut 1–2", "6: heal 2→1"],
  ],
  [
    "a short kill's end leaves a longer one",
    [
      { at: 2, kill: 3, for: 10 },
      { at: 4, kill: 3, for: 2 },
    ],
    ["2: kill 3", "4: kill 3", "12: restart 3"],
  ],
  [
    "a loss's end brings back the loss before it",
    [
      { at: 1, loss: 0.1 },
      { at: 4, loss: 0.5, for: 2 },
    ],
    ["1: loss 10%", "4: loss 50%", "6: loss 10%"],
  ],
  [
    "an end says what other faults still hold",
    [
      { at: 1, loss: 0.1, link: [1, 2] },
      { at: 1, pause: 3 },
      { at: 4, loss: 0.5, for: 2 },
      { at: 4, kill: 3, for: 2 },
    ],
    [
      "1: loss 10% on 1–2",
      "1: pause 3",
      "4: loss 50%",
      "4: kill 3",
      "6: loss 0%, except on links with a setting of their own",
      "6: restart 3, which is still paused",
    ],
  ],
  [
    "a silence's end brings back the bias before it",
    [
      { at: 1, bias: 2, by: 1 },
      { at: 4, silent: 2, for: 2 },
    ],
    ["1: bias 2", "4: silent 2", "6: bias 2"],
  ],
  [
    "a fault that was ended by hand does not end again",
    [
      { at: 1, kill: 2, for: 9 },
      { at: 4, restart: 2 },
    ],
    ["1: kill 2", "4: restart 2"],
  ],
])("%s", async (_, faults, story) => {
  expect(await storyOf(faults)).toEqual(story);
});

test("churn revives no lasting kill and heals no lasting cut, and a partition's end heals none either", async () => {
  const { scenario } = await load([
    { at: 2, kill: 3 },
    { at: 2, cut: [1, 2] },
    { at: 3, partition: [[1]], for: 2 },
    { at: 6, churn: "nodes", up: 4, down: 2, for: 12 },
    { at: 6, churn: "links", up: 2, down: 2, for: 12 },
  ]);
  const steps = [...simulateSteps(scenario)].slice(1);
  expect(steps.filter(({ pattern }) => pattern[2] || pattern[0]?.heard[0].includes(1))).toEqual([]);
  expect(steps.at(-1).pattern.map((part) => part?.heard[0])).toEqual([[3], [], undefined, [0]]);
});

test("a run whose nodes are all killed for good fails at once, though a churn goes on", async () => {
  const { scenario } = await load([
    { at: 3, kill: IDS },
    { at: 4, churn: "nodes", up: 2, down: 2 },
  ]);
  expect(() => [...simulateSteps(scenario)]).toThrow("every node is dead at step 3");
});

function randomFault(random) {
  const pick = (list) => list[random.below(list.length)];
  const [id, way, at] = [pick(IDS), pick(WAYS), 1 + random.below(STEPS)];
  const timed = { at, for: pick([undefined, 1, 3, 8, 15]) };
  const scope = pick([{}, { link: way }]);
  return pick([
    ...["kill", "pause", "silent", "stick"].map((kind) => ({ ...timed, [kind]: id })),
    ...["restart", "resume", "repair"].map((kind) => ({ at, [kind]: id })),
    { ...timed, bias: id, by: 1 },
    { ...timed, cut: way, oneWay: pick([true, false]) },
    { ...timed, partition: [[...new Set([id, pick(IDS)])]] },
    { at, ...pick([{ heal: "all" }, { heal: way }, { heal: way, oneWay: true }]) },
    { ...timed, ...scope, loss: pick([0, 0.1, 0.2, 0.3]) },
    { ...timed, ...scope, delay: pick([0, 3000, 4000]) },
  ]);
}

/** The rule, said plainly: a fault holds from its step until its own end, or until a later order ends it. */
function modelState(written, step) {
  const begun = written.filter(({ at }) => at <= step).sort((a, b) => a.at - b.at);
  const holding = (isMeant, isEnder = () => false, when = step, upTo = begun.length) =>
    begun
      .slice(0, upTo)
      .findLast(
        (fault, place, all) =>
          isMeant(fault) &&
          when < fault.at + (fault.for ?? Number.POSITIVE_INFINITY) &&
          !all.slice(place + 1).some(isEnder),
      );
  const names = (pair, [from, to], oneWay) =>
    `${pair}` === `${[from, to]}` || (!oneWay && `${pair}` === `${[to, from]}`);
  const killOf = (id, ...moment) =>
    holding(
      ({ kill }) => kill === id,
      ({ restart }) => restart === id,
      ...moment,
    );
  const nodes = IDS.map((id) => {
    const revives = (fault) => fault.restart === id && killOf(id, fault.at, begun.indexOf(fault));
    const pause = holding(
      (fault) => fault.pause === id,
      (fault) => fault.resume === id || revives(fault),
    );
    const sensor = holding(
      ({ silent, stick, bias }) => (silent ?? stick ?? bias) === id,
      ({ repair }) => repair === id,
    );
    const kind = ["silent", "stick", "bias"].find((name) => sensor?.[name]);
    return [killOf(id) ? "killed" : pause ? "paused" : "up", kind];
  });
  const links = WAYS.map((way) => {
    const cut = holding(
      (fault) =>
        names(fault.cut, way, fault.oneWay) ||
        fault.partition?.[0].includes(way[0]) !== fault.partition?.[0].includes(way[1]),
      ({ heal, oneWay }) => heal === "all" || names(heal, way, oneWay),
    );
    const setting = (key) => holding((fault) => key in fault && (!fault.link || names(fault.link, way)))?.[key] ?? 0;
    return [cut !== undefined, setting("loss"), setting("delay")];
  });
  return { nodes, links };
}

function scriptState({ nodes, sensors, links }) {
  return {
    nodes: IDS.map((id) => [nodes.status(id - 1), sensors.faultOf(id - 1)?.kind]),
    links: WAYS.map(([from, to]) => {
      const { cutOut = false, loss = 0, delayMs = 0 } = links.impairment(from - 1, to - 1) ?? {};
      return [cutOut, loss, delayMs];
    }),
  };
}

test("random scripts follow a plain model, whether their faults are in the file, live or stored", async () => {
  for (const seed of range(200)) {
    const random = new Random(seed);
    const scripted = range(12).map(() => randomFault(random));
    const live = range(8)
      .map(() => randomFault(random))
      .sort((a, b) => a.at - b.at);
    const { scenario } = await load(scripted);
    const asked = live.map((request) => parseLiveFault(request, request.at, scenario));
    const running = new FaultScript(scenario);
    const stored = new FaultScript(JSON.parse(JSON.stringify(withFaults(scenario, asked.flat()))));
    for (let step = 1; step <= STEPS; step++) {
      running.playUpTo(step);
      for (const faults of asked.filter(([{ at }]) => at === step)) running.add(faults);
      const expected = modelState([...scripted, ...live], step);
      for (const script of [running, stored]) {
        script.playUpTo(step);
        expect(scriptState(script), `seed ${seed}, step ${step}`).toEqual(expected);
      }
    }
  }
});

test("a delay within the deadline gets a warning, and one that can pass it or that ends a delay does not", async () => {
  const { warnings } = await load([
    { at: 1, delay: 1500, jitter: 500 },
    { at: 2, delay: 1500, jitter: 501 },
    { at: 3, delay: 0 },
  ]);
  expect(warnings).toEqual([expect.stringMatching(/faults\[1\].delay: .*2000 ms is within the deadline/)]);
});
