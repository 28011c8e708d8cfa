import { readdirSync, readFileSync } from "node:fs";
import { join, posix, sep } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { ROOT } from "./support/resources.ts";

/** Each package imports only from those before it. */
const LAYERS = [
  "estimation",
  "algorithms",
  "protocol",
  "analysis",
  "formats",
  "topology",
  "runtime",
  "web",
  "library",
  "cli",
];
/** What a package must do without, although it comes earlier. */
const SHUNNED = { formats: ["algorithms", "protocol", "analysis"], topology: ["analysis"] };

const packages = readdirSync(join(ROOT, "packages")).filter((name) => !name.startsWith("."));
/** Every import in the source, of types and by `import()` too. Files are named from packages/. */
const imports = packages.flatMap((name) =>
  readdirSync(join(ROOT, "packages", name, "src"), { recursive: true })
    .filter((path) => /\.tsx?$/.test(path))
    .flatMap((path) => {
      const file = posix.join(name, "src", ...path.split(sep));
      const { importedFiles } = ts.preProcessFile(readFileSync(join(ROOT, "packages", file), "utf8"));
      return importedFiles.map(({ fileName }) => ({ file, specifier: fileName }));
    }),
);

const packageOf = (file) => file.split("/")[0];
const targetOf = ({ file, specifier }) => posix.join(posix.dirname(file), specifier);
const isRelative = ({ specifier }) => specifier.startsWith(".");
const describe = ({ file, specifier }) => `${file} imports ${specifier}`;

function breaksLayers(each) {
  const own = packageOf(each.file);
  // The root's package.json, which holds the release's number, is in no package.
  if (isRelative(each)) return ![own, ".."].includes(packageOf(targetOf(each)));
  const other = /^@dackf\/([^/]+)/.exec(each.specifier)?.[1];
  return (
    other !== undefined && (!LAYERS.slice(0, LAYERS.indexOf(own)).includes(other) || !!SHUNNED[own]?.includes(other))
  );
}

/** An import joins two entries of one folder: the files or folders at which the two paths part. */
function entriesJoinedBy(each) {
  const [from, to] = [each.file, targetOf(each)].map((path) => path.split("/"));
  const depth = from.findIndex((name, at) => name !== to[at]) + 1;
  return [from, to].map((names) => names.slice(0, depth).join("/"));
}

function importsInCircles(all) {
  const relative = all.filter(isRelative);
  const next = new Map();
  for (const [from, to] of relative.map(entriesJoinedBy)) next.set(from, (next.get(from) ?? new Set()).add(to));
  return relative.filter((each) => {
    const [from, to] = entriesJoinedBy(each);
    const reached = new Set([to]);
    for (const entry of reached) for (const further of next.get(entry) ?? []) reached.add(further);
    return reached.has(from);
  });
}

test("each package imports only from those before it", () => {
  expect(LAYERS).toEqual(expect.arrayContaining(packages));
  expect(imports).toContainEqual({ file: "cli/src/program.ts", specifier: "./commands/run.ts" });
  expect(imports.filter(breaksLayers).map(describe)).toEqual([]);
});

test("no files or folders import in a circle", () => {
  expect(importsInCircles(imports).map(describe)).toEqual([]);
});

test.each([
  ["protocol/src/a.ts", "@dackf/runtime/folder"],
  ["protocol/src/a.ts", "@dackf/protocol"],
  ["protocol/src/a.ts", "../../estimation/src/graph.ts"],
  ["topology/src/a.ts", "@dackf/analysis"],
])("it is noticed if %s imports %s", (file, specifier) => {
  expect(breaksLayers({ file, specifier })).toBe(true);
});

test("a circle of folders is noticed, even if their files form none", () => {
  const circle = [
    { file: "web/src/a/one.ts", specifier: "../b/one.ts" },
    { file: "web/src/b/two.ts", specifier: "../c.ts" },
    { file: "web/src/c.ts", specifier: "./a/two.ts" },
  ];
  expect(importsInCircles([...circle, { file: "web/src/index.ts", specifier: "./c.ts" }])).toEqual(circle);
});
