import type { ComponentChildren } from "preact";
import { useRef } from "preact/hooks";
import { type Box, fittedTo, type Pair } from "../map/geometry.ts";
import { dotsAt, lineThrough } from "./paths.ts";
import { BOTTOM, GridLines, labelRoom, tickLabel, ticks } from "./ticks.tsx";

/** In pixels. Browsers misdraw a path that reaches much further. */
const FURTHEST = 1e6;

/** A stretch of the plane in a drawing, with one scale for both axes, and room for their labels. */
export class Plane {
  /** What is in sight. */
  readonly view: Box;
  readonly left: number;
  readonly inner: number;
  readonly tall: number;
  /** Pixels to a unit. */
  readonly scale: number;

  /** It shows at least the box, with a margin of so many pixels. */
  constructor(box: Box, width: number, height: number, margin = 0) {
    this.left = labelRoom(box.middle[1], Math.max(...box.reach) || 1);
    [this.inner, this.tall] = [Math.max(1, width - this.left), Math.max(1, height - BOTTOM)];
    const [across, up] = [this.inner, this.tall].map((pixels) => Math.max(1, pixels - 2 * margin));
    this.scale = up / 2 / fittedTo(box, across, up).reach[1];
    this.view = { middle: box.middle, reach: [this.inner / 2 / this.scale, this.tall / 2 / this.scale] };
  }

  pixel([x, y]: Pair): Pair {
    const [dx, dy] = [(x - this.view.middle[0]) * this.scale, (y - this.view.middle[1]) * this.scale];
    const shrink = Math.min(1, FURTHEST / Math.hypot(dx, dy));
    return [this.left + this.inner / 2 + shrink * dx, this.tall / 2 - shrink * dy];
  }

  /** The nearest pixel that is at least `margin` inside the frame. */
  confine([x, y]: Pair, margin: number): [number, number] {
    return [
      Math.max(this.left + margin, Math.min(this.left + this.inner - margin, x)),
      Math.max(margin, Math.min(this.tall - margin, y)),
    ];
  }

  line(points: readonly (Pair | null)[]): string {
    return lineThrough(points.map((point) => point && this.pixel(point)));
  }

  dots(points: readonly (Pair | null)[]): string {
    return dotsAt(points.map((point) => point && this.pixel(point)));
  }

  cross(point: Pair): string {
    return `${this.line([point])}m-9 0h18m-9 -9v18`;
  }
}

/** Keeps a view's scale until that is clearly wrong, so that it does not pump. */
export function useSteadyReach(needed: number): number {
  const held = useRef(0);
  if (needed > held.current || needed < held.current / 2) held.current = 1.1 * needed;
  return held.current;
}

export function Axes({ plane }: { plane: Plane }) {
  const { view, inner, tall } = plane;
  const reach = Math.min(...view.reach);
  const px = (x: number) => plane.pixel([x, view.middle[1]])[0];
  const py = (y: number) => plane.pixel([view.middle[0], y])[1];
  const across = ticks(view.middle[0], view.reach[0], Math.ceil(inner / 70));
  const up = ticks(view.middle[1], view.reach[1], Math.max(6, Math.ceil(tall / 70)));
  return <GridLines frame={plane} across={across.map((x) => [px(x), tickLabel(x, reach)])} {...{ up, reach, py }} />;
}

/** Keeps what is drawn off the axes' labels. */
export function Clipped({ plane: { left, inner, tall }, children }: { plane: Plane; children: ComponentChildren }) {
  return (
    <svg class="clipped" x={left} width={inner} height={tall} viewBox={`${left} 0 ${inner} ${tall}`} aria-hidden="true">
      {children}
    </svg>
  );
}
