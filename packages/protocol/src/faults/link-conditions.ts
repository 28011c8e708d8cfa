import type { Link } from "@dackf/estimation";
import type { DelayFault, Fault, LinkFault, LossFault } from "../fault.ts";
import type { Impairment } from "../wire/step-messages.ts";
import { ActiveFaults } from "./active-faults.ts";

const EVERY_LINK = -1;
const NO_LOSS = { rate: 0, burst: 0 };
const NO_DELAY = { ms: 0, jitterMs: 0 };

function directed(from: number, to: number): number {
  return from * 2 ** 24 + to;
}

function undirected(link?: Link): number {
  return link ? directed(Math.min(link[0], link[1]), Math.max(link[0], link[1])) : EVERY_LINK;
}

function exceptions(holds: ActiveFaults<Fault & { link?: Link }>, ended: { link?: Link }): string | undefined {
  const isAnyOwn = !ended.link && [...holds.subjects()].some((link) => holds.latest(link, EVERY_LINK)?.link);
  return isAnyOwn ? "except on links with a setting of their own" : undefined;
}

/** What the faults so far have done to the links. */
export class LinkConditions {
  private readonly cuts = new ActiveFaults<Fault>();
  private readonly losses = new ActiveFaults<Fault & LossFault>();
  private readonly delays = new ActiveFaults<Fault & DelayFault>();
  private touched = false;

  constructor(private readonly links: readonly Link[]) {}

  apply(fault: Fault & LinkFault): void {
    this.touched = true;
    if (fault.kind === "loss") this.losses.add(undirected(fault.link), fault);
    else if (fault.kind === "delay") this.delays.add(undirected(fault.link), fault);
    else if (fault.kind === "heal-all") this.cuts.clearAll();
    else {
      for (const [from, to] of this.directionsOf(fault)) {
        if (fault.kind === "cut" || fault.kind === "partition") this.cuts.add(directed(from, to), fault);
        else this.cuts.clear(directed(from, to));
      }
    }
  }

  /** Ends one fault, and returns the change that this makes, if any. */
  end(fault: Fault & LinkFault, at: number): Fault | undefined {
    if (fault.kind === "loss") {
      if (!this.losses.release(undirected(fault.link), fault, EVERY_LINK)) return undefined;
      const { rate, burst } = this.lossOn(fault.link);
      return { at, kind: "loss", rate, burst, link: fault.link, remainder: exceptions(this.losses, fault) };
    }
    if (fault.kind === "delay") {
      if (!this.delays.release(undirected(fault.link), fault, EVERY_LINK)) return undefined;
      const { ms, jitterMs } = this.delayOn(fault.link);
      return { at, kind: "delay", ms, jitterMs, link: fault.link, remainder: exceptions(this.delays, fault) };
    }
    const directions = this.directionsOf(fault);
    const opened = directions.filter(([from, to]) => this.cuts.frees(directed(from, to), fault));
    if (opened.length === 0) return undefined;
    const isAnyStillCut = directions.some(([from, to]) => this.cuts.has(directed(from, to)));
    return "groups" in fault
      ? {
          at,
          kind: "reunite",
          groups: fault.groups,
          remainder: isAnyStillCut ? "except on links that are still cut" : undefined,
        }
      : { at, kind: "heal", link: opened[0], oneWay: opened.length === 1 };
  }

  get areUntouched(): boolean {
    return !this.touched;
  }

  /** The share of messages that are lost on a link with no setting of its own. */
  get generalLoss(): number {
    return this.lossOn().rate;
  }

  /** The link as `node` sees it, or nothing if it is sound. */
  impairment(node: number, neighbour: number): Impairment | undefined {
    if (!this.touched) return undefined;
    const cutIn = this.cuts.has(directed(neighbour, node));
    const cutOut = this.cuts.has(directed(node, neighbour));
    const { rate, burst } = this.lossOn([node, neighbour]);
    const { ms, jitterMs } = this.delayOn([node, neighbour]);
    if (!cutIn && !cutOut && rate === 0 && ms + jitterMs === 0) return undefined;
    return { neighbour, cutIn, cutOut, loss: rate, burst, delayMs: ms, jitterMs };
  }

  private lossOn(link?: Link): typeof NO_LOSS {
    return this.losses.latest(undirected(link), EVERY_LINK) ?? NO_LOSS;
  }

  private delayOn(link?: Link): typeof NO_DELAY {
    return this.delays.latest(undirected(link), EVERY_LINK) ?? NO_DELAY;
  }

  /** Each way across a link that a cut, a partition or their opposite is about. */
  private directionsOf(fault: LinkFault): Link[] {
    const bothWays = ([a, b]: Link): Link[] => [
      [a, b],
      [b, a],
    ];
    if ("oneWay" in fault) return fault.oneWay ? [fault.link] : bothWays(fault.link);
    if (!("groups" in fault)) return [];
    const groupOf = new Map(fault.groups.flatMap((group, number) => group.map((node) => [node, number])));
    return this.links.filter(([a, b]) => groupOf.get(a) !== groupOf.get(b)).flatMap(bothWays);
  }
}
