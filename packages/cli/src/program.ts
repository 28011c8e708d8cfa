// The commands and their flags. Each command's code is loaded only when it runs.
import { CLOCK_PORT, DEFAULT_DASHBOARD_PORT, LATEST_RUN, LEVEL_NUMBERS, LOG_LEVELS, RELEASE } from "@dackf/runtime";
import { Command, Option } from "commander";
import {
  algorithmOption,
  collect,
  jsonOption,
  port,
  realNumber,
  weightsOption,
  wholeNumber,
  withOverrides,
} from "./options.ts";

const logLevelOption = () =>
  new Option("--log-level <level>", "the logs' detail").choices(LOG_LEVELS).default("info").env("DACKF_LOG_LEVEL");
const dashboardOption = () => new Option("--dashboard [port]", "serve the live dashboard on 127.0.0.1").argParser(port);

export function createProgram(): Command {
  const program = new Command("dackf")
    .description("Simulates a sensor network that runs the distributed augmented complex Kalman filter.")
    .version(RELEASE)
    .configureOutput({ outputError: (text, write) => write(text.replace(/^error:/, "dackf:")) })
    .exitOverride();
  addRunning(program);
  addInspecting(program);
  addAnalysis(program);
  addContainers(program);
  return program;
}

function addRunning(program: Command): void {
  program.commandsGroup("Run a network:");
  withOverrides(program.command("run").description("run a topology, with a process for each node"))
    .addOption(algorithmOption())
    .option("--interval <ms>", "the time from step to step; 0 is as fast as possible", realNumber)
    .option("--in-process", "run every node in this process, with the same results")
    .option("--out <dir>", "the run folder (default: runs/<name>-<time>)")
    .addOption(dashboardOption())
    .option("--no-report", "do not write report.html")
    .addOption(logLevelOption())
    .addOption(jsonOption())
    .action(async (file, flags) => (await import("./commands/run.ts")).run(file, flags));

  withOverrides(program.command("check").description("check a topology and describe it"))
    .addOption(algorithmOption())
    .addOption(jsonOption())
    .action(async (file, flags) => (await import("./commands/check.ts")).check(file, flags));

  program
    .command("fault")
    .description("cause a fault in a live run")
    .argument("<kind>")
    .argument("[what...]")
    .option("--run <dir>", "the run's folder", LATEST_RUN)
    .option("--at <step>", "when (default: the next step)", wholeNumber(1))
    .option("--for <steps>", "undo it after this many steps", wholeNumber(1))
    .option("--one-way", "cut or heal only from the first node to the second")
    .option("--burst <steps>", "with loss: the mean length of an outage", realNumber)
    .option("--jitter <ms>", "with delay: how far it may vary", realNumber)
    .option("--by <values>", "with bias: by how much, such as 3+1j")
    .option("--up <steps>", "with churn: the mean time between failures", realNumber)
    .option("--down <steps>", "with churn: the mean length of one", realNumber)
    .addOption(jsonOption())
    .addHelpText(
      "after",
      `
Kinds:
  kill, restart, pause, resume ID...      dackf fault kill 3
  cut, heal A B; heal all                 dackf fault cut 3 8 --for 50
  partition GROUP...                      dackf fault partition 1,2,3 4,5
  loss RATE [A B]                         dackf fault loss 20% --burst 5
  delay MS [A B]                          dackf fault delay 1800 --jitter 400
  silent, stick, bias, repair ID...       dackf fault bias 3 --by 5+2j
  churn nodes, churn links                dackf fault churn nodes --up 200 --down 20`,
    )
    .action(async (kind, what, flags) => (await import("./commands/fault.ts")).fault(kind, what, flags));

  program
    .command("resume")
    .description("start a new clock for a run whose clock died")
    .argument("[dir]", "the run's folder", LATEST_RUN)
    .addOption(dashboardOption())
    .option("--no-report", "do not write report.html")
    .addOption(logLevelOption())
    .addOption(jsonOption())
    .action(async (folder, flags) => (await import("./commands/run.ts")).resume(folder, flags));
}

