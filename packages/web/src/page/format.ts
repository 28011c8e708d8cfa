import { shortNumber } from "@dackf/formats/figures";
import type { Pair } from "../dashboard/messages.ts";
import { clipped } from "../words.ts";
import type { Picture } from "./feed.ts";

/** Of the errors on show. */
export function errorUnit({ overview, frame, request }: Picture): string | undefined {
  return frame.measure === "error" ? overview.components[request.component].unit : overview.innovationUnit;
}

export function complex(pair: Pair | undefined): string {
  return pair ? `${shortNumber(pair[0], 4)} ${pair[1] < 0 ? "−" : "+"} ${shortNumber(Math.abs(pair[1]), 4)}j` : "–";
}

export function chosenId({ overview, request }: Picture, length?: number): string {
  return clipped(overview.nodes[request.node].id, length);
}
