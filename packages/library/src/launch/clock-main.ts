// The entry point of the clock process that `dackf run` starts.

import { runLaunchedClock } from "@dackf/runtime";
import { exitOnError } from "@dackf/runtime/terminal";
import { loadDashboard } from "./dashboard.ts";

process.on("uncaughtException", exitOnError);
runLaunchedClock(loadDashboard);
