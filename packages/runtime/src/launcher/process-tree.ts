import { type ChildProcess, spawn, spawnSync } from "node:child_process";

const IS_WINDOWS = process.platform === "win32";

/**
 * Runs "$1" beside a watcher, which kills the process group when the pipe on descriptor 3 closes.
 * So the group ends even if this process is killed. The watcher is no child of the command, which could `wait` for it.
 */
const WATCHED = '( (read -r _ <&3; kill -s KILL 0) >/dev/null 2>&1 & ); exec /bin/sh -c "$1" 3<&-';

/** Runs a command by the system's shell, out of reach of the terminal's Ctrl-C, with its output on pipes. */
export function startTree(command: string, env: NodeJS.ProcessEnv): ChildProcess {
  return IS_WINDOWS
    ? spawn(command, { env, shell: true, windowsHide: true, stdio: ["ignore", "pipe", "pipe"] })
    : spawn("/bin/sh", ["-c", WATCHED, "sh", command], {
        env,
        detached: true,
        stdio: ["ignore", "pipe", "pipe", "pipe"],
      });
}

/** Kills the command and the processes that it started. */
export function killTree({ pid, exitCode }: ChildProcess): void {
  if (pid === undefined) return;
  try {
    if (!IS_WINDOWS) process.kill(-pid, "SIGKILL");
    else if (exitCode === null) spawnSync("taskkill", ["/pid", `${pid}`, "/t", "/f"]);
  } catch {
    // They have all gone already.
  }
}
