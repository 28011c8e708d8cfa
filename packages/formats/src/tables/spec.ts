export type DecimalMark = "." | ",";

/** How a table was saved. Each setting is needed only where the file itself leaves it open. */
export interface SavedAs {
  readonly encoding?: string;
  /** Of a workbook: its name, or its number from 1. Default: the first. */
  readonly sheet?: string;
  readonly separator?: string;
  readonly decimal?: DecimalMark;
}
