// Which files make up a record: a .cfg and a .dat of one name, or a .cff that holds both.
import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { InputError } from "@dackf/estimation";
import { ByteFile } from "../text/bytes.ts";

const NAME = /^(.*)\.(cfg|dat|cff|hdr|inf)(?:\.gz)?$/is;

export interface RecordFiles {
  readonly config: string;
  /** Absent for a .cff. */
  readonly data?: string;
}

/** In lower case, if it is one that a record's files have. */
export function recordExtension(path: string): string | undefined {
  return NAME.exec(basename(path))?.[2].toLowerCase();
}

/** The file of the same name with another extension, in any letter case. */
function companion(path: string, extension: string): string | undefined {
  const [folder, stem] = [dirname(path), NAME.exec(basename(path))?.[1]];
  const names = (existsSync(path) ? readdirSync(folder).sort() : []).filter(
    (name) => recordExtension(name) === extension && NAME.exec(name)?.[1].toLowerCase() === stem?.toLowerCase(),
  );
  const name = names.find((each) => NAME.exec(each)?.[1] === stem) ?? names[0];
  return name && join(folder, name);
}

/** A table may be named .dat too, and a topology .cfg, so a lone file of either name must also look the part. */
export async function isComtrade(path: string): Promise<boolean> {
  const extension = recordExtension(path);
  if (extension === undefined) return false;
  if (extension === "cff" || companion(path, extension === "cfg" ? "dat" : "cfg")) return true;
  const { head } = await ByteFile.open(path);
  // Binary samples are numbered from 0 or 1, in four bytes.
  if (extension === "dat") return head.length >= 4 && head.readUInt32LE() <= 1;
  return /\d *A *, *\d+ *D/i.test(head.toString("latin1", 0, 1000));
}

export function recordFiles(path: string): RecordFiles {
  const extension = recordExtension(path);
  if (!existsSync(path)) throw new InputError(`${path}: there is no such file`);
  if (extension === undefined) throw new InputError(`${path}: a COMTRADE record's name ends in .cfg, .dat or .cff`);
  if (extension === "cff") return { config: path };
  const [config, data] = ["cfg", "dat"].map((wanted) => {
    const found = wanted === extension ? path : companion(path, wanted);
    if (found) return found;
    throw new InputError(
      `${path}: a COMTRADE record has a .cfg and a .dat of one name, and there is no .${wanted} here`,
    );
  });
  return { config, data };
}