function addInspecting(program: Command): void {
  program.commandsGroup("Study a run:");
  program
    .command("logs")
    .description("show the logs of a run, merged in order of time")
    .argument(
      "[dir]",
      `the run's folder, or - for \`docker compose logs\` on standard input (default: a pipe, or ${LATEST_RUN})`,
    )
    .option("--node <ids>", 'only these nodes, or "clock"', collect)
    .option("--steps <range>", "only these steps, such as 50, 50-80 or 50-")
    .addOption(new Option("--level <level>", "only this level and above").choices(Object.keys(LEVEL_NUMBERS)))
    .option("--event <names>", "only these events, such as step,link-down", collect)
    .option("-f, --follow", "keep showing new lines until the run ends")
    .option("--json", "print the lines as they are stored")
    .action(async (folder, flags) => (await import("./commands/logs.ts")).logs(folder, flags));

  program
    .command("replay")
    .description("recompute a run from its record, or try another filter on it")
    .argument("[dir]", "the run's folder", LATEST_RUN)
    .addOption(algorithmOption())
    .addOption(weightsOption())
    .option("--out <dir>", "write the recomputed estimates.csv there")
    .addOption(jsonOption())
    .action(async (folder, flags) => (await import("./commands/replay.ts")).replay(folder, flags));

  program
    .command("view")
    .description("open a finished run in the dashboard, with a time slider")
    .argument("[dir]", "the run's folder", LATEST_RUN)
    .option("--port <port>", "the port on 127.0.0.1 (default: any free one)", port, 0)
    .action(async (folder, flags) => (await import("./commands/view.ts")).view(folder, flags));

  program
    .command("report")
    .description("write a run's report again")
    .argument("[dir]", "the run's folder", LATEST_RUN)
    .addOption(jsonOption())
    .action(async (folder, flags) => (await import("./commands/report.ts")).report(folder, flags));
}

function addAnalysis(program: Command): void {
  const threadsOption = () =>
    new Option("--threads <n>", "how many threads to use (default: every core)").argParser(wholeNumber(1, 256));
  const outOption = () => new Option("--out <dir>", "the folder for the results (default: runs/<name>-<time>)");
  program.commandsGroup("Predict and compare:");
  withOverrides(
    program.command("theory").description("the exact error of a topology, or of a run folder's real failures"),
  )
    .option("--algorithm <names>", "a comma-separated list, or all (default: the file's)")
    .option("--out <dir>", "write theory.csv and theory-by-node.csv there")
    .addOption(jsonOption())
    .action(async (file, flags) => (await import("./commands/theory.ts")).theory(file, flags));

  withOverrides(program.command("compare").description("Monte Carlo trials of several algorithms, beside the theory"))
    .option("--algorithm <names>", "a comma-separated list (default: all)")
    .option("--trials <n>", "the number of trials", wholeNumber(2, 10_000_000), 1000)
    .option("--sweep <key=values>", "vary any value, such as sensors.noncircularity=0:1:0.1 or filter.rounds=1,2,4")
    .option("--histories <n>", "spread the trials over this many draws of the random faults", wholeNumber(1, 1000), 1)
    .addOption(threadsOption())
    .addOption(outOption())
    .option("--no-report", "do not write report.html")
    .addOption(jsonOption())
    .action(async (file, flags) => (await import("./commands/compare.ts")).compare(file, flags));

  withOverrides(program.command("weak-points").description("rank nodes and links by what their loss costs"))
    .addOption(algorithmOption())
    .option("--component <n>", "the component of the state to judge by", wholeNumber(1), 1)
    .option("--top <n>", "how many of each to list", wholeNumber(1), 10)
    .addOption(threadsOption())
    .addOption(jsonOption())
    .action(async (file, flags) => (await import("./commands/weak-points.ts")).weakPoints(file, flags));

  program
    .command("paper")
    .description("reproduce the paper's studies, and test its claims")
    .option("--trials <n>", "the number of trials", wholeNumber(2, 1_000_000), 1000)
    .addOption(threadsOption())
    .addOption(outOption())
    .addOption(jsonOption())
    .action(async (flags) => (await import("./commands/paper.ts")).paper(flags));
}

function addContainers(program: Command): void {
  program.commandsGroup("Containers:");
  program
    .command("compose")
    .description("write a Compose file with a service for each node")
    .argument("<file>", "a topology file")
    .option("--out <file>", "where to write it, or - to print it (default: <name>.compose.yml)")
    .addOption(jsonOption())
    .action(async (file, flags) => (await import("./commands/compose.ts")).compose(file, flags));

  program
    .command("clock")
    .description("run the clock alone, for nodes that are started elsewhere")
    .argument("<file>", "a topology file")
    .option("--services <n>", "how many node containers there are", wholeNumber(1))
    .option("--listen <host>", "the address to listen on", "127.0.0.1")
    .option("--port <port>", "the port that nodes dial", port, CLOCK_PORT)
    .option("--dashboard <port>", "the dashboard's port", port, DEFAULT_DASHBOARD_PORT)
    .addOption(logLevelOption())
    .action(async (file, flags) => (await import("./commands/clock.ts")).clock(file, flags));
}
