/** The rows of an imported table, whether they come from CSV, a workbook or TBX. */
import { DragomanError } from '../../base/errors.ts';

/** A header is looked for in this many rows from the top. */
export const HEADER_WITHIN_ROWS = 20;
/** All rows are held in memory, so they are limited. The empty cells at the end of a row do not count. */
const MAX = { rows: 100_000, cells: 600_000 };

export type TableRow = { line: number; cells: string[] };

/** Says how many cells of a row are known column names. */
export type CountColumns = (cells: string[]) => number;

/** A row with `known` column names. */
type Header = TableRow & { known: number };

/** Returns a function to call with the number of cells in each row of a file. It throws once there are too many. */
export function rowCounter(): (cells: number) => void {
  const total = { rows: 0, cells: 0 };
  return (cells) => {
    total.cells += cells;
    if (++total.rows > MAX.rows + HEADER_WITHIN_ROWS || total.cells > MAX.cells)
      throw new DragomanError('too-large', `The file has more than ${MAX.rows} rows or ${MAX.cells} cells; split it`);
  };
}

/** The first of the top rows with two or more known column names, or failing that with one. */
export function findHeader(rows: readonly TableRow[], countColumns: CountColumns): Header | undefined {
  return rows
    .slice(0, HEADER_WITHIN_ROWS)
    .map((row) => ({ ...row, known: countColumns(row.cells) }))
    .filter(({ known }) => known > 0)
    .sort(compareHeaders)[0];
}

/** Sorts the better header first. */
export function compareHeaders(a: Header | undefined, b: Header | undefined): number {
  if (!a || !b) return Number(!a) - Number(!b);
  return Math.min(b.known, 2) - Math.min(a.known, 2) || a.line - b.line || b.known - a.known;
}
