// One clock writes a folder at a time. Node has no file locks, so each claimant leaves a claim in the folder, and
// wins if it then finds no other that is alive. Two cannot both win, since the later one sees the earlier one's claim.
import { randomBytes } from "node:crypto";
import { existsSync, readdirSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { connect, createServer, type Server } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { RunError } from "@dackf/estimation";
import { writeFailure } from "../write-failure.ts";
import { discard } from "./writing.ts";

const CLAIM = /^lock-[0-9a-z]{9}-[0-9a-f]{12}$/;
const HEARTBEAT_MS = 1000;
/** A claim whose socket is out of reach, as in another container, is dead once it has been still for this long. */
const STILL_MS = 5000;
/** One this old needs no watching, even if the two machines' clocks differ a little. */
const OLD_MS = 60_000;
/** How long a later claimant may take to withdraw. */
const WITHDRAWAL_MS = 3000;
const POLL_MS = 25;
const LONGEST_SOCKET_PATH_BYTES = 103;

/** The right to write a run folder. It ends with the process that holds it. */
export class FolderLock {
  /** Names sort by time, so that the earlier of two claimants wins. */
  private readonly name = `lock-${Date.now().toString(36).padStart(9, "0")}-${randomBytes(6).toString("hex")}`;
  private readonly path: string;
  private beacon?: Server;
  private heartbeat?: NodeJS.Timeout;

  private constructor(private readonly folder: string) {
    this.path = join(folder, this.name);
  }

  /** Gives nothing if another process holds the folder. */
  static async take(folder: string): Promise<FolderLock | undefined> {
    const lock = new FolderLock(folder);
    let isWon = false;
    try {
      await lock.claim();
      isWon = !(await hasLiveClaim(folder, lock.name));
      return isWon ? lock : undefined;
    } finally {
      if (!isWon) lock.release();
    }
  }

  /** Call before every write: a holder that was frozen out of others' reach may have been taken for dead. */
  confirm(): void {
    if (!existsSync(this.path))
      throw new RunError(`this clock has lost ${this.folder}: another took it over, or it was moved or deleted`);
  }

  release(): void {
    clearInterval(this.heartbeat);
    discard(this.path);
    this.beacon?.close();
  }

  private async claim(): Promise<void> {
    this.beacon = await listenAt(beaconOf(this.name));
    try {
      writeFileSync(this.path, "", { flag: "wx" });
    } catch (error) {
      throw writeFailure(this.path, error);
    }
    this.heartbeat = setInterval(() => this.touch(), HEARTBEAT_MS).unref();
  }

  private touch(): void {
    try {
      utimesSync(this.path, new Date(), new Date());
    } catch {
      // If the claim has gone, `confirm` says so.
    }
  }
}

/** Whether a clock holds the folder. Dead claims are cleared away. `own` is a claimant's claim. */
export async function hasLiveClaim(folder: string, own?: string): Promise<boolean> {
  const firstSeen = new Map<string, { modifiedMs: number; atMs: number }>();
  const isAlive = async (name: string): Promise<boolean | undefined> => {
    const answer = await answers(beaconOf(name));
    if (answer !== undefined) return answer;
    const modifiedMs = statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? 0;
    const first = firstSeen.get(name) ?? { modifiedMs, atMs: performance.now() };
    firstSeen.set(name, first);
    if (Date.now() - modifiedMs > OLD_MS) return false;
    if (modifiedMs !== first.modifiedMs) return true;
    return performance.now() - first.atMs > STILL_MS ? false : undefined;
  };

  for (const startedAtMs = performance.now(); ; await delay(POLL_MS)) {
    let isDecided = true;
    for (const name of readdirSync(folder).filter((entry) => CLAIM.test(entry) && entry !== own)) {
      const alive = await isAlive(name);
      const mayWithdraw = own !== undefined && name > own && performance.now() - startedAtMs < WITHDRAWAL_MS;
      if (alive && !mayWithdraw) return true;
      if (alive === false) discard(join(folder, name), beaconOf(name));
      else isDecided = false;
    }
    if (isDecided) return false;
  }
}

/** A local socket, which the system answers while its process exists, even frozen. In the folder it would hinder copying. */
function beaconOf(claim: string): string {
  return join(process.platform === "win32" ? "\\\\.\\pipe" : tmpdir(), `dackf-${claim}`);
}

/** Without a socket, a claim still has its heartbeat. */
function listenAt(path: string): Promise<Server | undefined> {
  return new Promise((resolve) => {
    if (Buffer.byteLength(path) > LONGEST_SOCKET_PATH_BYTES) return resolve(undefined);
    const server = createServer((socket) => socket.destroy()).on("error", () => resolve(undefined));
    server.listen(path, () => resolve(server.unref()));
  });
}

/** Whether a process listens there. Nothing, if there is no such socket to ask. */
function answers(path: string): Promise<boolean | undefined> {
  return new Promise((resolve) => {
    const socket = connect(path, () => {
      socket.destroy();
      resolve(true);
    });
    socket.on("error", ({ code }: NodeJS.ErrnoException) =>
      resolve(code === "ECONNREFUSED" ? false : code === "EAGAIN" ? true : undefined),
    );
  });
}
