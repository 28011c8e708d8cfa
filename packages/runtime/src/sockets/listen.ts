import { type AddressInfo, createServer, type Server } from "node:net";
import { RunError } from "@dackf/estimation";

export interface Endpoint {
  readonly host: string;
  /** 0 takes any free port. */
  readonly port: number;
}

/** Resolves to the port that the server got. */
export function listen(server: Server, { host, port }: Endpoint): Promise<number> {
  return new Promise((resolve, reject) => {
    server.on("error", (error: NodeJS.ErrnoException) => {
      const cause = error.code === "EADDRINUSE" ? "the port is in use" : error.message;
      reject(new RunError(`cannot listen on ${host}:${port}: ${cause}`));
    });
    server.listen({ host, port, backlog: 4096 }, () => resolve((server.address() as AddressInfo).port));
  });
}

export function hostAndPort({ host, port }: Endpoint): string {
  return `${host.includes(":") ? `[${host}]` : host}:${port}`;
}

/** Throws as `listen` would. */
export async function expectFree(endpoint: Endpoint): Promise<void> {
  const server = createServer((socket) => socket.destroy());
  await listen(server, endpoint);
  await new Promise((resolve) => server.close(resolve));
}
