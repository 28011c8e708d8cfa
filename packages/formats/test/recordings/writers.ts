// Writes a random recording in a random one of each kind of form: times, values, layout, header and file.
import { gzipSync } from "node:zlib";
import { range } from "@dackf/estimation";
import iconv from "iconv-lite";
import { workbook } from "./support.ts";

const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000];
/** Steps that are whole months are given as text. */
const STEPS = [100, SECOND, 10 * MINUTE, HOUR, DAY, "1 month", "3 months"];
const lengthOf = (step) => (typeof step === "string" ? Number.parseInt(step, 10) * 30 * DAY : step);

const iso = (date, from, to) => date.toISOString().slice(from, to);
const digits = (date, from, to) => iso(date, from, to).replace(/\D/g, "");
const year = (date) => date.getUTCFullYear();
const month = (date) => date.getUTCMonth() + 1;
const quarter = (date) => Math.ceil(month(date) / 3);
const dayOfYear = (date) => Math.floor((date - Date.UTC(year(date), 0)) / DAY) + 1;
const dayFirst = (date, mark) => iso(date, 0, 10).split("-").reverse().join(mark);

/** Each has the shortest step that it can show, and its columns: a name, a form and a writer. Some need a key. */
const TIMES = {
  ISO: [1, [["timestamp", "date", (date) => date.toISOString()]]],
  "ISO with a space": [SECOND, [["time", "date", (date) => iso(date, 0, 19).replace("T", " ")]]],
  "a zone": [SECOND, [["time", "date", (date) => `${iso(new Date(+date + 2 * HOUR), 0, 19)}+02:00`]]],
  "a date of the spreadsheet": [SECOND, [["time", "date", (date) => date]]],
  "day first": [
    MINUTE,
    [
      ["Date", "date", (date) => dayFirst(date, "/")],
      ["Time", "date", (date) => iso(date, 11, 16)],
    ],
    { dates: "day-first" },
  ],
  dots: [DAY, [["Datum", "date", (date) => dayFirst(date, ".")]]],
  compact: [SECOND, [["date", "date", (date) => digits(date, 0, 19)]]],
  "compact with a colon": [MINUTE, [["time", "date", (date) => `${digits(date, 0, 10)}:${digits(date, 11, 16)}`]]],
  "compact and hour": [
    HOUR,
    [
      ["YYYYMMDD", "date", (date) => +digits(date, 0, 10)],
      ["HH", "hour", (date) => date.getUTCHours()],
    ],
  ],
  "date and HHMM": [
    MINUTE,
    [
      ["date", "date", (date) => iso(date, 0, 10)],
      ["hhmm", "hhmm", (date) => +digits(date, 11, 16)],
    ],
  ],
  "five columns": [
    MINUTE,
    [
      ["YY", "year", year],
      ["MM", "month", month],
      ["DD", "day", (date) => date.getUTCDate()],
      ["hh", "hour", (date) => date.getUTCHours()],
      ["mm", "minute", (date) => date.getUTCMinutes()],
    ],
  ],
  "day of year and HHMM": [
    MINUTE,
    [
      ["Year", "year", year],
      ["DOY", "day-of-year", dayOfYear],
      ["Hour_Minute", "hhmm", (date) => digits(date, 11, 16)],
    ],
  ],
  "day of year": [
    DAY,
    [
      ["year", "year", year],
      ["doy", "day-of-year", dayOfYear],
    ],
  ],
  "year and month": [
    30 * DAY,
    [
      ["year", "year", year],
      ["month", "month", month],
    ],
  ],
  YYYYMM: [30 * DAY, [["date", "yyyymm", (date) => +digits(date, 0, 7)]]],
  "YYYY-MM": [30 * DAY, [["period", "date", (date) => iso(date, 0, 7)]]],
  "year and quarter": [
    90 * DAY,
    [
      ["year", "year", year],
      ["quarter", "quarter", quarter],
    ],
  ],
  "2024Q1": [90 * DAY, [["period", "date", (date) => `${year(date)}Q${quarter(date)}`]]],
  "epoch s": [1, [["time", "unix-s", (date) => date / 1000]]],
  "epoch ms": [1, [["ts", "unix-ms", (date) => +date]]],
  "epoch µs": [1, [["stamp", "unix-us", (date) => `${+date}000`]]],
  "epoch ns": [1, [["time", "unix-ns", (date) => `${+date}000123`]]],
};

