import { existsSync, lstatSync, realpathSync } from "node:fs";
import { isAbsolute, join, relative, resolve } from "node:path";
import { type Aside, InputError } from "@dackf/estimation";
import { type Scenario, withFaults } from "@dackf/protocol";
import type * as z from "zod";
import { Damage } from "./damage.ts";
import { rowReader } from "./doubles-file.ts";
import { countLines, parseStored, readLines, readStored } from "./files.ts";
import { FILES } from "./layout.ts";
import {
  type ForeignNode,
  type Live,
  liveSchema,
  type Manifest,
  manifestSchema,
  type Summary,
  storedFaultSchema,
  summarySchema,
} from "./schemas.ts";
import { readSteps, type StepRange, type StoredStep } from "./stored-steps.ts";

/** How much of a folder can be used. */
export interface Survey {
  /** The steps that are whole in every file. */
  readonly steps: number;
  /** In a recording, the last of them that has a truth, if any has. */
  readonly lastJudged?: number;
  /** Why the later ones are not. */
  readonly damage?: Damage;
}

/** What to tell the user of a damaged folder whose whole steps are used. */
export function damageWarning({ steps, damage }: Survey): string | undefined {
  return (
    damage &&
    `${damage.message}. ${steps > 0 ? `Only steps 1 to ${steps} are whole, and only they are used` : "No step is whole"}.`
  );
}

/** A run folder, finished or not. A step counts once its line is in the record, which is written last. */
export class StoredRun {
  /** Never a link such as `runs/latest`, which may move on to another run. */
  readonly folder: string;
  readonly manifest: Manifest;
  /** As it ran: with the faults that were asked for on the way. */
  readonly scenario: Scenario;

  constructor(folder: string, knownManifest?: Manifest) {
    this.folder = pinned(folder);
    const manifest = knownManifest ?? readStored(manifestSchema, this.path("scenario"));
    if (!manifest) {
      throw new InputError(
        `${folder} ${existsSync(folder) ? `is not a run folder: it has no ${FILES.scenario}` : "does not exist. Give the folder of a run"}`,
      );
    }
    this.manifest = manifest;
    const path = this.path("faults");
    const added = [...readLines(path)].map(({ text, number }) =>
      parseStored(storedFaultSchema, text, `${path}:${number}`),
    );
    this.scenario = withFaults(manifest.scenario, added);
  }

  /** With the faults that have been asked for since it was opened. */
  reopened(): StoredRun {
    return new StoredRun(this.folder, this.manifest);
  }

  path(file: keyof typeof FILES): string {
    return join(this.folder, FILES[file]);
  }

  summary(): Summary | undefined {
    return this.readUnlessDamaged(summarySchema, "summary");
  }

  foreignNodes(): ForeignNode[] {
    return this.summary()?.foreignNodes ?? [];
  }

  /** What its recording had beside the readings, for every step from the start. Nothing if it had none, or the file is gone. */
  aside(): Aside | undefined {
    const [width, path] = [this.manifest.asideWidth, this.path("aside")];
    if (!width || !existsSync(path)) return undefined;
    const rowAt = rowReader(path, width);
    return { width, at: (step) => rowAt(step) };
  }

  live(): Live | undefined {
    return this.readUnlessDamaged(liveSchema, "live");
  }

  /** Whether a clock has ever had the folder. */
  get hasBegun(): boolean {
    return existsSync(this.path("record")) || existsSync(this.path("summary"));
  }

  /** The finished steps. Throws Damage at the first that is not whole, so give `upTo` from a survey to stop before it. */
  *steps(range: StepRange = {}): Generator<StoredStep, void> {
    const claimed = range.upTo ?? this.summary()?.steps ?? 0;
    let last = (range.from?.step ?? 1) - 1;
    for (const step of readSteps(this.folder, this.scenario, range)) {
      last = step.step;
      yield step;
    }
    if (last < claimed) {
      const path = this.path("record");
      throw new Damage(path, `it ends at step ${last}, but the run reached step ${claimed}`, existsSync(path));
    }
  }

  /** Reads every whole step. */
  survey(onStep?: (step: StoredStep) => void): Survey {
    let steps = 0;
    let lastJudged: number | undefined;
    try {
      for (const step of this.steps()) {
        steps = step.step;
        if (this.scenario.recorded && step.truth) lastJudged = steps;
        onStep?.(step);
      }
      return { steps, lastJudged };
    } catch (error) {
      if (!(error instanceof Damage)) throw error;
      return { steps, lastJudged, damage: error };
    }
  }

  /** Gives a survey to a job that reads every step. A finished simulation is taken as whole until the job finds otherwise, which saves a pass. */
  async withSurvey<Result>(job: (survey: Survey) => Promise<Result>): Promise<Result> {
    const { steps, recorded } = this.scenario;
    // The job stops at the last step, and would not meet a stray line after it.
    const looksWhole = !recorded && this.summary()?.steps === steps && countLines(this.path("record")) === steps;
    try {
      if (looksWhole) return await job({ steps });
    } catch (error) {
      if (!(error instanceof Damage)) throw error;
    }
    return job(this.survey());
  }

  /** These files only repeat what the others hold, or what a new clock can do without. */
  private readUnlessDamaged<Schema extends z.ZodType>(schema: Schema, file: "summary" | "live") {
    try {
      return readStored(schema, this.path(file));
    } catch (error) {
      if (!(error instanceof Damage)) throw error;
      return undefined;
    }
  }
}

function pinned(folder: string): string {
  try {
    if (!lstatSync(resolve(folder)).isSymbolicLink()) return folder;
    return isAbsolute(folder) ? realpathSync(folder) : relative(".", realpathSync(folder)) || ".";
  } catch {
    // Reading it will say what is wrong.
    return folder;
  }
}
