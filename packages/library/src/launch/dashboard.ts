import type { DashboardMount } from "@dackf/runtime";
import { builtFile } from "../paths.ts";

export const DASHBOARD_FILES = builtFile("page");

/** Loaded only when it is wanted, so that a run without one starts sooner. */
export async function loadDashboard(): Promise<DashboardMount> {
  const { mountLiveDashboard } = await import("@dackf/web/dashboard");
  return (server, run) => mountLiveDashboard(server, run, DASHBOARD_FILES);
}
