// What the package needs beside its bundles.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

/** The library's types. Its files declare them in full, so each can be read alone, with no type check. */
export async function writeDeclarations() {
  const { default: ts } = await import("typescript");
  const files = [
    "index",
    // Those that the index exports.
    ...readFileSync("packages/library/src/index.ts", "utf8").match(/public\/[\w-]+/g),
  ];
  const declare = (fileName, target, more = "") => {
    const { outputText, diagnostics } = ts.transpileDeclaration(readFileSync(fileName, "utf8"), {
      fileName,
      compilerOptions: { target: ts.ScriptTarget.ES2023 },
    });
    if (diagnostics?.length)
      throw new Error(`${fileName}: ${ts.flattenDiagnosticMessageText(diagnostics[0].messageText, "\n")}`);
    mkdirSync(dirname(`dist/types/${target}`), { recursive: true });
    const text = outputText.replaceAll('.ts";', '.js";').replace(/"@dackf\/(algorithms|estimation)"/g, '"../$1.js"');
    writeFileSync(`dist/types/${target}.d.ts`, text + more);
  };
  for (const file of files) declare(`packages/library/src/${file}.ts`, file);
  declare("packages/estimation/src/sensors/interface.ts", "estimation");
  const names = (await builtInNames()).map((name) => JSON.stringify(name)).join(" | ");
  declare(
    "packages/algorithms/src/interface.ts",
    "algorithms",
    `export type AlgorithmName = ${names} | (string & {});\n`,
  );
}

async function builtInNames() {
  const { build } = await import("esbuild");
  const entryPoints = ["packages/algorithms/src/registry.ts"];
  const { outputFiles } = await build({ entryPoints, bundle: true, format: "esm", write: false });
  const { BUILT_IN } = await import(
    `data:text/javascript;base64,${Buffer.from(outputFiles[0].text).toString("base64")}`
  );
  return BUILT_IN.map(({ name }) => name);
}

const manifestOf = (folder) => JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));

/** Where Node would find a package that the one in `folder` needs. */
function folderOf(name, folder) {
  const candidate = join(folder, "node_modules", name);
  if (existsSync(candidate)) return candidate;
  if (dirname(folder) === folder) throw new Error(`${name} is not installed, so its licence cannot be given`);
  return folderOf(name, dirname(folder));
}

/** The licences of the libraries that are bundled, given the bundles' source files. */
export function writeLicences(inputs) {
  const bundled = inputs.flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []);
  const folders = new Set(
    bundled.map((folder) => join(folder)).filter((folder) => existsSync(join(folder, "package.json"))),
  );
  // A library may come with its own dependencies already inlined, where the bundler cannot see them.
  for (const folder of folders)
    for (const name of Object.keys(manifestOf(folder).dependencies ?? {})) folders.add(folderOf(name, folder));
  const notices = [...folders].sort().map((folder) => {
    const { name, version, license } = manifestOf(folder);
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name} ${version} (${license})\n\n${file ? readFileSync(join(folder, file), "utf8").trim() : ""}\n`;
  });
  writeFileSync("dist/THIRD-PARTY-LICENCES.txt", notices.join(`\n${"-".repeat(80)}\n\n`));
}
