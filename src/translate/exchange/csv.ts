import { DragomanError, hasCode, messageOf } from '../../base/errors.ts';

const DELIMITERS = [',', ';', '\t', '|'];
const HEADER_WITHIN_ROWS = 20;
/** The width of a spreadsheet. A longer row is not split any further. */
const MAX_COLUMNS = 16_384;
/** All rows are held in memory, so they are limited. The empty cells at the end of a row do not count. */
const MAX = { rows: 100_000, cells: 600_000 };

/**
 * Matches a cell that a spreadsheet would run as a formula. Such a cell is written with a leading apostrophe. The
 * pattern allows for existing apostrophes, so that `'=1` also survives writing and reading.
 */
const FORMULA = /^'*(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/;

/** The Markdown code fence around a table that was copied from a chat or a web page. */
const CODE_FENCE = /^```\w*(?=\n)|(?<=\n)```\s*$/g;

export type TableRow = { line: number; cells: string[] };

type CountColumns = (cells: string[]) => number;

/** A row with `known` column names. */
type Header = TableRow & { known: number };

/** Writes CSV with a byte-order mark, without which Excel misreads UTF-8. Cells that look like formulas are escaped. */
export async function writeCsv(rows: string[][]): Promise<string> {
  const { stringify } = await import('csv-stringify/sync');
  const safe = rows.map((cells) => cells.map((cell) => (FORMULA.test(cell) ? `'${cell}` : cell)));
  return stringify(safe, { bom: true, record_delimiter: 'windows', quoted_match: /[;\t\r\n]|^\s|\s$/ });
}

/**
 * Returns the non-empty rows, detecting the delimiter. `countColumns` says how many cells of a row are known column
 * names. The delimiter is the one that gives the best header, or failing that, the one that splits the most rows.
 */
export async function readCsv(whole: string, countColumns: CountColumns): Promise<TableRow[]> {
  const { parse } = await import('csv-parse/sync');
  const [hint = '', declared] = /^"?sep=(.)[^\r\n]*/i.exec(whole) ?? [];
  const text = whole.slice(hint.length).replace(/\r\n?/g, '\n').replace(CODE_FENCE, '');
  const rowsWith = (delimiter: string, limits: { to?: number; skip_records_with_error?: boolean } = {}): TableRow[] => {
    const rows: TableRow[] = [];
    const count = rowCounter();
    const on_record = (all: string[], { lines }: { lines: number }): undefined => {
      const filled = all.findLastIndex((cell) => cell.trim()) + 1;
      if (filled === 0) return;
      // The header keeps its width, so that a column without a name is not taken for a stray cell.
      const mayBeHeader = rows.length < HEADER_WITHIN_ROWS;
      rows.push({ line: lines, cells: all.slice(0, mayBeHeader ? undefined : filled).map(unescapeFormula) });
      count(filled);
    };
    const lenient = { relax_column_count: true, relax_quotes: true, trim: true, ignore_last_delimiters: MAX_COLUMNS };
    parse(limits.to ? text.slice(0, 65_536) : text, { ...lenient, ...limits, delimiter, on_record });
    return rows;
  };
  const candidates = (declared ? [declared] : DELIMITERS).map((delimiter) => {
    const top = rowsWith(delimiter, { to: HEADER_WITHIN_ROWS, skip_records_with_error: true });
    return {
      delimiter,
      header: findHeader(top, countColumns),
      split: top.filter(({ cells }) => cells.length > 1).length,
    };
  });
  // Commas also occur within cells, so they come last among delimiters that split equally many rows.
  const [best] = candidates.sort(
    (a, b) =>
      compareHeaders(a.header, b.header) ||
      b.split - a.split ||
      Number(a.delimiter === ',') - Number(b.delimiter === ','),
  );
  try {
    return rowsWith(best?.delimiter ?? ',');
  } catch (error) {
    if (hasCode(error, 'too-large')) throw error;
    throw new DragomanError('invalid', `The file is not CSV: ${messageOf(error)}`);
  }
}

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

function compareHeaders(a: Header | undefined, b: Header | undefined): number {
  if (!a || !b) return Number(!a) - Number(!b);
  return Math.min(b.known, 2) - Math.min(a.known, 2) || a.line - b.line || b.known - a.known;
}

function unescapeFormula(cell: string): string {
  return cell.startsWith("'") && FORMULA.test(cell) ? cell.slice(1) : cell;
}
