import { findWeakPoints, type Settling, type WeakPoints } from "@dackf/analysis";
import { RunError } from "@dackf/estimation";
import type { Scenario } from "@dackf/protocol";
import { type ThreadOptions, withThreads } from "./threads/thread-pool.ts";

/** Ranks nodes and links by what their loss costs in one component, which is counted from 0. */
export function rankWeakPoints(scenario: Scenario, component: number, options: ThreadOptions): Promise<WeakPoints> {
  return withThreads(options, (pool) =>
    findWeakPoints(scenario, component, async (alterations) => {
      const settlings: Settling[] = [];
      await pool(
        [{ scenario }],
        alterations.map((alteration) => ({ study: 0, kind: "settle", alteration })),
        (result) => {
          if (result.kind === "failed") throw new RunError(result.reason);
          if (result.kind === "settle") settlings.push(result.settling);
        },
      );
      return settlings;
    }),
  );
}
