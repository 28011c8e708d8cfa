// A node's links against peers that misbehave, over real sockets on loopback.
import { createHash } from "node:crypto";
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { frameSize, writeFrame } from "@dackf/protocol";
import { expect, onTestFinished, test, vi } from "vitest";
import { WebSocket } from "ws";
import { until } from "../../../test/support/processes.ts";
import { PeerLinks } from "../src/node/peer-links.ts";

const host = "127.0.0.1";
const GATHER = { type: "gather", step: 1, known: 0, alarm: 0, values: [1, 2], missing: [] };
const greeting = (from, to, more) => JSON.stringify({ type: "greeting", protocol: 1, run: "run", from, to, ...more });

function binary(message) {
  const bytes = new Uint8Array(frameSize(message));
  writeFrame(message, new DataView(bytes.buffer), 0);
  return bytes;
}

async function linksOf(node) {
  const events = [];
  const members = [0, 1, 2, 3].map((member) => ({ node: member, id: `${member}` }));
  const links = new PeerLinks({ run: "run", node, members }, "token", {
    linked: (neighbour) => events.push(`linked ${neighbour}`),
    unlinked: (neighbour, reason) => events.push(`unlinked ${neighbour}: ${reason}`),
    received: (neighbour, { type }) => events.push(`${type} from ${neighbour}`),
    refused: (reason) => events.push(`refused: ${reason}`),
  });
  onTestFinished(() => links.close());
  const port = await links.listen(host);
  return {
    links,
    port,
    events,
    sees: (pattern) =>
      until(
        () => events.some((event) => pattern.test(event)),
        () => `${pattern} in ${events}`,
      ),
  };
}

async function rawServer(onSocket) {
  const sockets = [];
  const server = createServer((socket) => {
    sockets.push(socket.on("error", () => {}));
    onSocket?.(socket);
  });
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  await once(server.listen(0, host), "listening");
  return { server, sockets, port: server.address().port };
}

function client(port, options = { headers: { authorization: "Bearer token" } }) {
  const socket = new WebSocket(`ws://${host}:${port}`, options).on("error", () => {});
  onTestFinished(() => socket.terminate());
  return socket;
}

async function neighbourAt(port, from, options) {
  const socket = client(port, options);
  await once(socket, "open");
  socket.send(greeting(from, 2));
  await once(socket, "message");
  return socket;
}

/** One short frame. A client's is masked, here with zeros. */
function frame(payload, masked) {
  const body = Buffer.from(payload);
  return Buffer.concat([
    Buffer.of(typeof payload === "string" ? 0x81 : 0x82, body.length | (masked ? 0x80 : 0)),
    Buffer.alloc(masked ? 4 : 0),
    body,
  ]);
}

test("a peer that accepts TCP and never upgrades has one dial pending, holds up no other, and is dialled again", async () => {
  const [mute, first, second] = await Promise.all([rawServer(), linksOf(0), linksOf(2)]);
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  onTestFinished(() => vi.useRealTimers());
  for (let times = 0; times < 5; times++) first.links.dial(1, { host, port: mute.port });
  first.links.dial(2, { host, port: second.port });
  await first.sees(/linked 2/);
  await until(() => mute.sockets.length > 0);
  expect(mute.sockets).toHaveLength(1);
  await Promise.all([once(mute.server, "connection"), vi.advanceTimersByTimeAsync(10_100)]);
  expect(first.events).toEqual(["linked 2"]);
});