/** Each has its keys, the cells that it writes for two numbers, and the reading that they stand for. */
const VALUES = {
  real: [["value"], (a) => [a], (a) => [a, 0]],
  complex: [["value"], (a, b) => [`${a}${b < 0 ? "" : "+"}${b}j`], (a, b) => [a, b]],
  parts: [["re", "im"], (a, b) => [a, b], (a, b) => [a, b]],
  polar: [
    ["magnitude", "angle"],
    (a, b) => (a < -15 ? [0, ""] : [Math.abs(a), b + 180]),
    (a, b) => [Math.sin, Math.cos].map((wave) => (a < -15 ? 0 : Math.abs(a) * wave(((b + 180) * Math.PI) / 180))),
    { convention: "compass" },
  ],
};

/** Each gives tables by file name, with the columns that follow the times, and their rows for a step. */
const LAYOUTS = {
  long: (ids, keys) => ({
    names: { node: "station", ...Object.fromEntries(keys.map((key) => [key, key])) },
    tables: { r: [["station", ...keys], (cells) => ids.map((id, node) => [id, ...cells[node]])] },
  }),
  wide: (ids, keys) => ({
    names: Object.fromEntries(keys.map((key) => [key, `${key}_{node}`])),
    tables: { r: [ids.flatMap((id) => keys.map((key) => `${key}_${id}`)), (cells) => [cells.flat()]] },
  }),
  "wide, with a row for each logger": (ids, keys) => ({
    names: Object.fromEntries(keys.map((key) => [key, `${key}_{node}`])),
    tables: {
      r: [
        ids.flatMap((id) => keys.map((key) => `${key}_${id}`)),
        (cells) => ids.map((_, own) => cells.flatMap((each, node) => (node === own ? each : keys.map(() => "")))),
      ],
    },
  }),
  "a file for each node": (ids, keys) => ({
    file: "at-{node}",
    names: Object.fromEntries(keys.map((key) => [key, key])),
    tables: Object.fromEntries(ids.map((id, node) => [`at-${id}`, [keys, (cells) => [cells[node]]]])),
  }),
};

const asText = (cell) => (cell instanceof Date ? iso(cell, 0, 19) : cell);

function delimited(separator, { decimal = ".", quotes = false } = {}) {
  const spelt = (cell) => {
    const text = typeof cell === "number" ? String(cell).replace(".", decimal) : asText(cell);
    if (separator === " " && text === "") return "NA";
    return quotes && typeof cell !== "number" ? `"${text}"` : text;
  };
  return (header, rows, { headerForm, ending, encoding }) => {
    const line = (cells) => cells.map(spelt).join(separator);
    const units = header.map((_, at) => (at === 0 ? "UTC" : "m/s"));
    const above = {
      plain: [line(header)],
      "under a title": ["Station log", "", line(header), line(units)],
      "after #": ["# Station log", `# ${line(header)}`],
      "after #, with units": [`#${line(header)}`, `#${line(units)}`],
      "after %": [`%${line(header)}`],
    };
    const text = [...(above[headerForm] ?? []), ...rows.map(line), ""].join(ending);
    return iconv.encode(text, encoding, { addBOM: encoding !== "utf-8" });
  };
}

const records = (header, rows) =>
  rows.map((row) =>
    Object.fromEntries(header.flatMap((name, at) => (row[at] === "" ? [] : [[name, asText(row[at])]]))),
  );

const FILES = {
  commas: delimited(","),
  "quoted commas": delimited(",", { quotes: true }),
  "semicolons and decimal commas": delimited(";", { decimal: "," }),
  tabs: delimited("\t"),
  bars: delimited("|"),
  spaces: delimited(" "),
  xlsx: (header, rows, { headerForm, sheet }) =>
    workbook({
      ...(sheet && { Notes: [["nothing here"]] }),
      Data: [
        ...(headerForm === "under a title" ? [["Station log"], []] : []),
        ...(isHeaderless(headerForm) ? [] : [header]),
        ...rows,
      ],
    }),
  "JSON Lines": (header, rows) =>
    records(header, rows)
      .map((record) => `${JSON.stringify(record)}\n`)
      .join(""),
  JSON: (header, rows) => JSON.stringify(records(header, rows), null, 1),
};

const HEADERS = ["plain", "under a title", "after #", "after #, with units", "after %", "none", "given by name"];
const isHeaderless = (form) => HEADERS.indexOf(form) >= 5;

