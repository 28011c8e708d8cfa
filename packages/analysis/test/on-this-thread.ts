import { type TaskPool, taskDoer } from "@dackf/analysis";

export const onThisThread: TaskPool = async (studies, tasks, onResult) => {
  const perform = taskDoer(studies);
  for (const task of tasks) onResult(perform(task), task);
};
