// The entry point of the clock process that `dackf run` starts.

import { runLaunchedClock } from "@dackf/runtime";
import { loadDashboard } from "./dashboard.ts";

runLaunchedClock(loadDashboard);
