import { InputError } from "@dackf/estimation";
import { defineTopology, loadTopology } from "@dackf/topology";
import { describe, expect, test } from "vitest";
import { put, scratch } from "../../../test/support/processes.ts";

const GOOD = `version: 1
model:
  type: linear
  F: [[1, 0.05], [0, 1]]
  Q: [[1, 0], [0, 1]]
  initial: { covariance: [[1, 0], [0, 1]] }
nodes:
  - { id: 1, H: [[1, 0]], R: 1 }
  - { id: 2, H: [[1, 0]], R: 1 }
  - { id: 3, H: [[1, 0]], R: 1 }
links: [[1, 2], [2, 3]]
`;
const swap = (from, to) => GOOD.replace(from, to);
const add = (lines) => `${GOOD}${lines}\n`;

async function refusal(text, others = {}) {
  const folder = scratch();
  for (const [name, contents] of Object.entries(others)) put(folder, name, contents);
  const error = await loadTopology(put(folder, "t.yaml", text)).then(
    () => "it was accepted",
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(InputError);
  return error.message.replaceAll(`${folder}/`, "");
}

describe("names the file, line and key of", () => {
  test.each([
    ["a ragged matrix", swap("[0, 1]]", "[0]]"), /^t.yaml:4: model.F\[2\]: .*ragged.*1×2.*1×1/],
    [
      "a matrix of the wrong shape",
      swap("H: [[1, 0]]", "H: [[1, 0, 0]]"),
      /^t.yaml:8: nodes\[1\].H: this is 1×3, but must be 1×2/,
    ],
    [
      "a scalar for a larger matrix",
      swap("Q: [[1, 0], [0, 1]]", "Q: 1"),
      /^t.yaml:5: model.Q: this is 1×1, but must be 2×2/,
    ],
    ["NaN", swap("0.05", ".nan"), /^t.yaml:4: model.F\[1\]\[2\]: NaN and infinity/],
    ["infinity as a word", swap("0.05", "Infinity"), /^t.yaml:4: .*NaN and infinity/],
    ["infinity by overflow", swap("0.05", '"1e999j"'), /^t.yaml:4: .*NaN and infinity/],
    [
      "an infinite setting",
      add("clock: { deadlineMs: .inf }"),
      /^t.yaml:12: clock.deadlineMs: this must be a finite number/,
    ],
    ["a decimal comma", swap("0.05", '"0,05"'), /^t.yaml:4: .*decimal point/],
    ["a misspelt key", swap("links", "lnks"), /^t.yaml:11: lnks: unknown key. Did you mean "links"\?/],
    [
      "a misspelt key that was required",
      swap("covariance", "covarience"),
      /^t.yaml:6: model.initial.covarience: .*"covariance"/,
    ],
    ["a key in the wrong case", swap("R: 1", "r: 1"), /^t.yaml:8: nodes\[1\].r: .*"R"/],
    [
      "a misspelt choice",
      add("filter: { weights: nearest-neighbor }"),
      /^t.yaml:12: filter.weights: .*"nearest-neighbour"/,
    ],
    ["a misspelt type", swap("linear", "liner"), /^t.yaml:3: model.type: .*"linear"/],
    ["a key given twice", add("links: []"), /^t.yaml:12: links: .*twice/],
    ["a missing matrix", swap(", R: 1", ""), /^t.yaml:8: nodes\[1\].R: node 1 has no R/],
    [
      "a covariance that is not Hermitian",
      swap("Q: [[1, 0], [0, 1]]", "Q: [[1, 0.1j], [0.1j, 1]]"),
      /^t.yaml:5: model.Q: .*Hermitian/,
    ],
    ["a complex variance", swap("R: 1", "R: 1+1j"), /^t.yaml:8: nodes\[1\].R: .*Hermitian/],
    ["a negative variance", swap("R: 1", "R: -1"), /^t.yaml:8: .*negative/],
    [
      "an indefinite covariance",
      swap("Q: [[1, 0], [0, 1]]", "Q: [[1, 2], [2, 1]]"),
      /^t.yaml:5: model.Q: .*semi-definite/,
    ],
    [
      "a pseudovariance above its variance",
      swap("R: 1", "R: 1, U: 1.2"),
      /^t.yaml:8: nodes\[1\].U: .*1\.2.*variance is 1/,
    ],
    ["the same in tiny units", swap("R: 1", "R: 1e-20, U: 1.2e-20"), /^t.yaml:8: nodes\[1\].U: /],
    [
      "correlations that are impossible together",
      add(
        "correlations:\n  - { between: [1, 2], R: -0.9 }\n  - { between: [1, 3], R: -0.9 }\n  - { between: [2, 3], R: -0.9 }",
      ),
      /^t.yaml:15: correlations\[3\]: .*nodes 1, 2, 3/,
    ],
    [
      "a correlation given both ways",
      add("correlations:\n  - { between: [1, 2], R: 0.1 }\n  - { between: [2, 1], R: 0.2 }"),
      /^t.yaml:14: .*twice/,
    ],
    [
      "a change that makes the noise impossible",
      add("correlations: [{ between: [1, 2], R: 0.9 }]\nchanges: [{ at: 5, nodes: [{ id: 1, R: 0.1 }] }]"),
      /^t.yaml:12: .*from step 5/,
    ],
    [
      "a change of a sensor's size",
      add("changes: [{ at: 5, nodes: [{ id: 1, H: [[1, 0], [0, 1]] }] }]"),
      /^t.yaml:12: changes\[1\].nodes\[1\].H: this is 2×2, but must be 1×2/,
    ],
    ["a duplicate id", swap("id: 2", 'id: "1"'), /^t.yaml:9: nodes\[2\].id: duplicate id "1"/],
    ["a link to an unknown node", swap("[2, 3]", "[2, 9]"), /^t.yaml:11: links\[2\]\[2\]: there is no node "9"/],
    ["a link from a node to itself", swap("[2, 3]", "[2, 2]"), /^t.yaml:11: links\[2\]: both ends/],
    [
      "a correlation with an unknown node",
      add("correlations: [{ between: [1, 9], R: 0.1 }]"),
      /^t.yaml:12: correlations\[1\].between\[2\]: there is no node "9"/,
    ],
    [
      "a singular noise under the information form",
      `${swap("R: 1", "R: 1, U: 1")}filter: { algorithm: d-ackf-information }`,
      /^t.yaml:12: filter.algorithm: .*node 1 is singular. Use d-ackf/,
    ],
    [
      "a cut of a link that is not there",
      add("faults: [{ at: 2, cut: [1, 3] }]"),
      /^t.yaml:12: faults\[1\].cut: there is no link/,
    ],
    [
      "two faults in one entry",
      add("faults: [{ at: 2, kill: 1, restart: 2 }]"),
      /^t.yaml:12: faults\[1\].restart: .*Split/,
    ],
    [
      "a key of another fault",
      add("faults: [{ at: 2, kill: 1, burst: 2 }]"),
      /^t.yaml:12: faults\[1\].burst: .*does not go with kill/,
    ],
    ["broken YAML", swap("[[1, 2], [2, 3]]", "[[1, 2], [2, 3]"), /^t.yaml:1\d: this is not valid YAML/],
    ["a later version", swap("version: 1", "version: 2"), /^t.yaml:1: version: this release reads version 1/],
    ["an empty file", "# nothing\n", /^t.yaml:1: the file is empty/],
    ["a second document", `${GOOD}---\n${GOOD}`, /^t.yaml:12: a second document/],
  ])("%s", async (_, text, message) => {
    expect(await refusal(text)).toMatch(message);
  });

  test("a reading for an unknown node", async () => {
    const readings = "step,node,component,re,im\n1,1,1,0,0\n1,9,1,0,0\n";
    expect(await refusal(add("observations: { file: r.csv }"), { "r.csv": readings })).toMatch(
      /^r.csv:3: node: there is no node "9"/,
    );
  });
});

describe("refuses at once", () => {
  const short = "model: { type: random-walk, noise: { variance: 1 } }\nsensors: { R: 1 }\n";
  const laughs = [..."bcdefghijk"].map((name, at) => `${name}: &${name} [${Array(10).fill(`*${"abcdefghij"[at]}`)}]`);
  test.each([
    ["a huge file", `# ${"x".repeat(17 * 2 ** 20)}`, /limit is 16 MiB/],
    ["deep nesting", `model: ${"[".repeat(100_000)}`, /limit of 32 deep/],
    ["an alias that holds itself", "model: &a [*a]", /limit of 32 deep/],
    ["aliases that multiply", `a: &a [1, 1]\n${laughs.join("\n")}`, /aliases expanded.*limit/],
    [
      "a huge state",
      `model: { type: ar, coefficients: [${Array(65).fill(0)}], noise: { variance: 1 } }`,
      /65 components.*limit is 64/,
    ],
    ["too many nodes", `${short}network: { type: ring, count: 1000000000 }`, /network.count: the limit is 100,000/],
    ["too many links", `${short}network: { type: complete, count: 100000 }`, /limit of 1,000,000 links/],
    ["too large a neighbourhood", `${short}network: { type: star, count: 2000 }`, /node 1 would take 2,000 readings/],
    [
      "endless churn",
      `${short}steps: 100000000\nnetwork: { type: ring, count: 9 }\nfaults: [{ at: 1, churn: nodes, up: 2, down: 2 }]`,
      /limit of 1,000,000 faults/,
    ],
  ])("%s", async (_, text, message) => {
    expect(await refusal(text)).toMatch(message);
  });
});

test.each([
  [{ network: { type: "small-world", count: 9, neighbours: 3 } }, "neighbours: this must be a multiple of 2"],
  [{ observations: { file: "r.csv", every: true } }, "every: write a time such as"],
  [{ observations: { file: "r.csv", valid: [1] } }, "valid: give the lowest and the highest"],
  [{ model: { type: "three-phase", harmonics: 5 } }, "harmonics: this must be a map"],
])("%j is refused in our words, and not the schema library's", async (more, message) => {
  const model = { type: "random-walk", noise: { variance: 1 } };
  await expect(defineTopology({ model, ...more })).rejects.toThrow(message);
});
