import { uncachedString } from "@dackf/formats";
import { type StepStory, squaredError } from "@dackf/protocol";

const milliseconds = (ms: number) => Math.round(ms * 1000) / 1000;

function pairs(dual: ArrayLike<number>, missing?: readonly number[]): string {
  let text = "";
  for (let at = 0; at < dual.length; at += 2)
    text += `${at > 0 ? "," : ""}${missing?.includes(at / 2) ? '"missing"' : `[${uncachedString(dual[at])},${uncachedString(dual[at + 1])}]`}`;
  return `[${text}]`;
}

/**
 * Writes a node's `step` lines as pino would, at half the cost. They are nearly all that a node logs.
 * Every number is finite, since a node stops at an overflow before it logs.
 */
export class StepLines {
  private readonly quotedIds: ReadonlyMap<number, string>;
  private readonly origin: string;

  constructor(node: number, ids: ReadonlyMap<number, string>) {
    this.quotedIds = new Map([...ids].map(([member, id]) => [member, JSON.stringify(id)]));
    this.origin = `"pid":${process.pid},"node":${this.quotedIds.get(node)}`;
  }

  of(story: StepStory): string {
    const { step, tick, joining, alarm, heard, weights = [], weighted = [], local, notes, estimate } = story;
    // A central filter has no phases.
    const gather = heard[0] ?? [];
    let line = `{"level":30,"time":${Date.now()},${this.origin},"event":"step","step":${step}`;
    if (joining) line += ',"joining":true';
    if (alarm) line += `,"alarm":${alarm}`;
    line += `,"reading":${pairs(tick.values, tick.missing)},"heard":{"gather":${this.names(gather)},"rounds":[`;
    for (let round = 1; round < heard.length; round++) line += `${round > 1 ? "," : ""}${this.names(heard[round])}`;
    line += ']},"weights":{';
    for (let at = 0; at < weighted.length; at++)
      line += `${at > 0 ? "," : ""}${this.quotedIds.get(weighted[at])}:${weights[at]}`;
    line += local && !joining ? `},"local":${pairs(local)}` : "}";
    if (notes) line += `,"notes":${JSON.stringify(notes)}`;
    line += `,"estimate":${pairs(estimate)}`;
    if (tick.truth.length > 0) {
      for (let at = 0; at < Math.min(tick.truth.length, estimate.length) / 2; at++)
        line += `${at > 0 ? "," : ',"error":['}${uncachedString(Math.sqrt(squaredError(tick.truth, estimate, at)))}`;
      line += "]";
    }
    const message = `step ${step}: ${joining ? "joining, " : ""}heard ${gather.length} of ${this.quotedIds.size - 1}`;
    return `${line},"gatherMs":${milliseconds(story.gatherMs)},"diffuseMs":${milliseconds(story.diffuseMs)},"msg":"${message}"}\n`;
  }

  private names(nodes: readonly number[]): string {
    let text = "";
    for (let at = 0; at < nodes.length; at++) text += `${at > 0 ? "," : ""}${this.quotedIds.get(nodes[at])}`;
    return `[${text}]`;
  }
}
