// Damages made-up records in seeded ways, and gives each to the built library. It runs by itself, so that its memory can be capped.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Random } from "@dackf/estimation";
import { comtrade, grid } from "./comtrade.ts";

const [library, folder, cases] = process.argv.slice(2);
const { InputError, loadScenario, readComtrade } = await import(pathToFileURL(library).href);

const FIELDS = [
  ..."0 -1 1 2 7 0.5 1e-9 1e-300 1e9 1e300 1e999 99999 65536 2147483647 4294967295 9007199254740993".split(" "),
  ...[
    "",
    " ",
    "NaN",
    "x",
    "999999999A",
    "0A",
    "BINARY",
    "FLOAT32",
    "ASCII",
    "31/02/2017",
    "99:99:99",
    "01/01/0001",
    "\0",
    "\n",
  ],
];
const voltages = grid({ faultAt: 0.05 });
const SEEDS = [1991, 1999, 2013].flatMap((revision) =>
  ["ASCII", "BINARY", "BINARY32", "FLOAT32"].flatMap((type) =>
    [
      {
        rates: [
          [800, 60],
          [50, 64],
          [400, 90],
        ],
      },
      { rates: [[0, 70]], times: Array.from({ length: 70 }, (_, at) => at / 801) },
    ].map((timing) => comtrade({ revision, type, voltages, status: 2, ...timing })),
  ),
);

function damaged(contents, random) {
  const text = Buffer.from(contents).toString("latin1");
  const pick = (list) => list[random.below(list.length)];
  const [at, length] = [random.below(text.length + 1), 1 + random.below(40)];
  const withPiece = (separator, change) => {
    const pieces = text.split(separator);
    const place = 2 * random.below(Math.ceil(pieces.length / 2));
    return pieces.with(place, change(pieces[place])).join("");
  };
  const withField = () => withPiece(/(,|\r\n|: )/, () => pick(FIELDS));
  const changes = [
    withField,
    withField,
    withField,
    () => withPiece(/(\n)/, (line) => pick(["", `${line}\n${line}`, line.repeat(200)])),
    () => text.slice(0, at),
    () => text.slice(0, at) + text.slice(at + length),
    () => text.slice(0, at) + String.fromCharCode(random.below(256)) + text.slice(at + 1),
    () => text.slice(0, at) + pick(["\xff", "\0", "\x80"]).repeat(length) + text.slice(at + length),
  ];
  return Buffer.from(pick(changes)(), "latin1");
}

const tally = { read: 0, played: 0, refused: 0, failures: [], mostBufferBytes: 0 };
for (let seed = 0; seed < Number(cases); seed++) {
  const random = new Random(seed);
  const files = { ...SEEDS[random.below(SEEDS.length)] };
  const parts = random.below(4) === 0 ? ["cff"] : ["cfg", "dat"];
  for (let changes = 1 + random.below(3); changes > 0; changes--) {
    const part = parts[random.below(parts.length)];
    files[part] = damaged(files[part], random);
  }
  for (const part of parts) writeFileSync(join(folder, `r.${part}`), files[part]);
  const file = join(folder, `r.${parts[0]}`);
  try {
    const { times } = await readComtrade(file);
    if (!times.every((time, at) => Number.isFinite(time) && (at === 0 || time > times[at - 1])))
      throw new Error("the times do not rise");
    tally.read++;
    const linear = { model: { type: "random-walk", noise: { variance: 1 } }, sensors: { R: 1 } };
    await loadScenario({
      ...(random.below(2) ? linear : { model: { type: "three-phase", frequency: 50 } }),
      nodes: [{ id: "a" }],
      observations: { file, phases: [1, 2, 3], to: "10s", ...(random.below(2) && { align: "onset" }) },
    });
    tally.played++;
  } catch (error) {
    if (error instanceof InputError) tally.refused++;
    else tally.failures.push(`seed ${seed}: ${error.stack}`);
  }
  tally.mostBufferBytes = Math.max(tally.mostBufferBytes, process.memoryUsage().arrayBuffers);
}
console.log(JSON.stringify(tally));
