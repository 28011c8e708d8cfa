import { createServer, type IncomingHttpHeaders, type IncomingMessage } from "node:http";
import type { Socket } from "node:net";
import type { MessageOf, Vocabulary } from "@dackf/protocol";
import { WebSocketServer } from "ws";
import { Channel, INTRODUCTION_MS } from "./channel.ts";
import { type Endpoint, listen } from "./listen.ts";
import { presentsToken } from "./token.ts";

/** Room for strangers and stale connections, beyond the callers that are expected. */
const SPARE_CONNECTIONS = 64;

export interface GateOptions<V extends Vocabulary> {
  readonly vocabulary: V;
  /** Without one, anyone who can reach the port is let in. */
  readonly token?: string;
  readonly maxFrameBytes: number;
  readonly expectedCallers: number;
  /** The first message of a new connection. Set the channel's handlers here, or reject it. */
  onCaller(channel: Channel<V>, introduction: MessageOf<V>, headers: IncomingHttpHeaders): void;
  onRefusal(reason: string, address: string | undefined): void;
}

/** A WebSocket server that lets in only the run's own processes. */
export class Gate<V extends Vocabulary> {
  private readonly sockets = new Set<Socket>();
  private readonly server = createServer((_, response) => response.writeHead(426, { connection: "close" }).end());

  constructor(private readonly options: GateOptions<V>) {
    const upgrader = new WebSocketServer({
      noServer: true,
      clientTracking: false,
      perMessageDeflate: false,
      maxPayload: options.maxFrameBytes,
    });
    this.server.maxConnections = 2 * options.expectedCallers + SPARE_CONNECTIONS;
    const introductionTimers = new WeakMap<object, NodeJS.Timeout>();
    this.server.on("connection", (socket) => {
      const timer = setTimeout(() => socket.destroy(), INTRODUCTION_MS);
      introductionTimers.set(socket, timer);
      this.sockets.add(socket);
      socket.on("error", () => socket.destroy());
      socket.on("close", () => {
        clearTimeout(timer);
        this.sockets.delete(socket);
      });
    });
    this.server.on("upgrade", (request, socket, head) => {
      const address = request.socket.remoteAddress;
      const refusal = this.refusalOf(request);
      if (refusal) {
        options.onRefusal(refusal.reason, address);
        socket.end(`HTTP/1.1 ${refusal.status}\r\nConnection: close\r\n\r\n`, () => socket.destroy());
        return;
      }
      upgrader.handleUpgrade(request, socket, head, (webSocket) => {
        const channel = new Channel(webSocket, options.vocabulary, socket);
        channel.onClose = ({ reason, isViolation }) => isViolation && options.onRefusal(reason, address);
        channel.onMessage = (introduction) => {
          clearTimeout(introductionTimers.get(socket));
          channel.onMessage = () => {};
          options.onCaller(channel, introduction, request.headers);
        };
      });
    });
  }

  listen(endpoint: Endpoint): Promise<number> {
    return listen(this.server, endpoint);
  }

  close(): void {
    this.server.close();
    for (const socket of this.sockets) socket.destroy();
  }

  private refusalOf({ headers }: IncomingMessage): { status: string; reason: string } | undefined {
    // Browsers always send an Origin, and the run's processes never do.
    if (headers.origin !== undefined || headers["sec-websocket-origin"] !== undefined)
      return { status: "403 Forbidden", reason: "it comes from a web page" };
    const { token } = this.options;
    if (token && !presentsToken(headers.authorization, token))
      return { status: "401 Unauthorized", reason: "it lacks the run's token" };
    return undefined;
  }
}
