import {
  dualVector,
  isNonlinear,
  isReal,
  type Link,
  pairKey,
  Random,
  RandomPurpose,
  sensorSize,
} from "@dackf/estimation";
import { count, plural } from "@dackf/formats";
import type { Fault, Scenario } from "@dackf/protocol";
import { fail, namedSource, type Path, type Source } from "../files/source.ts";
import { LIMITS } from "../limits.ts";
import { checked } from "../schema/check.ts";
import { type FaultSpec, faultSchema } from "../schema/fault.ts";
import { shaped } from "./matrix-checks.ts";
import { NodeIndex } from "./node-index.ts";

/** Each kind of fault, and the other keys that go with it. */
const COMPANIONS = {
  kill: ["for"],
  restart: [],
  pause: ["for"],
  resume: [],
  cut: ["for", "oneWay"],
  heal: ["oneWay"],
  partition: ["for"],
  loss: ["for", "burst", "link"],
  delay: ["for", "jitter", "link"],
  silent: ["for"],
  stick: ["for"],
  bias: ["for", "by"],
  outliers: ["for", "share", "size"],
  repair: [],
  churn: ["for", "up", "down"],
} as const;
type Kind = keyof typeof COMPANIONS;
const KINDS = Object.keys(COMPANIONS) as Kind[];

type Network = Pick<Scenario, "system" | "nodes" | "links" | "seed" | "steps">;

/** Turns faults as they are written into one for each subject, in order of step. */
export function expandFaults(source: Source, specs: readonly FaultSpec[], network: Network): Fault[] {
  const expander = new FaultExpander(source, network);
  specs.forEach((spec, place) => {
    expander.add(spec, ["faults", place], place);
  });
  return expander.inOrder();
}

/** Reads a fault that is asked for during a run, written as in a topology file. It cannot start before `earliest`. */
export function parseLiveFault(request: object, earliest: number, network: Network): Fault[] {
  const source = namedSource("fault");
  const spec = checked(faultSchema, { at: earliest, ...request }, source);
  if (spec.at < earliest) fail(source, ["at"], `step ${spec.at} has already begun: the earliest is ${earliest}`);
  if (spec.at > network.steps) fail(source, ["at"], `the run ends at step ${network.steps}`);
  const expander = new FaultExpander(source, network);
  expander.add(spec, [], spec.at);
  return expander.inOrder();
}

class FaultExpander {
  private readonly faults: Fault[] = [];
  private readonly index: NodeIndex;
  private readonly linkKeys: Set<number>;

  constructor(
    private readonly source: Source,
    private readonly network: Network,
  ) {
    this.index = new NodeIndex(
      source,
      network.nodes.map(({ id }) => id),
    );
    this.linkKeys = new Set(network.links.map(([a, b]) => pairKey(a, b)));
  }

  inOrder(): Fault[] {
    return this.faults.filter(({ at }) => at <= this.network.steps).sort((a, b) => a.at - b.at);
  }

  /** `stream` tells one churn's random numbers from another's. */
  add(spec: FaultSpec, path: Path, stream: number): void {
    const kind = this.kindOf(spec, path);
    if (kind === "churn") {
      this.addChurn(spec, path, stream);
      return;
    }
    for (const fault of this.expand(kind, spec, path))
      this.faults.push(spec.for ? { ...fault, until: spec.at + spec.for } : fault);
  }

  private kindOf(spec: FaultSpec, path: Path): Kind {
    const [kind, second] = KINDS.filter((name) => spec[name] !== undefined);
    if (!kind) fail(this.source, path, `say what happens, with one of: ${KINDS.join(", ")}`);
    if (second)
      fail(this.source, [...path, second], `one entry holds one fault, but this has ${kind} too. Split it in two`);
    const allowed: readonly string[] = ["at", kind, ...COMPANIONS[kind]];
    const stray = Object.entries(spec).find(([key, value]) => value !== undefined && !allowed.includes(key));
    if (stray) fail(this.source, [...path, stray[0]], `this key does not go with ${kind}`);
    return kind;
  }

