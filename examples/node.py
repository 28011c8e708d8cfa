"""A D-ACKF node in Python, written from docs/protocol.md (version 1). It needs numpy and websockets.

    dackf run ring --node 3="python3 examples/node.py"
    dackf replay --tolerance

It handles gaps, correlated noise, changing models, any number of rounds, and every scripted fault.

It does not support:
- another algorithm than d-ackf, `optimal` weights, a defence, nonlinear sensors, or a neighbourhood in which a
  node has no sensor. It ends such a run, and says why;
- waiting for a new clock. It exits with the old one, and `dackf resume` starts it afresh;
- a vague prior. It keeps M itself and not a square root, so it loses digits where M dwarfs the noise;
- other machines, or neighbours that break the protocol. It listens on 127.0.0.1, and checks only who calls.
"""

import asyncio
import hmac
import io
import json
import os
import struct
import sys
from collections import namedtuple
from contextlib import suppress
from http import HTTPStatus
from urllib.parse import quote

import numpy as np
from websockets.exceptions import WebSocketException
from websockets.legacy.client import connect
from websockets.legacy.protocol import broadcast
from websockets.legacy.server import serve

# ---- The filter, in the real dual ----

Belief = namedtuple("Belief", "step x M")


def at(timeline, step):
    return [entry["value"] for entry in timeline if entry["from"] <= step][-1]


def matrix(m):
    return (np.array(m["re"]) + 1j * np.array(m["im"])).reshape(m["rows"], m["cols"])


def dual_vector(v):
    return np.column_stack([v["re"], v["im"]]).ravel().astype(float)


def dual_map(direct, conjugate):
    """The real matrix of x -> direct x + conjugate x*."""
    d, c = matrix(direct), matrix(conjugate)
    return (np.kron(d.real, [[1, 0], [0, 1]]) + np.kron(d.imag, [[0, -1], [1, 0]])
            + np.kron(c.real, [[1, 0], [0, -1]]) + np.kron(c.imag, [[0, 1], [1, 0]]))


def dual_covariance(covariance, pseudocovariance):
    return dual_map(covariance, pseudocovariance) / 2


def joint_noise(system, step):
    def block(moments):
        now = at(moments, step)
        return dual_covariance(now["R"], now["U"])

    own = [block(sensor) for sensor in system["sensors"]]
    common = block(system["common"]) if "common" in system else 0
    blocks = [[np.zeros((len(a), len(b))) + common for b in own] for a in own]
    for a, noise in enumerate(own):
        blocks[a][a] += noise
    for correlation in system["correlations"]:
        a, b = correlation["between"]
        blocks[a][b] += block(correlation["moments"])
        blocks[b][a] += block(correlation["moments"]).T
    return np.block(blocks)


def predict(system, belief, step):
    x, M = belief.x, belief.M
    for s in range(belief.step + 1, step + 1):
        model = at(system["dynamics"], s)
        F = dual_map(model["F"], model["A"])
        x = F @ x + dual_vector(model["input"])
        M = F @ M @ F.T + dual_covariance(model["Q"], model["P"])
    return Belief(step, x, M)


def update(system, belief, gathers):
    """`gathers` has each member's message, or None."""
    step, x, M = belief
    sensors = [at(sensor, step) for sensor in system["sensors"]]
    readings = []
    for sensor, gather in zip(sensors, gathers):
        reading = np.full((sensor["H"]["rows"], 2), np.nan)
        if gather:
            reading.flat = gather["values"]
            reading[gather["missing"]] = np.nan
        readings.append(reading.ravel() - dual_vector(sensor["offset"]))
    y = np.concatenate(readings)
    came = ~np.isnan(y)
    if not came.any():
        return belief
    H = np.vstack([dual_map(sensor["H"], sensor["B"]) for sensor in sensors])[came]
    R = joint_noise(system, step)[came][:, came]
    S = H @ M @ H.T + R
    # A real signal makes S singular. Scaling each complex reading keeps its units from deciding the rank.
    sizes = np.sqrt(S.diagonal().reshape(-1, 2).sum(axis=1)).repeat(2)
    scale = np.outer(sizes, sizes) + np.finfo(float).tiny
    K = M @ H.T @ (np.linalg.pinv(S / scale, 1e-13, hermitian=True) / scale)
    rest = np.eye(len(x)) - K @ H
    return Belief(step, x + K @ (y[came] - H @ x), rest @ M @ rest.T + K @ R @ K.T)


