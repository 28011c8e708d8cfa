import { InputError } from "@dackf/estimation";
import { quoted } from "../text/words.ts";
import type { DecimalMark } from "./spec.ts";

const MARKED_NUMBER = /\d[\d.,]*[.,]\d+|[.,]\d+/g;
const IS_GROUPED = { ".": /^[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/, ",": /^[1-9]\d{0,2}(\.\d{3})+(,\d+)?$/ };
const IS_PLAIN = { ".": /^\d*\.\d+$/, ",": /^\d*,\d+$/ };
const MISSING = /^(|na|<na>|n\/a|#n\/a|nan|null|\(?nan\s*[+-]\s*(nan|0)[ij]\)?)$/i;

function fits(token: string, mark: DecimalMark): boolean {
  return IS_PLAIN[mark].test(token) || IS_GROUPED[mark].test(token);
}

/** Works out from a table's numbers whether 1,234 is about one or about a thousand. */
export class DecimalSurvey {
  private readonly proofs: Partial<Record<DecimalMark, string>> = {};
  private doubt?: string;

  /** `where` names the cell, for a message. It is called at most three times. */
  see(cell: string, where: () => string): void {
    if (this.proofs["."] && !cell.includes(",")) return;
    for (const [token] of cell.slice(0, 200).matchAll(MARKED_NUMBER)) {
      const [point, comma] = [fits(token, "."), fits(token, ",")];
      if (point !== comma) this.proofs[point ? "." : ","] ??= `${where()}: ${quoted(cell)}`;
      else if (point && token.includes(",")) this.doubt ??= `${where()}: ${quoted(cell)}`;
    }
  }

  mark(): DecimalMark {
    const { ".": point, ",": comma } = this.proofs;
    if (point && comma)
      throw new InputError(`${comma} has a decimal comma, but ${point} has a decimal point. Use one throughout`);
    if (!point && !comma && this.doubt)
      throw new InputError(`${this.doubt} may have a decimal comma or a thousands comma. Set decimal to "," or "."`);
    return comma ? "," : ".";
  }
}

/** The cell with a decimal point, and no grouping of thousands. A mark that fits neither use stays, and so fails to parse. */
export function withDecimalPoint(cell: string, mark: DecimalMark): string {
  if (mark === "." && /^[\d.eE+-]*$/.test(cell)) return cell;
  return cell
    .slice(0, 200)
    .normalize("NFKC")
    .replace(/(?<=\d)[ '’](?=\d{3}(?!\d))/g, "")
    .replace(MARKED_NUMBER, (token) =>
      fits(token, mark) ? token.replaceAll(mark === "." ? "," : ".", "").replace(",", ".") : `${token}?`,
    );
}

export function isMissingCell(cell: string): boolean {
  return MISSING.test(cell);
}
