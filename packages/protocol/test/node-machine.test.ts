// Transcripts of the middle node of the line 0 – 1 – 2, with every delivery spelt out. T is 100 ms.
import { NodeMachine, nodeSetups } from "@dackf/protocol";
import { defineTopology } from "@dackf/topology";
import { expect, test } from "vitest";

async function middleNode(rounds = 1) {
  const { scenario } = await defineTopology({
    model: { type: "linear", F: 0.5, Q: 1, initial: { mean: 8, covariance: 1 } },
    network: { type: "line", count: 3 },
    sensors: { H: 1, R: 1 },
    clock: { deadlineMs: 100 },
    filter: { rounds },
  });
  const machine = new NodeMachine(nodeSetups(scenario, "run")(1));
  const node = { machine, nowMs: 0, story: undefined, report: undefined, sent: [] };
  const tell = (event) =>
    machine.handle(event, node.nowMs).flatMap((effect) => {
      if (effect.type === "reject") return `reject ${effect.neighbour}: ${effect.reason}`;
      if (effect.type === "send") return node.sent.push(effect) && `${effect.message.type} → ${effect.to}`;
      if (effect.note?.event === "step") node.story = effect.note;
      else if (effect.note) return `${effect.note.event} ${effect.note.neighbour}`;
      if (effect.message?.type !== "report") return [];
      node.report = effect.message;
      return "report";
    });
  const from = (neighbour, message) => tell({ type: "message", from: neighbour, message: { alarm: 0, ...message } });
  for (const neighbour of [0, 2]) tell({ type: "link", neighbour, up: true });
  return Object.assign(node, {
    tick: (step, more) =>
      tell({
        type: "tick",
        tick: {
          step,
          confirmed: step - 1,
          values: [0, 0],
          missing: [0],
          truth: [],
          absent: [],
          impairments: [],
          ...more,
        },
      }),
    gather: (neighbour, step, more) =>
      from(neighbour, { type: "gather", step, known: step - 1, values: [0, 0], missing: [0], ...more }),
    estimate: (neighbour, step, more) =>
      from(neighbour, {
        type: "estimate",
        step,
        round: 1,
        heardCount: 2,
        estimate: [0, 0],
        covariance: [],
        traces: [],
        ...more,
      }),
    link: (neighbour, up) => tell({ type: "link", neighbour, up }),
    wait() {
      node.nowMs = machine.wakeAtMs;
      return tell({ type: "timer" });
    },
  });
}

const GATHER = ["gather → 0", "gather → 2"];
const DIFFUSE = ["estimate → 0", "estimate → 2"];
const ALONE = { absent: [0, 2] };

test("a phase ends when every neighbour has spoken, and a message that comes before its tick is kept", async () => {
  const node = await middleNode();
  expect(node.gather(0, 1)).toEqual([]);
  expect(node.tick(1)).toEqual(GATHER);
  expect(node.estimate(0, 1)).toEqual([]);
  expect(node.gather(2, 1)).toEqual(DIFFUSE);
  expect(node.estimate(2, 1)).toEqual(["report"]);
  expect(node.story).toMatchObject({
    weights: [2 / 7, 3 / 7, 2 / 7],
    local: Float64Array.of(4, 0),
    estimate: [12 / 7, 0],
  });
  expect(node.tick(1)).toEqual(["report"]);
});

test("deadlines count from the tick; a suspect is not waited for again, until any message of its comes", async () => {
  const node = await middleNode(2);
  node.tick(1);
  node.gather(0, 1);
  expect([node.wait(), node.nowMs]).toEqual([["suspected 2", ...DIFFUSE], 100]);
  node.estimate(0, 1);
  expect([node.wait(), node.nowMs]).toEqual([["suspected 0", "report"], 300]);

  expect(node.tick(2)).toEqual([...GATHER, ...DIFFUSE, ...DIFFUSE, "report"]);
  expect(node.gather(2, 1)).toEqual(["trusted 2", "late 2"]);
  expect(node.tick(3)).toEqual(GATHER);
  expect(node.link(2, false)).toEqual([...DIFFUSE.slice(0, 1), ...DIFFUSE.slice(0, 1), "report"]);
  expect(node.report.late).toBe(1);
});

test("once a step is over, a message that it had is no news, and one that it lacked is late", async () => {
  const node = await middleNode();
  node.tick(1);
  node.gather(0, 1);
  node.estimate(0, 1);
  expect(node.wait()).toEqual(["suspected 2", ...DIFFUSE, "report"]);
  expect(node.machine.wakeAtMs).toBeUndefined();
  expect(node.estimate(0, 1)).toEqual([]);
  expect(node.estimate(2, 1)).toEqual(["trusted 2", "late 2"]);
  expect(node.link(2, true)).toEqual(["gather → 2", "estimate → 2"]);
});

