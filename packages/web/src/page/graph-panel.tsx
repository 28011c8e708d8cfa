import { shortNumber } from "@dackf/formats/figures";
import type { ComponentChildren } from "preact";
import type { Frame, NodeState, Pair } from "../dashboard/messages.ts";
import type { Commands } from "./commands.ts";
import { ARROWHEAD, DistrustMarks } from "./distrust-marks.tsx";
import type { Picture } from "./feed.ts";
import { clipped, errorUnit } from "./format.ts";
import type { useSize } from "./use-size.ts";

const MOST_LABELLED = 60;
/** While all is well, the colours run up to this many times the network's usual error. */
const COLOUR_SPAN = 2.2;
/** From cool to hot, and from dark to light, so that they read without telling red from green. */
const RAMP = [
  [59, 92, 196],
  [146, 74, 178],
  [221, 86, 116],
  [247, 148, 62],
  [247, 220, 64],
];
const ARROWS: Readonly<Record<string, number>> = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 };

function colourOf(share: number): string {
  const place = Math.max(0, Math.min(0.9999, share || 0)) * (RAMP.length - 1);
  const [from, to] = [RAMP[Math.floor(place)], RAMP[Math.floor(place) + 1]];
  return `rgb(${from.map((value, at) => Math.round(value + (to[at] - value) * (place % 1)))})`;
}

/** It follows errors that outgrow the usual range, so that the worst nodes still stand out. */
function colourRange({ errors, usualError }: Frame): [number, number] {
  const known = errors.filter((error) => error !== null);
  const usualTop = COLOUR_SPAN * usualError;
  const top = known.reduce((most, error) => Math.max(most, error), usualTop);
  return [Math.max(0, known.reduce((least, error) => Math.min(least, error), top) - usualTop), top];
}

/** What the nodes' colours stand for. */
export interface Shading {
  readonly label: string;
  readonly unit?: string;
  readonly values: readonly (number | null)[];
  /** The values of the coolest colour and of the hottest. */
  readonly range: Pair;
}

function errorShading(picture: Picture): Shading {
  const { frame } = picture;
  return { label: frame.measure, unit: errorUnit(picture), values: frame.errors, range: colourRange(frame) };
}

