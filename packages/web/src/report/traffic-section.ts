import { drawChart } from "../figures/chart.ts";
import type { Figure } from "../figures/figure.ts";
import { COLOURS } from "../figures/palette.ts";
import type { Block } from "./page.ts";
import type { TrafficDigest } from "./traffic-digest.ts";

const MOST_EVENTS_LISTED = 50;
const PAYLOAD_NOTE =
  "The payload is the readings, estimates and covariances. The other bytes are headers, and the notes of who heard whom that a replay needs.";
const GENERAL_PAYLOAD_NOTE =
  "Both counts of bytes have only the numbers that the algorithm sends, with any header of its own.";

function trafficFigure({ messages, undelivered, events }: TrafficDigest, eventsAre: string): Figure {
  return drawChart({
    name: "messages",
    title: "Messages over time",
    caption: "These are the messages between neighbours, as counted by the nodes that reported the step.",
    x: "step",
    y: "messages in a step",
    scale: "errors",
    events,
    eventsAre,
    series: [
      { label: "sent", colour: COLOURS.blue, dash: "solid", points: messages.points() },
      { label: "lost or late", colour: COLOURS.purple, dash: "dashed", points: undelivered.points() },
    ],
  });
}

/** To a grid's engineer a fault is a short circuit, so that report has another `word` for what befalls the nodes. */
export function trafficSection(digest: TrafficDigest, word = "Fault"): Block[] {
  const { scenario, events, payload } = digest;
  const { messages, bytes, lost, late } = digest.totals;
  const eventsAre = `${word.toLowerCase()}s`;
  const note = scenario.filter.shape
    ? `${GENERAL_PAYLOAD_NOTE}${scenario.system.own ? "" : " Compare them with D-ACKF's payload bytes."}`
    : PAYLOAD_NOTE;
  return [
    { heading: `Messages and ${eventsAre}` },
    {
      table: {
        columns: ["Messages", "Bytes", "Payload bytes", "Bytes per node per step", "Lost", "Late"],
        rows: [
          [messages, bytes, payload.bytes, Math.round(bytes / scenario.nodes.length / scenario.steps), lost, late],
        ],
      },
    },
    ...(messages > 0 ? [{ text: note }, { figure: trafficFigure(digest, eventsAre) }] : []),
    events.length > 0
      ? {
          table: {
            columns: ["Step", word],
            rows: events.slice(0, MOST_EVENTS_LISTED).map(({ step, description }) => [step, description]),
          },
        }
      : { text: `There were no ${eventsAre}.` },
    ...(events.length > MOST_EVENTS_LISTED
      ? [{ text: `Only the first ${MOST_EVENTS_LISTED} are listed. summary.json has more.` }]
      : []),
  ];
}
