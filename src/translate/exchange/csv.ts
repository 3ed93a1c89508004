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

export type CsvRow = { line: number; cells: string[] };

/** Writes CSV with a byte-order mark, without which Excel misreads UTF-8. Cells that look like formulas are escaped. */
export async function writeCsv(rows: string[][]): Promise<string> {
  const { stringify } = await import('csv-stringify/sync');
  const safe = rows.map((cells) => cells.map((cell) => (FORMULA.test(cell) ? `'${cell}` : cell)));
  return stringify(safe, { bom: true, record_delimiter: 'windows', quoted_match: /[;\t\r\n]|^\s|\s$/ });
}

/**
 * Returns the header and the non-empty rows below it, detecting the delimiter and the header row. `countColumns` says
 * how many cells of a row are known column names. The header is the first of the top rows with two or more, or failing
 * that with one. Undefined when there is no such row.
 */
export async function readCsv(
  whole: string,
  countColumns: (cells: string[]) => number,
): Promise<{ header: string[]; rows: CsvRow[] } | undefined> {
  const { parse } = await import('csv-parse/sync');
  const [hint = '', declared] = /^"?sep=(.)[^\r\n]*/i.exec(whole) ?? [];
  const text = whole.slice(hint.length).replace(/\r\n?/g, '\n').replace(CODE_FENCE, '');
  const rowsWith = (delimiter: string, limits: { to?: number; skip_records_with_error?: boolean } = {}): CsvRow[] => {
    const rows: CsvRow[] = [];
    let total = 0;
    const on_record = (all: string[], { lines }: { lines: number }): undefined => {
      const filled = all.findLastIndex((cell) => cell.trim()) + 1;
      if (filled === 0) return;
      // The header keeps its width, so that a column without a name is not taken for a stray cell.
      rows.push({ line: lines, cells: all.slice(0, limits.to ? undefined : filled).map(unescapeFormula) });
      total += filled;
      if (rows.length > MAX.rows + HEADER_WITHIN_ROWS || total > MAX.cells)
        throw new DragomanError('too-large', `The file has more than ${MAX.rows} rows or ${MAX.cells} cells; split it`);
    };
    const lenient = { relax_column_count: true, relax_quotes: true, trim: true, ignore_last_delimiters: MAX_COLUMNS };
    parse(limits.to ? text.slice(0, 65_536) : text, { ...lenient, ...limits, delimiter, on_record });
    return rows;
  };
  const [best] = (declared ? [declared] : DELIMITERS)
    .flatMap((delimiter) =>
      rowsWith(delimiter, { to: HEADER_WITHIN_ROWS, skip_records_with_error: true })
        .slice(0, HEADER_WITHIN_ROWS)
        .map(({ line, cells }) => ({ delimiter, line, cells, known: countColumns(cells) })),
    )
    .filter(({ known }) => known > 0)
    .sort((a, b) => Math.min(b.known, 2) - Math.min(a.known, 2) || a.line - b.line || b.known - a.known);
  if (!best) return undefined;
  try {
    return { header: best.cells, rows: rowsWith(best.delimiter).filter(({ line }) => line > best.line) };
  } catch (error) {
    if (hasCode(error, 'too-large')) throw error;
    throw new DragomanError('invalid', `The file is not CSV: ${messageOf(error)}`);
  }
}

function unescapeFormula(cell: string): string {
  return cell.startsWith("'") && FORMULA.test(cell) ? cell.slice(1) : cell;
}
