// The commands and their flags. Each command's code is loaded only when it runs.

import {
  CLOCK_PORT,
  DEFAULT_DASHBOARD_PORT,
  LATEST_RUN,
  LEVEL_NUMBERS,
  LOG_LEVELS,
  RELEASE,
  ROUNDING_TOLERANCE,
} from "@dackf/runtime/defaults";
import { writeError, writeOutput } from "@dackf/runtime/terminal";
import { Command, Option } from "commander";
import {
  algorithmOption,
  collect,
  jsonOption,
  pluginOption,
  port,
  realNumber,
  setOption,
  tolerance,
  weightsOption,
  wholeNumber,
  withOverrides,
} from "./options.ts";

const logLevelOption = () =>
  new Option("--log-level <level>", "how much to log").choices(LOG_LEVELS).default("info").env("DACKF_LOG_LEVEL");
const processesOption = () =>
  new Option("--processes <n>", "pack the nodes into this many processes, with the same results").argParser(
    wholeNumber(1),
  );
const nodeOption = () =>
  new Option("--node <id=command>", "start this node by your own shell command; may be repeated").argParser(collect);
const dashboardOption = () => new Option("--dashboard [port]", "serve the live dashboard on 127.0.0.1").argParser(port);
const noReportOption = () => new Option("--no-report", "do not write report.html");

function commandOnRun(program: Command, name: string, description: string): Command {
  return program.command(name).description(description).argument("[dir]", "the run's folder", LATEST_RUN);
}

export function createProgram(): Command {
  const program = new Command("dackf")
    .description("Simulates a sensor network that runs the distributed augmented complex Kalman filter.")
    .version(RELEASE)
    .configureOutput({
      writeOut: writeOutput,
      writeErr: writeError,
      outputError: (text, write) => write(text.replace(/^error:/, "dackf:")),
    })
    .exitOverride()
    .hook("preAction", async (_, command) => {
      const { plugin } = command.opts();
      // The clock loads its own, once it has given up root and can tell its nodes of a failure.
      if (Array.isArray(plugin) && command.name() !== "clock")
        await (await import("./plugins.ts")).loadNamedPlugins(plugin);
    });
  addRunning(program);
  addInspecting(program);
  addAnalysis(program);
  addOwnData(program);
  addContainers(program);
  return program;
}