test("nothing is lost from a peer that sends data the instant it connects, whichever end dials", async () => {
  const eager = await rawServer((socket) =>
    socket.once("data", (request) => {
      const key = /Sec-WebSocket-Key: (\S+)/i.exec(request)[1];
      const accept = createHash("sha1").update(`${key}258EAFA5-E914-47DA-95CA-C5AB0DC85B11`).digest("base64");
      const head = `HTTP/1.1 101 OK\r\nUpgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Accept: ${accept}\r\n\r\n`;
      socket.write(Buffer.concat([Buffer.from(head), frame(greeting(3, 2)), frame(binary(GATHER))]));
    }),
  );
  const node = await linksOf(2);
  node.links.dial(3, { host, port: eager.port });
  await node.sees(/gather from 3/);

  const caller = connect(node.port, host).on("error", () => {});
  onTestFinished(() => caller.destroy());
  const head = `GET / HTTP/1.1\r\nHost: x\r\nUpgrade: websocket\r\nConnection: Upgrade\r\nAuthorization: Bearer token\r\nSec-WebSocket-Version: 13\r\nSec-WebSocket-Key: ${"A".repeat(22)}==\r\n\r\n`;
  caller.write(Buffer.concat([Buffer.from(head), frame(greeting(0, 2), true), frame(binary(GATHER), true)]));
  await node.sees(/gather from 0/);
  expect(node.events).toEqual(["linked 3", "gather from 3", "linked 0", "gather from 0"]);
});

test("a peer that never reads loses its link before the queue grows large", async () => {
  const node = await linksOf(2);
  (await neighbourAt(node.port, 0)).pause();
  const large = { ...GATHER, values: Array(100_000).fill(1) };
  for (let sent = 0; sent < 60; sent++) node.links.send(0, large);
  await node.sees(/unlinked 0: it does not read/);
});

test("heartbeats find a half-open link, and spare a quiet one", async () => {
  const node = await linksOf(2);
  await neighbourAt(node.port, 0, { autoPong: false, headers: { authorization: "Bearer token" } });
  await neighbourAt(node.port, 1);
  await until(() => node.links.beat() ?? node.events.length > 2);
  expect(node.events).toEqual(["linked 0", "linked 1", "unlinked 0: it answers no heartbeat"]);
});

test("the node at an address must be the one that was meant", async () => {
  const [dialler, other] = await Promise.all([linksOf(0), linksOf(3)]);
  dialler.links.dial(2, { host, port: other.port });
  await other.sees(/refused: it meant to reach another node/);
  dialler.links.dial(2, { host, port: (await linksOf(2)).port });
  await dialler.sees(/linked 2/);
  expect(other.events).not.toContain("linked 0");
});

test.each([
  [{}, /lacks the run's token/, 401],
  [{ headers: { authorization: "Bearer wrong" } }, /lacks the run's token/, 401],
  [{ headers: { authorization: "Bearer token" }, origin: "http://example.org" }, /web page/, 403],
])("a caller with %j is refused", async (options, reason, status) => {
  const node = await linksOf(2);
  const [error] = await once(client(node.port, options), "error");
  expect(error.message).toContain(`${status}`);
  await node.sees(reason);
});

test.each([
  ["of another run", [greeting(0, 2, { run: "other" })], /another run/],
  ["of another version", [greeting(0, 2, { protocol: 2 })], /speaks protocol version 1/],
  ["from no neighbour", [greeting(9, 2)], /not the neighbour/],
  ["that is not JSON", [greeting(0, 2), "{"], /not JSON/],
  ["of an unknown type", [greeting(0, 2), '{"type":"constructor"}'], /not one of/],
  ["that is cut short", [greeting(0, 2), binary(GATHER).slice(0, -1)], /length/],
  ["that is not finite", [greeting(0, 2), binary({ ...GATHER, values: [Number.NaN, 0] })], /values.0/],
  ["that is oversized", [greeting(0, 2), new Uint8Array(2 ** 20 + 1)], /Max payload/],
])("a message %s harms only its own connection", async (_, frames, reason) => {
  const node = await linksOf(2);
  const bystander = await neighbourAt(node.port, 1);
  const culprit = client(node.port);
  await once(culprit, "open");
  for (const data of frames) culprit.send(data);
  await once(culprit, "close");
  await node.sees(new RegExp(`refused: .*${reason.source}`));
  bystander.send(binary(GATHER));
  await node.sees(/gather from 1/);
});
