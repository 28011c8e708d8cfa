// Turns the flags of `fit` into the `observations` and `network` of a topology file.
import { InputError } from "@dackf/estimation";
import { parseReal, quoted } from "@dackf/formats";
import { columnSplitterFor, type FitRequest } from "@dackf/library/fit";

export interface FileFlags extends Readonly<Record<string, unknown>> {
  readonly header?: string | false;
  readonly timeFormat?: string;
  readonly valid?: string;
  readonly missing?: readonly string[];
  readonly missingIn?: readonly string[];
  readonly network?: string;
  readonly radius?: number;
  readonly networkId?: string;
  readonly networkKey?: readonly string[];
}

const COLUMN_LISTS = ["time", "value", "re", "im", "magnitude", "angle"];
const AS_GIVEN = ["node", "component", "convention", "angleUnit", "dates", "encoding", "sheet", "decimal", "frozen"];

const flagOf = (key: PropertyKey) => `--${String(key).replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

/** Names a setting, in a message, by its flag. */
export const FLAGS = {
  locate: (path: readonly PropertyKey[]) =>
    flagOf(path.findLast((key) => typeof key === "string") ?? "file").replace("--file", "the files"),
};

const single = <T>(values: readonly T[]) => (values.length === 1 ? values[0] : values);

function withoutUndefined(settings: object): object {
  return Object.fromEntries(Object.entries(settings).filter(([, value]) => value !== undefined));
}

export async function observationsOf(files: readonly string[], flags: FileFlags): Promise<FitRequest["observations"]> {
  const { header, timeFormat, valid, every, separator } = flags;
  const saved = {
    file: files,
    ...withoutUndefined({
      ...Object.fromEntries(AS_GIVEN.map((key) => [key, flags[key]])),
      separator: separator === "tab" ? "\t" : separator,
    }),
  };
  const lists = COLUMN_LISTS.filter((key) => flags[key]).map((key) => [key, String(flags[key])]);
  const split = lists.some(([, list]) => list.includes(","))
    ? await columnSplitterFor(saved, FLAGS)
    : (one: string) => [one];
  return {
    ...saved,
    ...Object.fromEntries(lists.map(([key, list]) => [key, single(split(list))])),
    ...withoutUndefined({
      header: typeof header === "string" ? headerOf(header) : header,
      timeFormat: timeFormat && single(timeFormat.split(",")),
      missing: markersOf(flags),
      valid: valid?.split(/[,:]/).map((bound) => parseReal(bound) ?? bound),
      every: every && (parseReal(String(every)) ?? every),
    }),
  };
}

function headerOf(text: string): boolean | string[] {
  return text === "true" || text === "false" ? text === "true" : text.split(",");
}

function markersOf({ missing, missingIn }: FileFlags): unknown {
  if (!missingIn) return missing && single(missing);
  const byColumn = new Map(missing && [["*", missing]]);
  for (const [column, marker] of missingIn.map((pair) => sidesOf("--missing-in", pair, pair.lastIndexOf("="))))
    byColumn.set(column, [...(byColumn.get(column) ?? []), marker]);
  return Object.fromEntries(byColumn);
}

export function networkOf({ network, radius, networkId, networkKey }: FileFlags): FitRequest["network"] {
  if (network === undefined) {
    if ((radius ?? networkId ?? networkKey) === undefined) return undefined;
    throw new InputError("--radius, --network-id and --network-key need --network");
  }
  const keys = networkKey?.map((pair) => sidesOf("--network-key", pair, pair.indexOf("="))) ?? [];
  return { ...Object.fromEntries(keys), ...withoutUndefined({ radius, id: networkId }), file: network };
}

function sidesOf(flag: string, pair: string, equalsAt: number): [string, string] {
  if (equalsAt < 1) throw new InputError(`${flag}: ${quoted(pair)} must be a name, then =, then a value`);
  return [pair.slice(0, equalsAt), pair.slice(equalsAt + 1)];
}