  private expand(kind: Exclude<Kind, "churn">, spec: FaultSpec, path: Path): Fault[] {
    const { at } = spec;
    const here = [...path, kind];
    const link = spec.link && { link: this.link(spec.link, [...path, "link"]) };
    switch (kind) {
      case "cut":
      case "heal": {
        const pair = spec[kind] as NonNullable<FaultSpec["heal"]>;
        return [
          pair === "all"
            ? { at, kind: "heal-all" }
            : { at, kind, link: this.link(pair, here), oneWay: spec.oneWay ?? false },
        ];
      }
      case "partition":
        return [{ at, kind, groups: this.groups(spec.partition ?? [], here) }];
      case "loss": {
        const { loss: rate = 0, burst = 0 } = spec;
        if (burst > 0 && burst * (1 - rate) < 1) {
          fail(
            this.source,
            [...path, "burst"],
            rate === 1
              ? "a total loss has no bursts"
              : `at this rate, outages last ${(1 / (1 - rate)).toPrecision(3)} steps by chance alone. Give a longer burst, or leave it out`,
          );
        }
        return [{ at, kind, rate, burst, ...link }];
      }
      case "delay":
        return [{ at, kind, ms: spec.delay ?? 0, jitterMs: spec.jitter ?? 0, ...link }];
      case "bias":
        return this.sensors(spec[kind], here).map((node) => ({ at, kind, node, by: this.bias(spec, node, path) }));
      case "outliers": {
        const { share = 0.05, size = 30 } = spec;
        return this.sensors(spec[kind], here).map((node) => ({ at, kind, node, share, size }));
      }
      case "silent":
      case "stick":
        return this.sensors(spec[kind], here).map((node) => ({ at, kind, node }));
      default:
        return this.nodes(spec[kind], here).map((node) => ({ at, kind, node }));
    }
  }

  private nodes(ids: FaultSpec["kill"], path: Path): number[] {
    return Array.isArray(ids)
      ? ids.map((id, place) => this.index.find(id, [...path, place]))
      : [this.index.find(ids ?? "", path)];
  }

  private sensors(ids: FaultSpec["kill"], path: Path): number[] {
    const nodes = this.nodes(ids, path);
    const lacking = nodes.find((node) => sensorSize(this.network.system, node) === 0);
    return lacking === undefined ? nodes : fail(this.source, path, `node ${this.index.ids[lacking]} has no sensor`);
  }

  private link(pair: NonNullable<FaultSpec["cut"]>, path: Path): Link {
    const link = this.index.findPair(pair, path);
    const [a, b] = link.map((node) => this.index.ids[node]);
    return this.linkKeys.has(pairKey(...link))
      ? link
      : fail(this.source, path, `there is no link between nodes ${a} and ${b}`);
  }

  private groups(given: NonNullable<FaultSpec["partition"]>, path: Path): number[][] {
    const groups = given.map((ids, place) => this.nodes(ids, [...path, place]));
    const seen = new Set<number>();
    for (const node of groups.flat()) {
      if (seen.has(node)) fail(this.source, path, `node ${this.index.ids[node]} is listed twice`);
      seen.add(node);
    }
    return groups;
  }

  private bias({ by }: FaultSpec, node: number, path: Path): number[] {
    if (!by) fail(this.source, [...path, "by"], "say by how much the readings are off");
    const size = sensorSize(this.network.system, node);
    const reason = `node ${this.index.ids[node]} reads ${plural(size, "component")}`;
    if (isNonlinear(this.network.system, node) && !isReal(by))
      fail(this.source, [...path, "by"], `node ${this.index.ids[node]} reads a real number, so its bias must be real`);
    return Array.from(dualVector(shaped(this.source, { value: by, path: [...path, "by"] }, size, 1, reason)));
  }

  /** Each node or link is up and down by turns, for geometric times. Its failures all end when the churn does. */
  private addChurn({ at, churn, up, down, for: duration }: FaultSpec, path: Path, stream: number): void {
    if (!up || !down)
      fail(
        this.source,
        [...path, up ? "down" : "up"],
        "churn needs up and down, which are the mean numbers of steps that a node or link works, and that it stays failed",
      );
    const { nodes, links, seed, steps } = this.network;
    const end = duration ? at + duration : steps + 1;
    const failures: ((step: number) => Fault)[] =
      churn === "nodes"
        ? nodes.map((_, node) => (step) => ({ at: step, kind: "kill", node }))
        : links.map((link) => (step) => ({ at: step, kind: "cut", link, oneWay: false }));
    failures.forEach((failure, subject) => {
      const random = new Random(seed, RandomPurpose.churn, stream, subject);
      const lasting = (mean: number) => 1 + Math.floor(Math.log(random.uniform()) / Math.log1p(-1 / mean));
      for (let step = at - 1 + lasting(up); step < Math.min(end, steps + 1); step += lasting(up)) {
        const fault = failure(step);
        step = Math.min(step + lasting(down), end);
        // Its end counts too.
        if (2 * this.faults.push({ ...fault, until: step }) > LIMITS.faults) {
          fail(
            this.source,
            path,
            `this churn makes more than the limit of ${count(LIMITS.faults)} faults. Raise up, or shorten it with for`,
          );
        }
      }
    });
  }
}
