import { shortNumber } from "@dackf/formats/figures";
import { Fragment } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { NodeDetail, Pair } from "../dashboard/messages.ts";
import { clipped, sensorName } from "../words.ts";
import type { Commands } from "./commands.ts";
import type { Picture } from "./feed.ts";
import { complex } from "./format.ts";
import { GridFacts } from "./grid-facts.tsx";
import { SensorControls } from "./sensor-controls.tsx";

interface Props {
  readonly picture: Picture;
  readonly commands: Commands;
  onChoose(node: number): void;
}

const REMEDIES = { live: "kill", joining: "kill", suspected: "restart", dead: "restart", paused: "resume" } as const;
const SENSOR_FAULTS: Readonly<Record<string, string>> = {
  silent: "silent",
  stick: "stuck",
  bias: "biased",
  outliers: "spiking",
};

function Log({ lines }: { lines: NodeDetail["log"] }) {
  const ref = useRef<HTMLDivElement>(null);
  const isFollowing = useRef(true);
  useLayoutEffect(() => {
    if (ref.current && isFollowing.current) ref.current.scrollTop = ref.current.scrollHeight;
  }, [lines]);
  const onScroll = () => {
    if (ref.current)
      isFollowing.current = ref.current.scrollHeight - ref.current.scrollTop - ref.current.clientHeight < 24;
  };
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must reach it
    <div class="log" role="log" aria-live="off" aria-label="The node's log" tabIndex={0} ref={ref} onScroll={onScroll}>
      {lines.length === 0 && <div>No lines to show.</div>}
      {lines.map(({ time, isWarning, text }, at) => (
        <div key={at} class={isWarning ? "warning" : undefined}>
          <time>{new Date(time).toTimeString().slice(0, 8)}</time> {text}
        </div>
      ))}
    </div>
  );
}

export function NodePanel({ picture: { overview, frame, map, grid, detail, status }, commands, onChoose }: Props) {
  const { node, gatherMs, diffuseMs, sensorFault, notes = [] } = detail;
  const { isOfThePaper } = overview;
  const { id } = overview.nodes[node];
  const state = frame.states[node];
  const action = REMEDIES[state];
  const error = frame.errors[node];
  const weights = new Map(detail.weights);
  const neighbours = (overview.reach === "neighbours" ? overview.links : []).flatMap((link, at) =>
    link.includes(node) ? [{ other: link[0] + link[1] - node, isCut: frame.links[at] === "cut" }] : [],
  );
  const hasSensor = !overview.sensorless.includes(node);
  const sighting = map?.sightings[node];
  const hasControls = status.phase !== "stored";
  const shown = (pair?: Pair) =>
    pair && frame.realSeries ? shortNumber(pair[0], Math.abs(pair[0]) < 1e4 ? 5 : 9) : complex(pair);
  const weightCells = (member: number) => {
    if (!isOfThePaper) return null;
    const weight = weights.get(member);
    return (
      <>
        <td class="weight">{weight === undefined ? "–" : weight.toFixed(3)}</td>
        <td class="bar">
          {weight !== undefined && <span style={{ width: `${100 * Math.min(1, Math.abs(weight))}%` }} />}
        </td>
      </>
    );
  };
  const times = (gather: number, diffuse: number) =>
    (isOfThePaper ? [gather, diffuse] : [gather + diffuse]).map((ms) => `${ms.toFixed(1)} ms`).join(", ");

  return (
    <section class="panel" aria-labelledby="panel-title">
      <h2 id="panel-title">
        <span class="name">Node {id}</span> <span class={`state ${state}`}>{state}</span>
      </h2>
      {hasControls && (
        <button
          type="button"
          class={action === "kill" ? "danger" : "remedy"}
          disabled={!commands.areAllowed}
          onClick={() => commands.fault({ [action]: id })}
        >
          {action[0].toUpperCase() + action.slice(1)} node {clipped(id, 20)}
        </button>
      )}
      {hasControls && hasSensor && <SensorControls id={id} detail={detail} commands={commands} />}
      <dl>
        {state !== "live" && detail.step !== undefined && (
          <>
            <dt>As of step</dt>
            <dd>{detail.step}</dd>
          </>
        )}
        <dt>Sensor</dt>
        <dd class={sensorFault && "warning"}>
          {sensorFault ? SENSOR_FAULTS[sensorFault] : hasSensor ? "no fault was set" : "none"}
        </dd>
        {sighting && (
          <>
            <dt>Its {clipped(sensorName(sighting.type), 16)}</dt>
            <dd>{sighting.reading === undefined ? "no reading" : shortNumber(sighting.reading, 4)}</dd>
          </>
        )}
        {(overview.hasQuarantine ? ["Distrusts", "Distrusted by"] : []).map((label, side) => {
          const ids = frame.distrust.flatMap((pair) => (pair[side] === node ? overview.nodes[pair[1 - side]].id : []));
          const list = ids.join(", ") || "nobody";
          return (
            <Fragment key={label}>
              <dt>{label}</dt>
              <dd class={ids.length > 0 ? "warning" : undefined} title={list}>
                {ids.length > 1 && list.length > 24 ? `${ids.length} nodes` : clipped(list, 24)}
              </dd>
            </Fragment>
          );
        })}
        {isOfThePaper && (
          <>
            <dt>Local estimate</dt>
            <dd>{shown(detail.local)}</dd>
          </>
        )}
        {grid ? (
          <GridFacts grid={grid} node={node} estimate={frame.estimates[node]?.[0]} />
        ) : (
          <>
            <dt>{isOfThePaper ? "After diffusion" : "Estimate"}</dt>
            <dd>{shown(detail.estimate)}</dd>
            <dt>Recent {frame.measure}</dt>
            <dd>{error === null ? "–" : shortNumber(error)}</dd>
          </>
        )}
        <dt>{isOfThePaper ? "Gather, diffuse" : "Step time"}</dt>
        <dd>{gatherMs === undefined || diffuseMs === undefined ? "–" : times(gatherMs, diffuseMs)}</dd>
        {notes.map(([name, text]) => (
          <Fragment key={name}>
            <dt>{clipped(name, 14)}</dt>
            <dd title={text}>{clipped(text, 20)}</dd>
          </Fragment>
        ))}
      </dl>
      <div class="neighbours" hidden={neighbours.length === 0}>
        <table>
          <thead>
            <tr>
              <th>Listens to</th>
              {isOfThePaper && <th colSpan={2}>Weight</th>}
              {hasControls && <th>Link</th>}
            </tr>
          </thead>
          <tbody>
            <tr hidden={!isOfThePaper}>
              <th scope="row">itself</th>
              {weightCells(node)}
            </tr>
            {neighbours.map(({ other, isCut }) => {
              const name = overview.nodes[other].id;
              const verb = isCut ? "Heal" : "Cut";
              return (
                <tr key={other}>
                  <th scope="row">
                    <button type="button" class="plain" onClick={() => onChoose(other)}>
                      {clipped(name, 11)}
                    </button>
                  </th>
                  {weightCells(other)}
                  {hasControls && (
                    <td>
                      <button
                        type="button"
                        class="small"
                        disabled={!commands.areAllowed}
                        aria-label={`${verb} the link to ${name}`}
                        onClick={() => commands.fault({ [verb.toLowerCase()]: [id, name] })}
                      >
                        {verb}
                      </button>
                    </td>
                  )}
                </tr>
              );
            })}
          </tbody>
        </table>
      </div>
      <Log lines={detail.log} />
    </section>
  );
}
