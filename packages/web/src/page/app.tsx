import { shellWord } from "@dackf/formats/safe-text";
import { useEffect, useState } from "preact/hooks";
import type { Overview } from "../dashboard/messages.ts";
import { sensorName } from "../words.ts";
import { CloseUp } from "./close-up.tsx";
import { useCommands } from "./commands.ts";
import { ErrorChart } from "./error-chart.tsx";
import { type Picture, useFeed } from "./feed.ts";
import { FrequencyChart } from "./frequency-chart.tsx";
import { LiveControls } from "./live-controls.tsx";
import { MapView } from "./map-view.tsx";
import { NetworkView } from "./network-view.tsx";
import { NodePanel } from "./node-panel.tsx";
import { RealSignalView } from "./real-signal-view.tsx";
import { voltageShading } from "./shading.ts";
import { SignalView } from "./signal-view.tsx";
import { TimeSlider } from "./time-slider.tsx";
import { VoltageView } from "./voltage-view.tsx";

/** The first to be shown, since its loss shows the most. */
function bestConnected({ nodes, links }: Overview): number {
  const degrees = nodes.map(() => 0);
  for (const end of links.flat()) degrees[end]++;
  return degrees.reduce((best, degree, node) => (degree > degrees[best] ? node : best), 0);
}

function purposeOf({ overview: { nodes, sensorless, recorded, reach, algorithm }, map, grid }: Picture): string {
  const ofGrid = grid && `the frequency of a ${recorded ? "recorded " : ""}${grid.frequency} Hz grid`;
  if (nodes.length === 1 && ofGrid) return `One sensor estimates ${ofGrid}, under ${algorithm}.`;
  if (nodes.length === 1)
    return `One sensor ${recorded ? "plays a recording" : "tracks a signal through noise"}, under ${algorithm}.`;
  const manner = {
    neighbours: "each sharing with its neighbours",
    everyone: "through one central filter",
    self: "each on its own",
  }[reach];
  const who =
    sensorless.length > 0
      ? `${nodes.length} nodes, ${nodes.length - sensorless.length} with a sensor,`
      : `${nodes.length} sensors`;
  const types = new Set(map?.sightings.flatMap((sighting) => (sighting ? sensorName(sighting.type) : [])));
  const task = map
    ? `track a ${recorded ? "recorded " : ""}target by ${new Intl.ListFormat("en-GB").format(types)}`
    : recorded
      ? "play a recording"
      : "track one signal through noise";
  return `${who} ${ofGrid ? `estimate ${ofGrid}` : task}, ${manner}, under ${algorithm}.`;
}

function noticeOf({ status, overview }: Picture, isConnected: boolean, refusal?: string): string | undefined {
  if (!isConnected) return "The connection is lost. Trying again…";
  if (status.phase === "ended")
    return `${status.remark} To step through it, run: dackf view ${shellWord(overview.folder)}`;
  return refusal ? `That was not done: ${refusal}` : status.remark;
}

function TokenHelp({ folder }: { folder: string }) {
  return (
    <p class="notice">
      You can only watch, since this address lacks the run's token. For the whole link, run{" "}
      <code>npx dackf link {shellWord(folder)}</code> or, under Compose,{" "}
      <code>docker compose exec clock dackf link</code>
    </p>
  );
}

export function App() {
  const [chosen, setChosen] = useState<{ node?: number; component: number; step?: number }>({ component: 0 });
  const [overview, setOverview] = useState<Overview>();
  const node = overview ? Math.min(chosen.node ?? bestConnected(overview), overview.nodes.length - 1) : 0;
  const component = Math.min(chosen.component, (overview?.components.length ?? 1) - 1);
  const { picture, isConnected } = useFeed({ node, component, step: chosen.step });
  if (picture && picture.overview !== overview) setOverview(picture.overview);
  const phase = picture?.status.phase;
  const isLive = isConnected && (phase === "running" || phase === "paused");
  const commands = useCommands(isLive);
  useEffect(() => {
    if (overview) document.title = `${overview.name} · dackf`;
  }, [overview]);
  if (!picture) return <p class="notice">{isConnected ? "Connecting…" : "No run answers. Trying again…"}</p>;

  const { name, note, nodes, steps, components } = picture.overview;
  const { frame, map, grid } = picture;
  const { finishedSteps } = picture.status;
  const isCutShort = (phase === "stored" || phase === "ended") && finishedSteps < steps;
  const choose = (change: Partial<typeof chosen>) => setChosen((earlier) => ({ ...earlier, ...change }));
  // Once the run has ended there is nobody to ask about another node.
  const chooseNode = (next: number) => phase !== "ended" && choose({ node: next });
  return (
    <>
      <header>
        <div class="title">
          <h1>{name}</h1>
          <p>{purposeOf(picture)}</p>
        </div>
        <p class="progress">
          step <b id="step">{frame.step}</b> of {isCutShort ? `${finishedSteps}, where the run stopped` : steps} ·{" "}
          {grid && `${(frame.step / grid.sampleRate).toFixed(3)} s · `}
          <b id="live">{frame.states.filter((state) => state === "live").length}</b> of {nodes.length} live
        </p>
      </header>
      <div class="toolbar">
        {phase === "stored" ? (
          <TimeSlider picture={picture} step={chosen.step} onStep={(step) => choose({ step })} />
        ) : (
          <LiveControls picture={picture} commands={commands} />
        )}
        {components.length > 1 && (
          <label>
            Show
            <select
              value={component}
              disabled={phase === "ended"}
              onChange={({ currentTarget }) => choose({ component: Number(currentTarget.value) })}
            >
              {components.map((label, at) => (
                <option key={at} value={at}>
                  {label.name}
                </option>
              ))}
            </select>
          </label>
        )}
      </div>
      <p class="notice" role="status">
        {noticeOf(picture, isConnected, commands.refusal)}
      </p>
      {commands.lacksToken && isLive && <TokenHelp folder={picture.overview.folder} />}
      {picture.overview.omission && <p class="notice">{picture.overview.omission}</p>}
      <main class={grid ? "of-grid" : map && "mapped"}>
        {map ? (
          <MapView picture={picture} map={map} chosen={node} onChoose={chooseNode} commands={commands} />
        ) : (
          <NetworkView
            shading={grid && voltageShading(grid)}
            picture={picture}
            chosen={node}
            onChoose={chooseNode}
            commands={commands}
          />
        )}
        <NodePanel picture={picture} onChoose={chooseNode} commands={commands} />
        {grid ? (
          <VoltageView picture={picture} grid={grid} />
        ) : map && picture.request.component === 0 ? (
          <CloseUp picture={picture} map={map} />
        ) : frame.realSeries ? (
          <RealSignalView picture={picture} series={frame.realSeries} />
        ) : (
          <SignalView picture={picture} />
        )}
        {grid ? <FrequencyChart picture={picture} grid={grid} /> : <ErrorChart picture={picture} />}
      </main>
      {note && <footer>{note}</footer>}
    </>
  );
}
