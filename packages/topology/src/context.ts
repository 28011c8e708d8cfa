import { isAbsolute, join } from "node:path";
import type { ReadContext } from "@dackf/formats";
import { fail, type Source } from "./files/source.ts";

/** What reading a topology's parts needs besides their values, and what they have to tell the user. */
export class LoadContext {
  readonly warnings: string[] = [];
  readonly notes: string[] = [];
  /** The other files that were read: as the topology spells them, and as found. */
  readonly files: { readonly written: string; readonly path: string }[] = [];

  /** Paths are relative to `folder`. */
  constructor(
    readonly source: Source,
    readonly folder: string,
  ) {}

  /** For the reader of the files that one section of the topology names. */
  within(section: string): ReadContext {
    return {
      // A file written on Windows may have its slashes.
      pathOf: (written) => (isAbsolute(written) ? written : join(this.folder, written.replaceAll("\\", "/"))),
      opened: (written, path) => this.files.push({ written, path }),
      note: this.note,
      warn: this.warn,
      refuse: (key, message) => fail(this.source, [section, key], message),
    };
  }

  readonly warn = (message: string): void => {
    if (!this.warnings.includes(message)) this.warnings.push(message);
  };

  readonly note = (message: string): void => {
    this.notes.push(message);
  };
}
