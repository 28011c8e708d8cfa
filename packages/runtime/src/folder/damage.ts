import { InputError } from "@dackf/estimation";

/** A file of a run folder is not as the run wrote it. */
export class Damage extends InputError {
  /** `isCutShort` if it has only lost its end, as in a power cut. */
  constructor(
    where: string,
    what: string,
    readonly isCutShort = false,
  ) {
    super(`${where}: this is damaged: ${what}`);
  }
}
