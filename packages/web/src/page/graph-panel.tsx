import type { ComponentChildren } from "preact";
import type { Pair } from "../dashboard/messages.ts";
import { clipped } from "../words.ts";
import type { Commands } from "./commands.ts";
import { DistrustMarks } from "./distrust-marks.tsx";
import type { Picture } from "./feed.ts";
import { Glyph, GraphKeys } from "./graph-keys.tsx";
import { colourOf, errorShading, type Shading } from "./shading.ts";
import type { useSize } from "./use-size.ts";

const MOST_LABELLED = 60;
const ARROWS: Readonly<Record<string, number>> = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 };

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
    nodes.reduce((total, { id }) => total + clipped(id).length, 0) < (width * height) / 1300;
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
          {picture.status.phase !== "ended" && "Click a node to see its details."}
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
          {nodes.map(({ id }, node) => (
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
                colour={colourOf(shading, node)}
                isHollow={sensorless.has(node)}
              />
              {frame.states[node] === "live" && radius >= 7 && letters?.[node] && (
                <text class="letter">{letters[node]}</text>
              )}
            </g>
          ))}
          {nodes.map(
            ({ id }, node) =>
              (hasRoom || node === chosen) && (
                <text
                  key={node}
                  class="label"
                  x={Math.max(4 * clipped(id).length, Math.min(width - 4 * clipped(id).length, places[node][0]))}
                  y={Math.max(10, places[node][1] - radius - (node === chosen ? 8 : 4))}
                >
                  {clipped(id)}
                </text>
              ),
          )}
          {overlay}
        </svg>
      </div>
      <ul class="legend">
        {legend}
        <GraphKeys picture={picture} shading={shading} />
      </ul>
    </section>
  );
}
