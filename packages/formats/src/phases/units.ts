import { quoted } from "../text/words.ts";

/** Recorders write KV and kv, and Russian ones В and кВ. */
const VOLTS: readonly (readonly [RegExp, number])[] = [
  [/^(v|volts?|в)$/i, 1],
  [/^(kv|кв|kв)$/i, 1e3],
  [/^(mV|mv|мВ)$/, 1e-3],
  [/^MV$/, 1e6],
];
const NO_UNIT = /^(p\.?u\.?|none|-)?$/i;

/** The unit in a column's name, as in "Va (kV)", "Va [V]" or "va_kV". */
export function unitInName(name: string): string {
  return (
    (/[([]\s*(\p{L}{1,5})\s*[)\]]$/u.exec(name) ?? /[_ /]([km]?V|[km]A)$/i.exec(name))?.[1].replace(/^[abc]$/, "") ?? ""
  );
}

/** What to multiply three phases by for their units to agree. */
export function unitFactors(units: readonly string[], warn: (message: string) => void): number[] {
  const volts = units.map((unit) => VOLTS.find(([pattern]) => pattern.test(unit))?.[1]);
  const listed = units.map(quoted).join(", ");
  if (volts.every((factor) => factor !== undefined)) {
    if (new Set(volts).size > 1) warn(`its phases' units differ (${listed}), so all were converted to volts`);
    return volts;
  }
  if (units.some((unit, at) => volts[at] === undefined && !NO_UNIT.test(unit)))
    warn(`its phases are not all voltages: their units are ${listed}. They were taken as they stand`);
  else if (new Set(units).size > 1) warn(`its phases' units differ (${listed}). They were taken as they stand`);
  return [1, 1, 1];
}
