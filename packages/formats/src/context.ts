/** What a reader needs of whoever gave it its settings. */
export interface ReadContext {
  /** Where a file is, given its path as the settings spell it. */
  pathOf(written: string): string;
  /** A file is about to be read. */
  opened(written: string, path: string): void;
  /** What was read, and what was skipped. */
  note(message: string): void;
  /** What the user should look into. */
  warn(message: string): void;
  /** A setting is wrong. */
  refuse(key: string, message: string): never;
}