export function randomRecording(random) {
  const forms = [];
  const pick = (choices) => {
    const choice = choices[random.below(choices.length)];
    forms.push(JSON.stringify(choice));
    return choice;
  };
  const ids = ["Köln", "b", "07", "n-4"].slice(0, 1 + random.below(4));
  const timeForm = pick(Object.keys(TIMES));
  const [finest, timeColumns, timeSettings] = TIMES[timeForm];
  const step = pick(STEPS.filter((each) => lengthOf(each) >= finest));
  const valueForm = pick(Object.keys(VALUES));
  const [keys, cellsOf, readingOf, valueSettings] = VALUES[valueForm];
  const layoutForm = pick(Object.keys(LAYOUTS));
  const layout = LAYOUTS[layoutForm](ids, keys);
  const fileForm = pick(Object.keys(FILES).filter((form) => valueForm !== "complex" || !form.includes("decimal")));
  const mayNumber = !layoutForm.startsWith("wide") && !(fileForm === "spaces" && timeForm === "ISO with a space");
  const saving = {
    headerForm: fileForm.startsWith("JSON") ? "plain" : pick(HEADERS.filter((form) => mayNumber || form !== "none")),
    ending: pick(["\n", "\r\n", "\r"]),
    encoding: pick(["utf-8", "utf8", "utf-16le"]),
    sheet: fileForm === "xlsx" ? pick([undefined, "Data", 2]) : undefined,
  };
  const marker = pick(["", "NA", "NaN", -999, "M"]);
  const jitter = finest === 1 && typeof step === "number" ? pick([0, 0.1]) : 0;
  const [isPacked, isBackwards] = [pick(["", "gzip"]), pick(["", "newest first"])];

  const start = Date.UTC(2005 + random.below(20), 3 * random.below(4));
  const offset = typeof step === "number" ? random.below(3000) * step : 0;
  const dateOf = (at) =>
    new Date(
      typeof step === "string"
        ? new Date(start).setUTCMonth(new Date(start).getUTCMonth() + at * Number.parseInt(step, 10))
        : start + offset + Math.round(step * (at + jitter * (2 * random.uniform() - 1))),
    );
  const count = 8 + random.below(40);
  const number = () => (random.below(4001) - 2000) / 100;
  const steps = range(count).map((at) => {
    // The first steps show the rate, and the last the length.
    const isKept = (chance) => at < 4 || at === count - 1 || random.uniform() < chance;
    const hasRows = isKept(0.93);
    return {
      date: dateOf(at),
      hasRows,
      pairs: ids.map(() => (hasRows && isKept(0.87) ? [number(), number()] : undefined)),
    };
  });

  const files = {};
  let columns = [];
  for (const [name, [after, rowsFor]] of Object.entries(layout.tables)) {
    columns = [...timeColumns.map(([column]) => column), ...after];
    const rows = steps
      .filter(({ hasRows }) => hasRows)
      .flatMap(({ date, pairs }) =>
        rowsFor(pairs.map((pair) => (pair ? cellsOf(...pair) : keys.map(() => marker)))).map((cells) => [
          ...timeColumns.map(([, , write]) => write(date)),
          ...cells,
        ]),
      );
    const contents = FILES[fileForm](columns, isBackwards ? rows.reverse() : rows, saving);
    files[`${name}.dat`] = isPacked ? gzipSync(contents) : contents;
  }

  const isNumbered = saving.headerForm === "none";
  const called = (name) => (isNumbered ? columns.indexOf(name) + 1 : name);
  const names = Object.entries(layout.names).map(([key, name]) => [key, called(name)]);
  const byColumn = Object.fromEntries(names.filter(([key]) => key !== "node").map(([, name]) => [name, marker]));
  const settings = {
    file: `${layout.file ?? "r"}.dat`,
    time: timeColumns.map(([name]) => called(name)),
    ...Object.fromEntries(names),
    ...timeSettings,
    ...valueSettings,
    ...(isHeaderless(saving.headerForm) && { header: !isNumbered && columns }),
    ...(isNumbered && { timeFormat: timeColumns.map(([, form]) => form) }),
    ...([-999, "M"].includes(marker) && { missing: pick([marker, byColumn]) }),
    ...(saving.sheet && { sheet: saving.sheet }),
  };
  const expected = steps.map(({ pairs }) =>
    pairs.flatMap((pair) => (pair ? readingOf(...pair) : [undefined, undefined])),
  );
  return { files, settings, ids, expected, forms };
}
