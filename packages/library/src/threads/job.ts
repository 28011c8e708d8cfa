import type { Study, Task, TaskResult } from "@dackf/analysis";

/** What every thread is given. They share `next`, the index of the first task that none has taken. */
export interface Job {
  readonly studies: readonly Study[];
  /** The paths of the plug-ins that the studies need. */
  readonly plugins: readonly string[];
  readonly tasks: readonly Task[];
  readonly next: Int32Array;
}

export interface Finished {
  readonly index: number;
  readonly result: TaskResult;
}

export function* claimTasks({ tasks, next }: Job): Generator<number> {
  for (let index = Atomics.add(next, 0, 1); index < tasks.length; index = Atomics.add(next, 0, 1)) yield index;
}
