// A node that only passes messages: a tick in, two phases with its neighbours, and a report out.
const { WebSocket, WebSocketServer } = require("ws");

const [id, clockPort] = process.argv.slice(2).map(Number);
const peers = [];
const counts = new Map();
let clock;
let degree;

function broadcast(type, step) {
  const text = JSON.stringify({ type, step, values: [0.1234567890123, 9.876543210987] });
  for (const peer of peers) peer.send(text);
}

/** A phase needs one message from each neighbour, and the node's own. */
function count(type, step) {
  const key = `${type}${step}`;
  counts.set(key, (counts.get(key) ?? 0) + 1);
  if (counts.get(key) <= degree) return;
  counts.delete(key);
  if (type === "gather") speak("estimate", step);
  else clock.send(JSON.stringify({ type: "report", step, values: [0.1234567890123, 9.876543210987] }));
}

function speak(type, step) {
  broadcast(type, step);
  count(type, step);
}

function reportIfLinked() {
  if (peers.length === degree) clock.send('{"type":"linked"}');
}

function addPeer(peer) {
  peers.push(peer);
  peer.on("error", () => {});
  peer.on("message", (data) => {
    const { type, step } = JSON.parse(data);
    count(type, step);
  });
  reportIfLinked();
}

const server = new WebSocketServer({ host: "127.0.0.1", port: 0 }, () => {
  clock = new WebSocket(`ws://127.0.0.1:${clockPort}`);
  clock.on("open", () => clock.send(JSON.stringify({ type: "hello", id, port: server.address().port })));
  clock.on("close", () => process.exit()).on("error", () => process.exit());
  clock.on("message", (data) => {
    const message = JSON.parse(data);
    if (message.type === "tick") return speak("gather", message.step);
    degree = message.degree;
    for (const port of message.ports) {
      const peer = new WebSocket(`ws://127.0.0.1:${port}`).on("open", () => addPeer(peer));
    }
    reportIfLinked();
  });
});
server.on("connection", addPeer);
