import {
  CRAMER_RAO,
  findWeakPoints,
  findWeakPointsByBound,
  type Settling,
  type Study,
  type WeakPoints,
} from "@dackf/analysis";
import { hasNonlinearSensors, RunError } from "@dackf/estimation";
import { NO_TRUTH, remarksOnBound } from "./bound-remarks.ts";
import { type ThreadOptions, withThreads } from "./threads/thread-pool.ts";

export interface RankedPoints extends WeakPoints {
  /** Present under nonlinear sensors, where every MSE is a node's bound. */
  readonly basis?: typeof CRAMER_RAO;
  readonly remarks?: readonly string[];
}

/** Ranks nodes and links by what their loss costs in one component, which is counted from 0. */
export async function rankWeakPoints(study: Study, component: number, options: ThreadOptions): Promise<RankedPoints> {
  const { scenario, track } = study;
  if (hasNonlinearSensors(scenario.system)) {
    const { tracks, ...found } = await findWeakPointsByBound(study, component, options.onProgress);
    const remarks = remarksOnBound({ scenario: { ...scenario, faults: [] }, track }, tracks);
    return { basis: CRAMER_RAO, ...found, remarks: [...remarks, ...(scenario.recorded && !track ? [NO_TRUTH] : [])] };
  }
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
