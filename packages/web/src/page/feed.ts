import { useEffect, useRef, useState } from "preact/hooks";
import type { HistoryRow, Overview, Request, RunEvent, Tail, Update } from "../dashboard/messages.ts";

export interface Picture
  extends Pick<Update, "request" | "status" | "frame" | "map" | "grid" | "detail" | "stepsInBin"> {
  readonly overview: Overview;
  readonly history: readonly HistoryRow[];
  readonly events: readonly RunEvent[];
}

const RETRY_MS = 1000;

function joined<Item>(earlier: readonly Item[] | undefined, { from, items }: Tail<Item>): Item[] {
  return [...(earlier ?? []).slice(0, from), ...items];
}

/** The latest picture of the run. It reconnects by itself, and keeps the last picture when the run ends. */
export function useFeed(request: Request): { picture?: Picture; isConnected: boolean } {
  const [picture, setPicture] = useState<Picture>();
  const [isConnected, setConnected] = useState(true);
  const wanted = useRef(request);
  const socket = useRef<WebSocket | undefined>(undefined);
  wanted.current = request;
  const ask = () =>
    socket.current?.readyState === WebSocket.OPEN && socket.current.send(JSON.stringify(wanted.current));

  useEffect(() => {
    let latest: Picture | undefined;
    const connect = () => {
      const current = new WebSocket(`ws://${location.host}/`);
      socket.current = current;
      // The server may now have another run, in which the chosen node does not exist.
      current.onopen = () => current.send(JSON.stringify({ component: 0, node: 0, step: wanted.current.step }));
      current.onmessage = ({ data }) => {
        const update: Update = JSON.parse(data);
        const overview = (update.overview ?? latest?.overview) as Overview;
        latest = {
          ...update,
          overview,
          history: joined(latest?.history, update.history),
          events: joined(latest?.events, update.events),
        };
        setPicture(latest);
        setConnected(true);
        // A hidden page draws no frames, so it asks for nothing.
        if (update.status.phase !== "ended") requestAnimationFrame(ask);
      };
      current.onclose = () => {
        if (latest?.status.phase === "ended") return;
        setConnected(false);
        setTimeout(connect, RETRY_MS);
      };
    };
    connect();
  }, []);
  useEffect(() => void ask(), [request.component, request.node, request.step]);
  return { picture, isConnected };
}
