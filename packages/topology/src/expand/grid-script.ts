// What a file says happens in a simulated grid, with times as steps and nodes by their index.
import { type GridConstants, type GridScript, turned } from "@dackf/estimation";
import { keyedByIds, parseDuration, quoted, rounded } from "@dackf/formats";
import { fail, type Path, type Source } from "../files/source.ts";
import type { GridEventSpec, ThreePhaseSpec } from "../schema/three-phase.ts";
import type { NodeIndex } from "./node-index.ts";

/** The keys that go with each kind of event. An event is of the first kind whose own key it has. */
const COMPANIONS = {
  frequency: ["over"],
  sag: ["voltage", "jump", "phase", "for", "nodes"],
  jump: ["nodes"],
} as const;
const KINDS = Object.keys(COMPANIONS) as (keyof typeof COMPANIONS)[];
/** A frequency further than this share from the nominal one is more likely a slip, such as a change given for a value. */
const FURTHEST = 0.5;

type ByNode = number | Record<string, number>;

export class GridScripter {
  constructor(
    private readonly source: Source,
    private readonly index: NodeIndex,
    private readonly constants: GridConstants,
  ) {}

  scriptOf({ start, angles, harmonics = {}, events = [] }: ThreePhaseSpec): GridScript {
    const timed = events
      .map((event, place) => {
        const path = ["model", "events", place];
        return { event, path, kind: this.kindOf(event, path), at: Math.max(1, this.steps(event.at)) };
      })
      .sort((a, b) => a.at - b.at);
    const ofKind = (wanted: (typeof KINDS)[number]) => timed.filter(({ kind }) => kind === wanted);
    const frequencies = [
      { at: 1, to: this.frequency(start, ["model", "start"]), over: 0 },
      ...ofKind("frequency").map(({ event, path, at }) => ({
        at,
        to: this.frequency(event.frequency, [...path, "frequency"]),
        over: this.steps(event.over ?? 0),
      })),
    ];
    const jumps = ofKind("jump").map(({ event, path, at }) => ({
      at,
      radians: this.byNode(event.jump ?? 0, [...path, "jump"], event),
    }));
    return {
      frequencies,
      sags: ofKind("sag").map(({ event, path, at }) => this.sag(event, path, at)),
      jumps: angles === undefined ? jumps : [{ at: 1, radians: this.byNode(angles, ["model", "angles"]) }, ...jumps],
      harmonics: this.harmonics(harmonics, Math.max(...frequencies.map(({ to }) => to))),
    };
  }

  private kindOf(event: GridEventSpec, path: Path): (typeof KINDS)[number] {
    const kind =
      KINDS.find((key) => event[key] !== undefined) ??
      fail(this.source, path, "say what happens, with frequency, sag or jump");
    const allowed: readonly string[] = ["at", kind, ...COMPANIONS[kind]];
    const stray = Object.keys(event).find((key) => !allowed.includes(key));
    if (stray)
      fail(
        this.source,
        [...path, stray],
        `${stray} does not go with ${kind}, which takes ${COMPANIONS[kind].join(", ")}`,
      );
    return kind;
  }

  private sag(event: GridEventSpec, path: Path, at: number): GridScript["sags"][number] {
    const { sag: type = "A", voltage, jump = 0, phase = "a" } = event;
    if (voltage === undefined)
      fail(this.source, [...path, "voltage"], "say what share of the voltage is left during the sag, such as 0.5");
    const length = event.for === undefined ? undefined : this.steps(event.for);
    if (length === 0) fail(this.source, [...path, "for"], "this is less than one step, so the sag would never be seen");
    const radians = this.byNode(jump, [...path, "jump"]);
    const sizes = this.byNode(voltage, [...path, "voltage"], event);
    const voltages = sizes.map((size, node) =>
      size === null ? null : turned({ re: size, im: 0 }, radians[node] ?? 0),
    );
    return { at, ...(length && { until: at + length }), type, odd: "abc".indexOf(phase), voltages };
  }

  private byNode(given: ByNode, path: Path, { nodes }: Pick<GridEventSpec, "nodes"> = {}): (number | null)[] {
    const { index } = this;
    const listPath = [...path.slice(0, -1), "nodes"];
    const values = index.ids.map(() => (typeof given === "number" && nodes === undefined ? given : null));
    if (typeof given === "number") {
      if (Array.isArray(nodes))
        for (const [place, id] of nodes.entries()) values[index.find(id, [...listPath, place])] = given;
      else if (nodes !== undefined) values[index.find(nodes, listPath)] = given;
    } else if (nodes !== undefined)
      fail(this.source, listPath, "the map already says which nodes are meant. Leave this out");
    else
      for (const [id, value] of Object.entries(keyedByIds(given, index.ids)))
        values[index.find(id, [...path, id])] = value;
    return values;
  }

  private harmonics(given: Record<string, number>, highest: number): GridScript["harmonics"] {
    return Object.entries(given).map(([key, size]) => {
      const [order, path] = [Number(key), ["model", "harmonics", key]];
      if (!Number.isInteger(order) || order < 2)
        fail(this.source, path, `a harmonic's order is a whole number from 2, and not ${quoted(key)}`);
      if (2 * order * highest >= this.constants.sampleRate)
        fail(
          this.source,
          path,
          `this harmonic is at ${rounded(order * highest, 5)} Hz, so it needs a sampleRate above ${rounded(2 * order * highest, 5)}`,
        );
      return { order, size };
    });
  }

  private frequency(given: number | undefined, path: Path): number {
    const { frequency } = this.constants;
    if (given !== undefined && Math.abs(given / frequency - 1) > FURTHEST)
      fail(
        this.source,
        path,
        `${given} Hz is too far from the nominal ${frequency} Hz. Give the frequency itself, and not its change`,
      );
    return given ?? frequency;
  }

  private steps(time: number | string): number {
    return typeof time === "number"
      ? time
      : Math.round(((parseDuration(time) ?? 0) / 1000) * this.constants.sampleRate);
  }
}
