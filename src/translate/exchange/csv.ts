import { DragomanError, messageOf } from '../../base/errors.ts';

const DELIMITERS = [',', ';', '\t', '|'];
const HEADER_WITHIN_ROWS = 20;

/** What a spreadsheet would take for a formula, after any apostrophes, so that adding one more can be undone. */
const FORMULA = /^'*(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/;

/** Around a table that was copied from a chat or a page. */
const CODE_FENCE = /^```\w*(?=\n)|(?<=\n)```\s*$/g;

export type Row = { line: number; cells: string[] };

/** With a byte-order mark, without which Excel misreads UTF-8. No cell can become a formula. */
export async function writeCsv(rows: string[][]): Promise<string> {
  const { stringify } = await import('csv-stringify/sync');
  const safe = rows.map((cells) => cells.map((cell) => (FORMULA.test(cell) ? `'${cell}` : cell)));
  return stringify(safe, { bom: true, record_delimiter: 'windows', quoted_match: /[;\t\r\n]|^\s|\s$/ });
}

/**
 * The header and the rows below it that are not empty. The header is the row near the top, and the delimiter the one,
 * with which `countColumns` first knows several cells, or else one. Undefined when it knows none.
 */
export async function readCsv(
  whole: string,
  countColumns: (cells: string[]) => number,
): Promise<{ header: string[]; rows: Row[] } | undefined> {
  const { parse } = await import('csv-parse/sync');
  const [hint = '', declared] = /^"?sep=(.)[^\r\n]*/i.exec(whole) ?? [];
  const text = whole.slice(hint.length).replace(/\r\n?/g, '\n').replace(CODE_FENCE, '');
  const rowsWith = (delimiter: string, limits: { to?: number; skip_records_with_error?: boolean } = {}): Row[] => {
    const rows: Row[] = [];
    const on_record = (cells: string[], { lines }: { lines: number }): undefined => {
      if (cells.some((cell) => cell.trim())) rows.push({ line: lines, cells: cells.map(unguard) });
    };
    const lenient = { relax_column_count: true, relax_quotes: true, trim: true };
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
    throw new DragomanError('invalid', `The file is not CSV: ${messageOf(error)}`);
  }
}

function unguard(cell: string): string {
  return cell.startsWith("'") && FORMULA.test(cell) ? cell.slice(1) : cell;
}