def combine(setup, estimates):
    """`estimates` has the node's own message first."""
    counts = np.array([message["heardCount"] for message in estimates])
    weights = {
        "nearest-neighbour": counts / counts.sum(),
        "uniform": np.full(len(counts), 1 / len(counts)),
        "metropolis": 1 / np.maximum(len(counts), counts),
        "laplacian": np.full(len(counts), 1 / setup["largestNeighbourhood"]),
    }[setup["weights"]]
    weights[0] = 1 - weights[1:].sum()
    return weights @ np.array([message["estimate"] for message in estimates])


# ---- Encoding. A layout is a format of `struct`, a list of one layout, or a record of them ----

U32, F64, BOOL = "<I", "<d", "<?"
TRACE = dict(node=U32, known=U32, missed=[[U32]])
IMPAIRMENT = dict(neighbour=U32, cutIn=BOOL, cutOut=BOOL, loss=F64, burst=F64, delayMs=F64, jitterMs=F64)
LAYOUTS = {
    "tick": dict(step=U32, confirmed=U32, values=[F64], missing=[U32], truth=[F64], absent=[U32],
                 impairments=[IMPAIRMENT]),
    "gather": dict(step=U32, known=U32, alarm=U32, values=[F64], missing=[U32]),
    "estimate": dict(step=U32, round=U32, heardCount=U32, alarm=U32, estimate=[F64], covariance=[F64],
                     traces=[TRACE]),
    "report": dict(step=U32, estimate=[F64], traces=[TRACE], messages=U32, bytes=U32, lost=U32, late=U32),
}
TYPES_BY_CODE = [None, *LAYOUTS]


def pack(layout, value):
    if isinstance(layout, dict):
        return b"".join(pack(field, value[name]) for name, field in layout.items())
    if isinstance(layout, list):
        return pack(U32, len(value)) + b"".join(pack(layout[0], item) for item in value)
    return struct.pack(layout, value)


def unpack(layout, stream):
    if isinstance(layout, dict):
        return {name: unpack(field, stream) for name, field in layout.items()}
    if isinstance(layout, list):
        return [unpack(layout[0], stream) for _ in range(unpack(U32, stream))]
    return struct.unpack(layout, stream.read(struct.calcsize(layout)))[0]


def encode(message):
    kind = message["type"]
    if kind not in LAYOUTS:
        return json.dumps(message)
    return bytes([TYPES_BY_CODE.index(kind)]) + pack(LAYOUTS[kind], message)


def decode(frame):
    if isinstance(frame, str):
        return json.loads(frame)
    kind = TYPES_BY_CODE[frame[0]]
    return {"type": kind, **unpack(LAYOUTS[kind], io.BytesIO(frame[1:]))}


def send(socket, message):
    """Never waits, so a frozen neighbour cannot hold the node up."""
    broadcast([socket], encode(message))


# ---- Scripted losses ----


def mix(x):
    x = (x ^ x >> 16) * 0x85EBCA6B % 2**32
    x = (x ^ x >> 13) * 0xC2B2AE35 % 2**32
    return x ^ x >> 16


def u(*key):
    h = mix(0x9E3779B9)
    for number in key:
        for word in (number % 2**32, number >> 32):
            h = mix(((h ^ word) + 0x7F4A7C15) % 2**32)
    return (h + 0.5) / 2**32


def fate(setup, tick, a, b, phase):
    """What becomes of the message from a to b, one of which is this node."""
    seed, step, is_out = setup["seed"], tick["step"], a == setup["node"]
    neighbour = b if is_out else a
    link = next((link for link in tick["impairments"] if link["neighbour"] == neighbour), None)
    if neighbour in tick["absent"] or link and link["cutOut" if is_out else "cutIn"]:
        return "cut"
    if not link:
        return "arrives"
    draw = u(seed, 5, a, b, step, phase)
    if link["burst"]:
        key = (seed, 6, min(a, b), max(a, b))
        t = next((t for t in range(step, 0, -1) if u(*key, t, 0) * link["burst"] * (1 - link["loss"]) < 1), 0)
        draw = u(*key, t, 1)
    if draw < link["loss"]:
        return "lost"
    delay = link["delayMs"] + link["jitterMs"] * (2 * u(seed, 7, a, b, step, phase) - 1)
    return "late" if delay > setup["deadlineMs"] else "arrives"


# ---- The node ----

AUTHORIZATION = "Bearer " + quote(os.environ.get("DACKF_TOKEN", ""), safe="!'()*")


def dial(url):
    return connect(url, extra_headers={"Authorization": AUTHORIZATION}, compression=None, max_size=2**28)


async def check_token(_path, headers):
    if not hmac.compare_digest(ascii(headers.get_all("Authorization")), ascii([AUTHORIZATION])):
        return HTTPStatus.UNAUTHORIZED, [], b""


