import type { Link } from "@dackf/estimation";
import type { Impairment } from "../wire/step-messages.ts";
import type { LinkFault } from "./fault.ts";

/** A setting for all links, and the links that have one of their own. */
class LinkSetting<Value> {
  private readonly own = new Map<number, Value>();

  constructor(public everywhere: Value) {}

  set(link: Link | undefined, value: Value): void {
    if (link) {
      this.own.set(directed(link[0], link[1]), value).set(directed(link[1], link[0]), value);
    } else {
      this.own.clear();
      this.everywhere = value;
    }
  }

  get(from: number, to: number): Value {
    return this.own.get(directed(from, to)) ?? this.everywhere;
  }
}

function directed(from: number, to: number): number {
  return from * 2 ** 24 + to;
}

/** What the faults so far have done to the links. */
export class LinkConditions {
  private readonly cuts = new Set<number>();
  private readonly losses = new LinkSetting({ rate: 0, burst: 0 });
  private readonly delays = new LinkSetting({ ms: 0, jitterMs: 0 });
  private touched = false;

  constructor(private readonly links: readonly Link[]) {}

  apply(fault: LinkFault): void {
    this.touched = true;
    switch (fault.kind) {
      case "cut":
      case "heal":
        this.setCut(fault.link, fault.kind === "cut", fault.oneWay);
        break;
      case "partition":
      case "reunite": {
        const groupOf = new Map(fault.groups.flatMap((group, number) => group.map((node) => [node, number])));
        for (const link of this.links) {
          if (groupOf.get(link[0]) !== groupOf.get(link[1])) this.setCut(link, fault.kind === "partition", false);
        }
        break;
      }
      case "heal-all":
        this.cuts.clear();
        break;
      case "loss":
        this.losses.set(fault.link, fault);
        break;
      case "delay":
        this.delays.set(fault.link, fault);
    }
  }

  /** The share of messages that are lost on a link with no setting of its own. */
  get generalLoss(): number {
    return this.losses.everywhere.rate;
  }

  /** The link as `node` sees it, or nothing if it is sound. */
  impairment(node: number, neighbour: number): Impairment | undefined {
    if (!this.touched) return undefined;
    const cutIn = this.cuts.has(directed(neighbour, node));
    const cutOut = this.cuts.has(directed(node, neighbour));
    const { rate, burst } = this.losses.get(node, neighbour);
    const { ms, jitterMs } = this.delays.get(node, neighbour);
    if (!cutIn && !cutOut && rate === 0 && ms + jitterMs === 0) return undefined;
    return { neighbour, cutIn, cutOut, loss: rate, burst, delayMs: ms, jitterMs };
  }

  private setCut([from, to]: Link, isCut: boolean, oneWay: boolean): void {
    for (const key of oneWay ? [directed(from, to)] : [directed(from, to), directed(to, from)]) {
      if (isCut) this.cuts.add(key);
      else this.cuts.delete(key);
    }
  }
}
