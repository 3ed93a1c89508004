import { DragomanError, hasCode, messageOf } from '../../base/errors.ts';
import {
  type CountColumns,
  compareHeaders,
  findHeader,
  HEADER_WITHIN_ROWS,
  rowCounter,
  type TableRow,
} from './table.ts';

const DELIMITERS = [',', ';', '\t', '|'];
/** The width of a spreadsheet. A longer row is not split any further. */
const MAX_COLUMNS = 16_384;
/**
 * Matches a cell that a spreadsheet would run as a formula. Such a cell is written with a leading apostrophe. The
 * pattern allows for existing apostrophes, so that `'=1` also survives writing and reading.
 */
const FORMULA = /^'*(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/;

/** The Markdown code fence around a table that was copied from a chat or a web page. */
const CODE_FENCE = /^```\w*(?=\n)|(?<=\n)```\s*$/g;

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

function unescapeFormula(cell: string): string {
  return cell.startsWith("'") && FORMULA.test(cell) ? cell.slice(1) : cell;
}