/** Each state has its own shape, since colour is taken by the error. */
function Glyph({
  state,
  radius,
  colour,
  isHollow,
}: {
  state: NodeState;
  radius: number;
  colour?: string;
  isHollow?: boolean;
}) {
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

export interface GraphProps {
  readonly picture: Picture;
  readonly chosen: number;
  readonly commands: Commands;
  /** Default: by the error. */
  readonly shading?: Shading;
  onChoose(node: number): void;
}

interface Props extends GraphProps {
  readonly title: string;
  readonly size: ReturnType<typeof useSize>;
  /** In pixels. */
  readonly places: readonly Pair[];
  readonly radius: number;
  /** What to write in each live node. */
  readonly letters?: readonly (string | undefined)[];
  /** Drawn under the graph, and over it. */
  readonly backdrop?: ComponentChildren;
  readonly overlay?: ComponentChildren;
  /** Stands beside the title. */
  readonly control?: ComponentChildren;
  /** Entries before the graph's own. */
  readonly legend?: ComponentChildren;
}

/** The radius of a node, and the room that it needs from the frame's edge and from other nodes. */
export function nodeRoom(count: number, width: number, height: number, largest = 14) {
  const radius = Math.max(2.5, Math.min(largest, 0.13 * Math.sqrt((width * height) / count)));
  const isLabelled = count <= MOST_LABELLED;
  return { radius, margin: radius + (isLabelled ? 18 : 8), gap: isLabelled ? 2 * radius + 16 : 3 * radius };
}

/** The nodes and links, to watch and to click, wherever a view has placed them. */
export function GraphPanel({
  picture,
  chosen,
  commands,
  onChoose,
  shading = errorShading(picture),
  title,
  size,
  places,
  radius,
  letters,
  backdrop,
  overlay,
  control,
  legend,
}: Props) {
  const { overview, frame } = picture;
  const { nodes, links } = overview;
  const { ref, width, height } = size;
  const sensorless = new Set(overview.sensorless);
  const canCut = commands.areAllowed && overview.reach === "neighbours";
  // Long ids would cover each other on a narrow screen.
  const hasRoom =
    nodes.length <= MOST_LABELLED &&
    nodes.reduce((total, { id }) => total + Math.min(id.length, 14), 0) < (width * height) / 1300;
  const [bottom, top] = shading.range;
  const onKeyDown = (event: KeyboardEvent) => {
    if (!ARROWS[event.key]) return;
    event.preventDefault();
    onChoose((chosen + ARROWS[event.key] + nodes.length) % nodes.length);
  };

  return (
    <section class="network" aria-labelledby="network-title">
      <h2 id="network-title">
        {title}{" "}
        <small>
          {picture.status.phase !== "ended" && "Click a node to see it."}
          {canCut && " A click on a link cuts it."}
        </small>
      </h2>
      {control}
      <div
        class="drawing"
        ref={ref}
        role="listbox"
        tabIndex={0}
        aria-label="Nodes. Use the arrow keys"
        aria-activedescendant={`node-${chosen}`}
        onKeyDown={onKeyDown}
      >
        <svg width={width} height={height} role="none" class={nodes.length > MOST_LABELLED ? "crowded" : undefined}>
          {backdrop}
          {links.map(([a, b], at) => {
            const state = frame.links[at];
            const d = `M${places[a]}L${places[b]}`;
            const toggle = () => commands.fault({ [state === "cut" ? "heal" : "cut"]: [nodes[a].id, nodes[b].id] });
            return (
              // biome-ignore lint/a11y/noStaticElementInteractions: the node's panel has a button for each link
              <g key={at} class={`link ${state}${canCut ? " clickable" : ""}`} onClick={canCut ? toggle : undefined}>
                <path class="target" d={d} />
                <path class="line" d={d} />
              </g>
            );
          })}
          <DistrustMarks distrust={frame.distrust} links={links} places={places} radius={radius} />
          {nodes.map(({ id }, node) => {
            const value = shading.values[node];
            return (
              <g
                key={node}
                id={`node-${node}`}
                class="node"
                role="option"
                aria-selected={node === chosen}
                aria-label={`Node ${id}, ${frame.states[node]}`}
                transform={`translate(${places[node]})`}
                onClick={() => onChoose(node)}
              >
                <title>{id}</title>
                <circle class="halo" r={radius + 4} />
                <Glyph
                  state={frame.states[node]}
                  radius={frame.states[node] === "live" ? radius : Math.max(radius, 6)}
                  colour={value === null ? undefined : colourOf((value - bottom) / (top - bottom))}
                  isHollow={sensorless.has(node)}
                />
                {frame.states[node] === "live" && radius >= 7 && letters?.[node] && (
                  <text class="letter">{letters[node]}</text>
                )}
              </g>
            );
          })}
          {nodes.map(
            ({ id }, node) =>
              (hasRoom || node === chosen) && (
                <text
                  key={node}
                  class="label"
                  x={Math.max(
                    4 * Math.min(id.length, 14),
                    Math.min(width - 4 * Math.min(id.length, 14), places[node][0]),
                  )}
                  y={Math.max(10, places[node][1] - radius - (node === chosen ? 8 : 4))}
                >
                  {clipped(id, 14)}
                </text>
              ),
          )}
          {overlay}
        </svg>
      </div>
      <ul class="legend">
        {legend}
        <li>
          {shading.label} {shortNumber(bottom, 2)}{" "}
          <span class="ramp" style={{ background: `linear-gradient(90deg, ${RAMP.map((rgb) => `rgb(${rgb})`)})` }} />{" "}
          {shortNumber(top, 2)} {shading.unit}
        </li>
        {overview.hasQuarantine && (
          <li>
            <svg width="20" height="10" viewBox="-20 -5 20 10" class="distrust" aria-hidden="true">
              <path d={`M-20 0H-4${ARROWHEAD}`} />
            </svg>
            distrusts
          </li>
        )}
        {sensorless.size > 0 && (
          <li>
            <svg width="16" height="16" viewBox="-8 -8 16 16" aria-hidden="true">
              <Glyph state="live" radius={6.5} isHollow />
            </svg>
            no sensor
          </li>
        )}
        {(["joining", "suspected", "dead", "paused"] as const)
          .filter((state) => state !== "paused" || frame.states.includes(state))
          .map((state) => (
            <li key={state}>
              <svg width="16" height="16" viewBox="-8 -8 16 16" aria-hidden="true">
                <Glyph state={state} radius={6.5} />
              </svg>
              {state}
            </li>
          ))}
        {Object.entries({ carrying: "messages", missing: "lost", cut: "cut", idle: "silent" }).map(([state, label]) => (
          <li key={state}>
            <svg width="20" height="8" class={`link ${state}`} aria-hidden="true">
              <path class="line" d="M0 4H20" />
            </svg>
            {label}
          </li>
        ))}
      </ul>
    </section>
  );
}