class Peer:
    def __init__(self):
        self.socket = self.dialler = None
        self.suspected = self.absent = False
        self.inbox = {}  # by (step, phase)
        self.outbox = []  # this step's, to send again on a new link


class Node:
    def __init__(self, setup, clock):
        self.setup, self.clock, self.me, self.system = setup, clock, setup["node"], setup["system"]
        self.members = [member["node"] for member in setup["members"]]
        self.peers = {k: Peer() for k in self.members if k != self.me}
        initial = self.system["initial"]
        M = dual_covariance(initial["covariance"], initial["pseudocovariance"])
        self.prior = self.kept = self.result = Belief(0, dual_vector(initial["mean"]), M)
        self.step = self.phase = self.late = 0
        self.report = self.stepper = None
        self.news = asyncio.Event()

    def greeting(self, sender, receiver):
        return {"type": "greeting", "protocol": 1, "run": self.setup["run"], "from": sender, "to": receiver}

    async def answer(self, socket):
        with suppress(WebSocketException):
            greeting = decode(await socket.recv())
            k = greeting["from"]
            if k in self.peers and greeting == self.greeting(k, self.me):
                send(socket, self.greeting(self.me, k))
                await self.hold_link(k, socket)

    async def keep_dialling(self, k, url):
        pause = 0.025
        while True:
            with suppress(OSError, WebSocketException, asyncio.TimeoutError):
                async with dial(url) as socket:
                    send(socket, self.greeting(self.me, k))
                    if decode(await socket.recv()) == self.greeting(k, self.me):
                        pause = 0.025
                        await self.hold_link(k, socket)
            await asyncio.sleep(pause)
            pause = min(2 * pause, 1)

    async def hold_link(self, k, socket):
        peer = self.peers[k]
        self.set_link(k, socket)
        peer.suspected = False
        for message in peer.outbox:
            send(socket, message)
        try:
            async for frame in socket:
                if peer.socket is not socket:
                    break
                message = decode(frame)
                when = (message["step"], message.get("round", 0))
                if when >= (self.step, self.phase):
                    peer.inbox.setdefault(when, message)
                elif when not in peer.inbox:
                    self.late += 1
                peer.suspected = False
                self.news.set()
        finally:
            if peer.socket is socket:
                self.set_link(k, None)

    def set_link(self, k, socket):
        peer = self.peers[k]
        peer.socket = socket
        peer.inbox = {when: message for when, message in peer.inbox.items() if when[0] <= self.step}
        send(self.clock, {"type": "link", "neighbour": k, "up": socket is not None})
        self.news.set()

    def on_address(self, address):
        k = address["neighbour"]
        if self.peers[k].dialler:
            self.peers[k].dialler.cancel()
        self.peers[k].dialler = start(self.keep_dialling(k, f"ws://{address['host']}:{address['port']}"))

    def on_tick(self, tick):
        if self.report and tick["step"] == self.report["step"]:
            send(self.clock, self.report)
        if tick["step"] <= self.step:
            return
        self.step, self.phase = tick["step"], 0
        for k, peer in self.peers.items():
            if peer.absent and k not in tick["absent"]:
                peer.suspected = False
            peer.absent, peer.outbox = k in tick["absent"], []
            peer.inbox = {when: message for when, message in peer.inbox.items() if when[0] >= self.step}
        self.kept = next((b for b in (self.result, self.kept) if b.step == tick["confirmed"]), self.prior)
        if self.stepper:
            self.stepper.cancel()
        self.stepper = start(self.run_step(tick))

    async def exchange(self, tick, ticked_at, message_for, traffic):
        """One phase. It sends to each neighbour, and returns what came from them, by index."""
        for k, peer in self.peers.items():
            if fate(self.setup, tick, self.me, k, self.phase) == "arrives":
                peer.outbox.append(message_for(k))
                if peer.socket:
                    send(peer.socket, peer.outbox[-1])
                    traffic["messages"] += 1
                    traffic["bytes"] += len(encode(peer.outbox[-1]))
        fates = {k: fate(self.setup, tick, k, self.me, self.phase) for k in self.peers}
        for kind in ("lost", "late"):
            traffic[kind] += list(fates.values()).count(kind)

        due = {k: peer for k, peer in self.peers.items() if fates[k] == "arrives"}
        when = (self.step, self.phase)
        deadline = ticked_at + (self.phase + 1) * self.setup["deadlineMs"] / 1000
        while awaited := [p for p in due.values() if p.socket and not p.suspected and when not in p.inbox]:
            self.news.clear()
            with suppress(asyncio.TimeoutError):
                await asyncio.wait_for(self.news.wait(), deadline - now())
            if now() >= deadline:
                for peer in awaited:
                    peer.suspected = when not in peer.inbox
        self.phase += 1
        return {k: peer.inbox[when] for k, peer in due.items() if when in peer.inbox}

    async def run_step(self, tick):
        step, known, ticked_at = tick["step"], self.kept.step, now()
        joining = known != step - 1
        traffic = dict(messages=0, bytes=0, lost=0, late=0)
        missed, traces = [], {}

        def note(heard, their_traces):
            for trace in their_traces:
                if trace["node"] not in traces or len(trace["missed"]) >= len(traces[trace["node"]]["missed"]):
                    traces[trace["node"]] = trace
            missed.append([k for k in self.peers if k not in heard])
            if joining or any(missed):
                traces[self.me] = dict(node=self.me, known=known, missed=list(missed))

        def filtered():
            readings = [gather if k == self.me else gathers.get(k) for k in self.members]
            return update(self.system, predict(self.system, self.kept, step), readings)

        gather = dict(type="gather", step=step, known=known, alarm=0, values=tick["values"], missing=tick["missing"])
        gathers = await self.exchange(tick, ticked_at, lambda _: gather, traffic)
        joiners = [k for k, message in gathers.items() if message["known"] != step - 1]
        note(gathers, [dict(node=k, known=gathers[k]["known"], missed=[]) for k in joiners])
        belief = None if joining else filtered()

        for number in range(1, self.setup["rounds"] + 1):
            own = dict(type="estimate", step=step, round=number, heardCount=len(gathers) + 1, alarm=0,
                       estimate=[] if joining else belief.x, covariance=[], traces=list(traces.values()))
            with_M = own if joining else {**own, "covariance": belief.M.ravel()}
            came = await self.exchange(tick, ticked_at, lambda k: with_M if k in joiners else own, traffic)
            used = {k: m for k, m in came.items() if m["estimate"] and (m["covariance"] or not joining)}
            note(used, [trace for message in used.values() for trace in message["traces"]])
            if not joining:
                belief = belief._replace(x=combine(self.setup, [own, *used.values()]))
            elif used:
                x, M = (np.mean([m[field] for m in used.values()], axis=0) for field in ("estimate", "covariance"))
                belief = Belief(step, x, M.reshape(len(x), len(x)))

        self.result = belief or filtered()
        traffic["late"] += self.late
        self.late = 0
        self.report = dict(type="report", step=step, estimate=self.result.x, traces=list(traces.values()), **traffic)
        print(f"step {step}: {'joined, ' if joining else ''}heard {len(gathers)} of {len(self.peers)}", flush=True)
        send(self.clock, self.report)


