import type { Style } from "./interface.ts";
import { type AlgorithmName, builtInNamed } from "./registry.ts";

/** Paul Tol's muted colours and black, which stand apart from the built-in algorithms' own. */
const COLOURS = ["#222222", "#882255", "#999933", "#332288", "#44aa99", "#aa4499"];
const SYMBOLS = ["triangle", "diamond", "square", "star", "circle", "wye", "cross"] as const;

/** A plug-in's style goes by its place among the other plug-ins in the same figure. */
export function styleOf(name: AlgorithmName, among: readonly AlgorithmName[] = []): Style {
  const place = Math.max(0, [...new Set(among)].filter((each) => !builtInNamed(each)).indexOf(name));
  return (
    builtInNamed(name)?.style ?? {
      colour: COLOURS[place % COLOURS.length],
      dash: "solid",
      symbol: SYMBOLS[place % SYMBOLS.length],
    }
  );
}
