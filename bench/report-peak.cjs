// Preloaded into a process, to learn the most memory that it had.
process.on("exit", () => process.stderr.write(`\npeak ${process.resourceUsage().maxRSS}\n`));
