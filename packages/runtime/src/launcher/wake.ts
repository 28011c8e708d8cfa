/** A run's processes end when their launcher does, but a frozen one must first be woken to notice. */
export function wake(pid: number): void {
  try {
    if (pid > 0 && process.platform !== "win32") process.kill(pid, "SIGCONT");
  } catch {
    // It has already gone.
  }
}
