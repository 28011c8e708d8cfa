import dns from "node:dns";
import { once } from "node:events";
import { FROM_CLOCK } from "@dackf/protocol";
import { expect, onTestFinished, test, vi } from "vitest";
import { WebSocketServer } from "ws";
import { INTRODUCTION_MS } from "../src/sockets/channel.ts";
import { Dialler } from "../src/sockets/dialler.ts";

test("attempts share one slow look-up, a failed one is made again, and a late answer connects", async () => {
  const server = new WebSocketServer({ host: "127.0.0.1", port: 0 });
  await once(server, "listening");
  const pending = [];
  const lookup = vi.spyOn(dns, "lookup").mockImplementation((_name, _options, answer) => pending.push(answer));
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  const failures = [];
  const dialler = new Dialler({
    url: `ws://localhost:${server.address().port}`,
    vocabulary: FROM_CLOCK,
    maxFrameBytes: 1000,
    introduction: () => ({ type: "hello" }),
    onAnswer() {},
    onClose: (_, { reason }) => failures.push(reason),
  });
  onTestFinished(() => {
    dialler.stop("the test is over");
    vi.useRealTimers();
    lookup.mockRestore();
    server.close();
  });

  await vi.advanceTimersByTimeAsync(5.5 * INTRODUCTION_MS);
  expect(failures).toEqual(Array(5).fill("it did not answer in time"));
  expect(pending).toHaveLength(1);

  pending[0](new Error("no such name"));
  await vi.waitUntil(() => failures.includes("no such name"));
  await vi.advanceTimersByTimeAsync(2.5 * INTRODUCTION_MS);
  expect(pending).toHaveLength(2);

  pending[1](null, [{ address: "127.0.0.1", family: 4 }]);
  const [socket] = await once(server, "connection");
  expect(`${await once(socket, "message")}`).toContain("hello");
  expect(server.clients.size).toBe(1);
});