SETUP_KEYS = set("type run node members system algorithm arithmetic weights largestNeighbourhood rounds seed steps "
                 "deadlineMs patienceMs".split())


def unsupported(setup):
    """A key that this node does not know may change what it must compute."""
    if setup["algorithm"] != "d-ackf" or setup["weights"] == "optimal":
        return f"{setup['algorithm']} with {setup['weights']} weights"
    unknown = sorted(set(setup) - SETUP_KEYS)
    return f"a setup with {', '.join(unknown)}" if unknown else None


def now():
    return asyncio.get_running_loop().time()


def start(coroutine):
    """A task whose error ends the process. asyncio would keep quiet about it."""

    def check(task):
        if not task.cancelled() and (error := task.exception()):
            sys.excepthook(type(error), error, error.__traceback__)
            os._exit(1)

    task = asyncio.create_task(coroutine)
    task.add_done_callback(check)
    return task


async def main():
    identity = os.environ["DACKF_NODE_ID"]
    clock = await dial(os.environ["DACKF_CLOCK"])
    send(clock, dict(type="hello", protocol=1, node=identity, step=0, pid=os.getpid(), standby=False))
    with suppress(WebSocketException):
        async for frame in clock:
            message = decode(frame)
            kind = message["type"]
            if kind == "setup" and (asked := unsupported(message)):
                send(clock, dict(type="failure", reason=f"node {identity}, in Python, cannot run {asked}"))
            elif kind == "setup":
                node = Node(message, clock)
                server = await serve(node.answer, "127.0.0.1", 0, compression=None, origins=[None],
                                     process_request=check_token if os.environ.get("DACKF_TOKEN") else None)
                send(clock, dict(type="listening", host="127.0.0.1", port=server.sockets[0].getsockname()[1],
                                 linked=[]))
            elif kind == "address":
                node.on_address(message)
            elif kind == "tick":
                node.on_tick(message)
            elif kind in ("kill", "end"):
                os._exit(1 if message.get("failed") else 0)
    print("the clock has gone", file=sys.stderr, flush=True)
    os._exit(1)


if __name__ == "__main__":
    asyncio.run(main())
