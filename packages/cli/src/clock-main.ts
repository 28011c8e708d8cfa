// The entry point of the clock process that `dackf run` starts.
import { runLaunchedClock } from "@dackf/runtime";

runLaunchedClock(async () => undefined);
