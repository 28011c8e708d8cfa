import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { Duplex } from "node:stream";
import { InputError } from "@dackf/estimation";
import { type Endpoint, listen } from "../sockets/listen.ts";
import { presentsToken } from "../sockets/token.ts";

export interface Reply {
  readonly type: string;
  readonly body: string | Uint8Array;
  readonly status?: number;
}

export function jsonReply(value: unknown, status = 200): Reply {
  return { type: "application/json", body: JSON.stringify(value), status };
}

const LOOPBACK_NAMES = ["localhost", "127.0.0.1", "[::1]"];
const MAX_BODY_BYTES = 2 ** 20;
const MAX_CONNECTIONS = 256;

const HEADERS = {
  "cache-control": "no-store",
  "content-security-policy": "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'; base-uri 'none'",
  "referrer-policy": "no-referrer",
  "x-content-type-options": "nosniff",
};

/** An HTTP server for this machine's user. Anyone on it may look, and changing anything needs the token. */
export class WebServer {
  readonly pages = new Map<string, (query: URLSearchParams) => Reply>();
  /** Each takes a JSON object, and may throw an InputError. */
  readonly controls = new Map<string, (request: object) => unknown>();
  onUpgrade?: (request: IncomingMessage, socket: Duplex, head: Buffer) => void;
  private readonly server = createServer({ requestTimeout: 30_000, headersTimeout: 10_000 });

  /** `otherHosts` are more names by which it may be reached, such as a container's, for Prometheus. */
  constructor(
    private readonly token: string,
    private readonly otherHosts: readonly string[] = [],
  ) {
    this.server.maxConnections = MAX_CONNECTIONS;
    this.server.on("request", (request, response) => void this.respond(request, response));
    this.server.on("upgrade", (request, socket, head) => {
      socket.on("error", () => socket.destroy());
      if (this.onUpgrade && !this.isForeign(request)) this.onUpgrade(request, socket, head);
      else socket.end("HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n", () => socket.destroy());
    });
  }

  listen(endpoint: Endpoint): Promise<number> {
    return listen(this.server, endpoint);
  }

  close(): void {
    this.server.close();
    this.server.closeAllConnections();
  }

  /** A foreign Host is DNS rebinding, and a foreign Origin is another site's page. */
  private isForeign({ headers: { host = "", origin } }: IncomingMessage): boolean {
    const name = host.replace(/:\d+$/, "").toLowerCase();
    return (
      !(LOOPBACK_NAMES.includes(name) || this.otherHosts.includes(name)) ||
      (origin !== undefined && origin !== `http://${host}`)
    );
  }

  private async respond(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const {
      type,
      body,
      status = 200,
    } = await this.answer(request).catch((error: Error) =>
      jsonReply({ error: error.message }, error instanceof InputError ? 400 : 500),
    );
    response.writeHead(status, { ...HEADERS, "content-type": type }).end(body);
  }

  private async answer(request: IncomingMessage): Promise<Reply> {
    if (this.isForeign(request)) return jsonReply({ error: "requests from another host or origin are refused" }, 403);
    const [path, query] = (request.url ?? "").split("?", 2);
    const page = request.method === "GET" || request.method === "HEAD" ? this.pages.get(path) : undefined;
    if (page) return page(new URLSearchParams(query));
    const control = request.method === "POST" ? this.controls.get(path) : undefined;
    if (!control) return jsonReply({ error: "there is no such page" }, 404);
    if (!presentsToken(request.headers.authorization, this.token))
      return jsonReply({ error: "controls need the token in the printed link" }, 401);
    return jsonReply(control(await readObject(request)));
  }
}

async function readObject(request: IncomingMessage): Promise<object> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > MAX_BODY_BYTES) throw new InputError(`the request is larger than ${MAX_BODY_BYTES} bytes`);
    chunks.push(chunk);
  }
  try {
    const value: unknown = JSON.parse(Buffer.concat(chunks).toString());
    if (typeof value === "object" && value !== null && !Array.isArray(value)) return value;
  } catch {
    // Refused below, like any other value that is not an object.
  }
  throw new InputError("the request must be a JSON object");
}