test("messages that came early for a step that the node sat out do not count in a later one", async () => {
  const node = await middleNode();
  node.gather(0, 1);
  node.estimate(0, 1);
  node.gather(2, 2);
  node.tick(2, { confirmed: 0 });
  expect(node.gather(0, 2)).toEqual(DIFFUSE);
  node.gather(0, 3);
  expect(node.estimate(2, 2)).toEqual([]);
  expect(node.estimate(0, 2)).toEqual(["report"]);
  node.tick(3);
  expect(node.gather(2, 3)).toEqual(DIFFUSE);
  expect(node.estimate(2, 3)).toEqual([]);
});

test("a link that comes up during a step gets what it missed", async () => {
  const node = await middleNode();
  node.link(2, false);
  expect(node.tick(1)).toEqual(["gather → 0"]);
  expect(node.link(2, true)).toEqual(["gather → 2"]);
});

test("scripted faults cost no wait and cause no suspicion", async () => {
  const node = await middleNode();
  const sound = { cutIn: false, cutOut: false, loss: 0, burst: 0, delayMs: 0, jitterMs: 0 };
  const impairments = [
    { ...sound, neighbour: 0, cutIn: true },
    { ...sound, neighbour: 2, delayMs: 101 },
  ];
  expect(node.tick(1, { impairments })).toEqual(["link-cut 0", "gather → 0", "estimate → 0", "report"]);
  expect(node.report).toMatchObject({
    late: 2,
    messages: 2,
    traces: [
      {
        node: 1,
        missed: [
          [0, 2],
          [0, 2],
        ],
      },
    ],
  });
});

test("a joining neighbour counts in n_k, gets M, and is left out of the combination", async () => {
  const node = await middleNode();
  node.tick(1, ALONE);
  node.tick(2);
  node.gather(0, 2);
  node.gather(2, 2, { known: 0 });
  expect(node.sent.slice(-2).map(({ message }) => [message.heardCount, message.covariance.length])).toEqual([
    [3, 0],
    [3, 4],
  ]);
  node.estimate(2, 2, { estimate: [] });
  node.estimate(0, 2);
  expect(node.story).toMatchObject({ weighted: [0, 1], weights: [2 / 5, 3 / 5] });
});

test("a joining node sends no estimate, and adopts the means from the last round in which it heard any", async () => {
  const node = await middleNode(2);
  node.tick(5);
  node.gather(0, 5);
  node.gather(2, 5);
  expect(node.sent.at(-1).message.estimate).toEqual([]);
  node.estimate(0, 5, { estimate: [1, 2], covariance: [1, 0, 0, 1] });
  node.estimate(2, 5, { estimate: [3, 6], covariance: [7, 0, 0, 7], heardCount: 1 });
  node.wait();
  expect(node.story).toMatchObject({ joining: true, estimate: [2, 4] });
  expect(node.machine.runner.belief.covariance[0]).toBeCloseTo(4, 12);
});

test("a joining node that hears nobody predicts what the record says it last knew", async () => {
  const node = await middleNode();
  node.tick(1, { ...ALONE, values: [4, 0], missing: [] });
  node.tick(2, { ...ALONE, values: [1000, 0], missing: [] });
  // The clock never got the report of step 2.
  node.tick(4, { ...ALONE, confirmed: 1 });
  expect(node.story).toMatchObject({ joining: true, estimate: [4 / 2 ** 3, 0] });
});

test("it passes on what its neighbours said they missed, and what they passed on", async () => {
  const node = await middleNode();
  const traces = [
    { node: 0, known: 0, missed: [[7]] },
    { node: 7, known: 0, missed: [[9]] },
  ];
  node.tick(1, { absent: [2] });
  node.gather(0, 1);
  node.estimate(0, 1, { traces });
  expect(node.report.traces).toEqual(expect.arrayContaining(traces));
});

test.each([
  [(node) => node.gather(0, 1, { values: [1] }), /reading has 1 numbers, not 2/],
  [(node) => node.gather(0, 1, { missing: [5] }), /component that the sensor lacks/],
  [(node) => node.gather(0, 1, { values: [1e200, 0] }), /out of range/],
  [(node) => node.gather(0, 150), /far in the future/],
  [(node) => node.gather(0, 201), /outside the run/],
  [(node) => node.estimate(0, 1, { round: 2 }), /no round 2/],
  [(node) => node.estimate(0, 1, { covariance: [1] }), /M has 1 numbers/],
  [(node) => node.estimate(0, 1, { heardCount: 0 }), /heard 0/],
])("a bad message costs its sender the link: %#", async (send, reason) => {
  const node = await middleNode();
  node.tick(1);
  expect(send(node)).toEqual([expect.stringMatching(reason)]);
});
