import { test } from "vitest";
import { expectSafeUnder, plain } from "../support/optimal-projectile.ts";

test.each([
  ...plain.nodes.map((_, node) => ({ kind: "kill", node })),
  ...plain.links.map((link) => ({ kind: "cut", link, oneWay: false })),
  { kind: "loss", rate: 0.1, burst: 5 },
])("under %j, optimal weights are never 1.02 times worse than nearest-neighbour", expectSafeUnder);