function addRunning(program: Command): void {
  program.commandsGroup("Run a network:");
  withOverrides(program.command("run").description("run a topology, with a process for each node"))
    .addOption(algorithmOption())
    .option("--interval <ms>", "the time from step to step; 0 is as fast as possible", realNumber)
    .option("--in-process", "run every node in this process, with the same results")
    .addOption(processesOption())
    .addOption(nodeOption())
    .option("--out <dir>", "the run folder (default: runs/<name>-<time>)")
    .addOption(dashboardOption())
    .addOption(noReportOption())
    .addOption(logLevelOption())
    .addOption(jsonOption())
    .action(async (file, flags) => (await import("./commands/run.ts")).run(file, flags));

  withOverrides(program.command("check").description("check a topology or a COMTRADE record, and describe it"))
    .option("--encoding <name>", "the encoding of the names in a COMTRADE record (default: a guess)")
    .addOption(algorithmOption())
    .addOption(jsonOption())
    .action(async (file, flags) => (await import("./commands/check.ts")).check(file, flags));

  program
    .command("fault")
    .description("cause a fault in a live run")
    .argument("<kind>", "one of the kinds below")
    .argument("[what...]", "the nodes, the link or the amount that it takes")
    .option("--run <dir>", "the run's folder", LATEST_RUN)
    .option("--at <step>", "when (default: the next step)", wholeNumber(1))
    .option("--for <steps>", "undo it after this many steps", wholeNumber(1))
    .option("--one-way", "cut or heal only from the first node to the second")
    .option("--burst <steps>", "with loss: the mean length of an outage", realNumber)
    .option("--jitter <ms>", "with delay: how far it may vary", realNumber)
    .option("--by <values>", "with bias: by how much, such as 3+1j")
    .option("--share <rate>", "with outliers: the share of readings that are wild (default: 5%)")
    .option(
      "--size <deviations>",
      "with outliers: how far off they are, in standard deviations (default: 30)",
      realNumber,
    )
    .option("--up <steps>", "with churn: the mean time between failures", realNumber)
    .option("--down <steps>", "with churn: the mean length of a failure", realNumber)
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
  outliers ID...                          dackf fault outliers 3 --share 10%
  churn nodes, churn links                dackf fault churn nodes --up 200 --down 20

A silent sensor gives no readings, and one that sticks repeats its last. Repair ends a sensor's fault.
Under churn, nodes or links fail and recover at random.`,
    )
    .action(async (kind, what, flags) => (await import("./commands/fault.ts")).fault(kind, what, flags));

  commandOnRun(program, "link", "print the link to a live run's dashboard, with its token").action(async (folder) =>
    (await import("./commands/link.ts")).link(folder),
  );

  commandOnRun(program, "resume", "start a new clock for a run whose clock died")
    .addOption(pluginOption())
    .addOption(processesOption())
    .addOption(nodeOption())
    .addOption(dashboardOption())
    .addOption(noReportOption())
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
    .option("--all-runs", "from a pipe: also the lines of earlier runs in the same containers")
    .option("--json", "print the lines as they are stored")
    .action(async (folder, flags) => (await import("./commands/logs.ts")).logs(folder, flags));

  commandOnRun(program, "replay", "recompute a run from its record, or try another filter on it")
    .addOption(pluginOption())
    .addOption(algorithmOption())
    .addOption(weightsOption())
    .addOption(
      new Option("--tolerance [share]", "accept rounding, up to this share of a step's largest number")
        .preset(`${ROUNDING_TOLERANCE}`)
        .argParser(tolerance),
    )
    .option("--out <dir>", "write the recomputed estimates.csv there")
    .addOption(jsonOption())
    .action(async (folder, flags) => (await import("./commands/replay.ts")).replay(folder, flags));

  commandOnRun(program, "export", "write every estimate of a run with its time and its variance, as CSV")
    .option("--out <file>", "where to write it (default: export.csv in the run's folder)")
    .option("--parts", "add the variances of the real and the imaginary part")
    .addOption(pluginOption())
    .addOption(jsonOption())
    .action(async (folder, flags) => (await import("./commands/export.ts")).exportRun(folder, flags));

  commandOnRun(program, "smooth", "write the best estimate of each step of a run, from all its readings, as CSV")
    .option("--out <file>", "where to write it (default: smoothed.csv in the run's folder)")
    .addOption(pluginOption())
    .addOption(jsonOption())
    .action(async (folder, flags) => (await import("./commands/smooth.ts")).smooth(folder, flags));

  commandOnRun(program, "view", "open a finished run in the dashboard, with a time slider")
    .addOption(pluginOption())
    .option("--port <port>", "the port on 127.0.0.1 (default: any free one)", port, 0)
    .action(async (folder, flags) => (await import("./commands/view.ts")).view(folder, flags));

  commandOnRun(program, "report", "write a run's report again")
    .addOption(pluginOption())
    .addOption(jsonOption())
    .action(async (folder, flags) => (await import("./commands/report.ts")).report(folder, flags));
}

function addAnalysis(program: Command): void {
  const threadsOption = () =>
    new Option("--threads <n>", "how many threads to use (default: every core)").argParser(wholeNumber(1, 256));
  const outOption = () => new Option("--out <dir>", "the folder for the results (default: runs/<name>-<time>)");
  program.commandsGroup("Predict and compare:");
  withOverrides(
    program
      .command("theory")
      .description(
        "work out the exact error of a topology or of a stored run, or a bound on it if sensors are nonlinear",
      ),
  )
    .option(
      "--algorithm <names>",
      "a comma-separated list; all for the paper's; or field for D-ACKF, its rivals and the relay (default: the file's)",
    )
    .option(
      "--out <dir>",
      "write theory.csv and theory-by-node.csv there, and with the relay or nonlinear sensors a report of the bound",
    )
    .addOption(jsonOption())
    .action(async (file, flags) => (await import("./commands/theory.ts")).theory(file, flags));

  withOverrides(
    program.command("compare").description("rank algorithms by error, honesty and traffic, in Monte Carlo trials"),
  )
    .option(
      "--algorithm <names>",
      "a comma-separated list; all for the paper's; or field for D-ACKF, its rivals and the relay (default: all, the file's own, and those of --plugin)",
    )
    .option("--trials <n>", "the number of trials", wholeNumber(2, 10_000_000), 1000)
    .option("--sweep <key=values>", "vary any value, such as sensors.noncircularity=0:1:0.1 or filter.rounds=1,2,4")
    .option("--histories <n>", "spread the trials over this many draws of the random faults", wholeNumber(1, 1000), 1)
    .addOption(threadsOption())
    .addOption(outOption())
    .addOption(noReportOption())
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

function addOwnData(program: Command): void {
  program.commandsGroup("Make a topology:");
  program
    .command("init")
    .description("write a commented topology, or a plug-in, to start from")
    .argument("[file]", "where to write it (default: topology.yaml, or plugin.mjs)")
    .addOption(new Option("--plugin", "write an algorithm of your own").conflicts("from"))
    .option("--from <name>", "the bundled topology to copy", "starter")
    .action(async (file, flags) => (await import("./commands/init.ts")).init(file, flags));

  program
    .command("fit")
    .description("learn a model from recordings, and write a topology that plays them")
    .argument("<files...>", "tables, or a quoted pattern with * or {node}")
    .optionsGroup("Columns (a comma separates several):")
    .option("--header <names>", "the columns' names, if the files have none; or true, if their first row has them")
    .option("--no-header", "the files have none, and columns go by number, from 1")
    .option("--time <columns>", 'the times, or "row"')
    .option("--node <column>", "the node ids, in a long table")
    .option("--component <column>", "the component numbers")
    .option("--value <columns>", "real or complex values. In a wide table, a pattern with {node}")
    .option("--re <columns>", "real parts")
    .option("--im <columns>", "imaginary parts")
    .option("--magnitude <columns>", "magnitudes")
    .option("--angle <columns>", "angles")
    .option("--convention <name>", "mathematical, compass or wind-from")
    .option("--angle-unit <unit>", "degrees (the default) or radians")
    .optionsGroup("Reading:")
    .option("--missing <marker>", "a cell that means no reading; may be repeated", collect)
    .option("--missing-in <column=marker>", "the same, in one column only", collect)
    .option("--frozen <n>", "a run of this many equal readings is missing after its first", wholeNumber(2))
    .option("--valid <min,max>", "a reading whose size is outside this counts as missing")
    .option("--every <time>", "the time from step to step, such as 10min")
    .option("--time-format <forms>", "what each column of times holds, such as hhmm or unix-ms")
    .option("--dates <order>", "day-first, month-first or year-first")
    .option("--decimal <mark>", "the decimal mark")
    .option("--separator <mark>", 'what stands between cells, or "tab"')
    .option("--encoding <name>", "the encoding of files that are not Unicode")
    .option("--sheet <name>", "the sheet of a workbook (default: the first)")
    .option("--only <ids>", "fit only these nodes; may be repeated", collect)
    .option("--skip <ids>", "leave these nodes out; may be repeated", collect)
    .optionsGroup("Model:")
    .option("--order <n>", "how many of its last values the signal follows", wholeNumber(1), 1)
    .option("--train <steps>", "the steps to learn from; the rest are held out (default: two thirds)", wholeNumber(1))
    .option("--independent", "write the model without correlation between sensors")
    .option("--network <file>", "a graph, or positions (default: link every node to every other)")
    .option("--radius <distance>", "with positions: link the nodes within it", realNumber)
    .option("--network-id <name>", "the column or attribute of that file that holds the ids")
    .option(
      "--network-key <key=value>",
      "another key for that file, such as format=neighbours; may be repeated",
      collect,
    )
    .option("--unit <text>", "the readings' unit, for figures")
    .optionsGroup("Output:")
    .option("--out <file>", "the topology to write", "fitted.yaml")
    .option("--force", "overwrite that file if it exists")
    .addOption(jsonOption())
    .action(async (files, flags) => (await import("./commands/fit.ts")).fit(files, flags));

  program
    .command("calibrate")
    .description(
      "fit each sensor's offset, scale and R to a recording's ground truth, and write the topology with them",
    )
    .argument("<file>", "a topology file with observations and a truth")
    .option("--from <time>", "fit from here, such as 5s (default: the truth's from)")
    .option("--to <time>", "fit up to here, such as 1min (default: the truth's to)")
    .option("--steps <n>", "fit on the first so many steps", wholeNumber(1))
    .addOption(setOption())
    .addOption(pluginOption())
    .option("--out <file>", "the topology to write, as JSON if it ends in .json", "calibrated.yaml")
    .option("--force", "overwrite that file if it exists")
    .addOption(jsonOption())
    .action(async (file, flags) => (await import("./commands/calibrate.ts")).calibrate(file, flags));
}

function addContainers(program: Command): void {
  program.commandsGroup("Containers:");
  program
    .command("compose")
    .description("write a Compose file with a service for each node")
    .argument("<file>", "a topology file")
    .addOption(pluginOption())
    .option("--swarm", "write a stack for `docker stack deploy`, and a token for it")
    .option("--out <file>", "where to write it, or - to print it (default: <name>.compose.yml or <name>.stack.yml)")
    .addOption(jsonOption())
    .action(async (file, flags) => (await import("./commands/compose.ts")).compose(file, flags));

  program
    .command("clock")
    .description("run the clock alone, for nodes that are started elsewhere")
    .argument("<file>", "a topology file")
    .addOption(pluginOption())
    .option("--services <n>", "how many node containers there are", wholeNumber(1))
    .option("--listen <host>", "the address to listen on", "127.0.0.1")
    .option("--port <port>", "the port that nodes dial", port, CLOCK_PORT)
    .option("--dashboard <port>", "the dashboard's port", port, DEFAULT_DASHBOARD_PORT)
    .addOption(logLevelOption())
    .action(async (file, flags) => (await import("./commands/clock.ts")).clock(file, flags));
}
