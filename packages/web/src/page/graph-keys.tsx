import { shortNumber } from "@dackf/formats/figures";
import type { NodeState } from "../dashboard/messages.ts";
import { ARROWHEAD } from "./distrust-marks.tsx";
import type { Picture } from "./feed.ts";
import { RAMP_GRADIENT, type Shading } from "./shading.ts";

const LINK_LABELS = { carrying: "messages", missing: "lost", cut: "cut", idle: "silent" };

interface GlyphProps {
  readonly state: NodeState;
  readonly radius: number;
  readonly colour?: string;
  readonly isHollow?: boolean;
}

/** Each state has its own shape, since colour is taken by the error. */
export function Glyph({ state, radius, colour, isHollow }: GlyphProps) {
  const arm = 0.5 * radius;
  const marks: Partial<Record<NodeState, string>> = {
    dead: `M${-arm} ${-arm}L${arm} ${arm}M${-arm} ${arm}L${arm} ${-arm}`,
    paused: `M${-arm / 2} ${-arm}V${arm}M${arm / 2} ${-arm}V${arm}`,
    suspected: `M0 ${-arm * 1.1}V${arm * 0.2}M0 ${arm}v0.1`,
    joining: `M0 ${-arm}V${arm}M${-arm} 0H${arm}`,
  };
  return (
    <g class={`glyph ${state}`}>
      <circle r={radius} style={state === "live" && colour ? { fill: colour } : undefined} />
      {isHollow && state === "live" && <circle class="hole" r={0.55 * radius} />}
      {marks[state] && <path d={marks[state]} />}
    </g>
  );
}

function GlyphKey({ label, ...glyph }: Omit<GlyphProps, "radius"> & { label: string }) {
  return (
    <li>
      <svg width="16" height="16" viewBox="-8 -8 16 16" aria-hidden="true">
        <Glyph {...glyph} radius={6.5} />
      </svg>
      {label}
    </li>
  );
}

/** The legend's entries for the nodes and links. */
export function GraphKeys({ picture: { overview, frame }, shading }: { picture: Picture; shading: Shading }) {
  const [bottom, top] = shading.range.map((value) => shortNumber(value, 2));
  return (
    <>
      <li>
        {shading.label} {bottom} <span class="ramp" style={{ background: RAMP_GRADIENT }} /> {top} {shading.unit}
      </li>
      {overview.hasQuarantine && (
        <li>
          <svg width="20" height="10" viewBox="-20 -5 20 10" class="distrust" aria-hidden="true">
            <path d={`M-20 0H-4${ARROWHEAD}`} />
          </svg>
          distrusts
        </li>
      )}
      {overview.sensorless.length > 0 && <GlyphKey label="no sensor" state="live" isHollow />}
      {(["joining", "suspected", "dead", "paused"] as const)
        .filter((state) => state !== "paused" || frame.states.includes(state))
        .map((state) => (
          <GlyphKey key={state} label={state} state={state} />
        ))}
      {Object.entries(LINK_LABELS).map(([state, label]) => (
        <li key={state}>
          <svg width="20" height="8" class={`link ${state}`} aria-hidden="true">
            <path class="line" d="M0 4H20" />
          </svg>
          {label}
        </li>
      ))}
    </>
  );
}
