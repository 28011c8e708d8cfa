// Starts and paces bare nodes. It prints their process ids, and then the time of each step that it is asked about.
const { spawn } = require("node:child_process");
const { WebSocketServer } = require("ws");

const { neighbours, marks } = JSON.parse(process.argv[2]);
const nodes = [];
let answers = 0;
let step = 0;

function onMessage(socket, message) {
  if (message.type === "hello") nodes[message.id] = { socket, port: message.port };
  if (++answers < neighbours.length) return;
  answers = 0;
  if (message.type === "hello") {
    for (const [id, near] of neighbours.entries()) {
      const ports = near.filter((other) => other > id).map((other) => nodes[other].port);
      nodes[id].socket.send(JSON.stringify({ type: "setup", degree: near.length, ports }));
    }
    return;
  }
  if (marks.includes(step)) console.log(Date.now());
  step++;
  for (const node of nodes)
    node.socket.send(JSON.stringify({ type: "tick", step, values: [0.1234567890123, 9.876543210987] }));
}

const server = new WebSocketServer({ host: "127.0.0.1", port: 0 }, () => {
  const start = (id) =>
    spawn(process.execPath, [`${__dirname}/node.cjs`, id, server.address().port], { stdio: "inherit" }).pid;
  console.log(JSON.stringify(neighbours.map((_, id) => start(id))));
});
server.on("connection", (socket) => socket.on("message", (data) => onMessage(socket, JSON.parse(data))));
