import { isLocale } from '../../base/locale.ts';
import type { GlossaryTerm } from '../../shared/glossary.ts';
import { writeCsv } from './csv.ts';
import { localeOfHeading } from './language-heading.ts';
import { findHeader, type TableRow } from './table.ts';

/** The accepted headings of each column, matched in lower case and with everything but letters removed. */
const COLUMNS = {
  term: /^(terms?|source|source(term|text))$/,
  translation: /^(translations?|target|target(term|text))$/,
  locale: /^(target)?(locale|language|lang)$/,
  sourceLocale: /^source(locale|language|lang)$/,
  caseSensitive: /^(casesensitive|matchcase)$/,
  note: /^(notes?|comments?|description|definition)$/,
};
const NAMES = Object.keys(COLUMNS) as (keyof typeof COLUMNS)[];

/** True and false, as spreadsheets save them in several languages. */
const YES = /^(true|yes|y|x|1|wahr|vrai|verdadero|vero|verdadeiro|waar)$/i;
const NO = /^(false|no|n|0|falsch|faux|falso|onwaar)$/i;

/** `sheet` is set for a workbook with several. */
export type GlossaryRow = { line: number; sheet?: string } & ({ entry: GlossaryTerm } | { problem: string });

/** `isOwn` is true when the file has the columns of Dragoman's export, so that its locales are meant as written. */
export type GlossaryFile = { rows: GlossaryRow[]; assumed: string[]; isOwn?: boolean };

/** `locale` and `sourceLocale` stand in for what the file does not say. */
export type GlossaryOptions = { encoding?: string } & Pick<GlossaryTerm, 'locale' | 'sourceLocale'>;

/** The index of each named column, and the columns whose heading is a locale. */
type ColumnLayout = {
  named: Partial<Record<keyof typeof COLUMNS, number>>;
  languages: { at: number; locale: string }[];
};

export function writeGlossary(entries: readonly GlossaryTerm[]): Promise<string> {
  return writeCsv([NAMES, ...entries.map((entry) => NAMES.map((name) => String(entry[name] ?? '')))]);
}

/**
 * Reads the rows of a CSV file or a sheet, in either layout: one row for each entry, or one row for each term with a
 * column for each language. Undefined when the meaning of the columns cannot be told.
 */
export function readTable(
  table: readonly TableRow[],
  options: GlossaryOptions,
  { needsHeader = false } = {},
): GlossaryFile | undefined {
  const found = headerOf(table);
  const header = found?.cells ?? (needsHeader ? undefined : impliedHeader(table, options));
  if (!header) return undefined;
  const layout = layoutOf(header);
  const used = usedColumns(layout);
  const ignored = header.filter((name, at) => name.trim() && !used.includes(at));
  const repeatsHeader = (cells: string[]): boolean =>
    cells.length <= header.length && header.every((name, at) => name === (cells[at] ?? ''));
  const rows = table.filter(({ line, cells }) => !found || (line > found.line && !repeatsHeader(cells)));
  return {
    rows: rows.flatMap((row) => entriesOf(row, layout, options, header.length)),
    assumed: found
      ? ignored.map((name) => `The column "${name}" is not one of the glossary's, and was left out`)
      : [`The file has no header, so its columns were taken for ${header.join(', ')}`],
    isOwn: String(found?.cells) === String(NAMES),
  };
}

export function countColumns(cells: string[]): number {
  return usedColumns(layoutOf(cells)).length;
}

/** The header row, unless it is only a row of terms that looks like one. */
function headerOf(table: readonly TableRow[]): TableRow | undefined {
  const header = findHeader(table, countColumns);
  if (!header) return undefined;
  // The header `term,note,es,fr` ends in locales too, but the rows below it do not.
  const isAlone = table.length === 1 && countColumns(header.cells.slice(0, 2)) === 2;
  if (!isAlone && table.slice(0, 3).every(endsInLocales)) return undefined;
  // A row of terms such as `source,fuente` or `it,lo` looks like a header. It is taken for terms if the rows directly
  // above it are just as wide; a title above a real header would be narrower.
  const widthOf = ({ cells }: TableRow): number => cells.filter((cell) => cell.trim()).length;
  const above = table.filter(({ line }) => line < header.line);
  const continuesRows =
    widthOf(header) > 1 &&
    above.at(-1)?.line === header.line - 1 &&
    above.every((row) => widthOf(row) === widthOf(header));
  return continuesRows && (header.known < 2 || layoutOf(header.cells).named.term === undefined) ? undefined : header;
}

/** The columns of a file with no header: those of DeepL's glossaries, or with a `locale` those of OmegaT's. */
function impliedHeader(table: readonly TableRow[], { locale }: GlossaryOptions): string[] | undefined {
  const isMostly = (fits: (row: TableRow) => boolean): boolean => table.filter(fits).length > table.length / 2;
  if (isMostly(endsInLocales)) return ['term', 'translation', 'sourceLocale', 'locale'];
  return locale && isMostly(({ cells }) => cells.length > 1) ? ['term', 'translation', 'note'] : undefined;
}

/** Whether the row is like `chair,silla,EN,ES`. */
function endsInLocales({ cells }: TableRow): boolean {
  const locales = cells.slice(2).map((cell) => cell.trim());
  const [from, to] = locales;
  return (
    locales.filter(Boolean).length === 2 && from !== to && [from, to].every((it) => isLocale(it) && localeOfHeading(it))
  );
}

function layoutOf(cells: string[]): ColumnLayout {
  const keys = cells.map((cell) => cell.toLowerCase().replace(/\P{L}/gu, ''));
  const indexes = NAMES.map((name) => [name, keys.findIndex((key) => COLUMNS[name].test(key))] as const);
  const named: ColumnLayout['named'] = Object.fromEntries(indexes.filter(([, at]) => at >= 0));
  const languages = cells.flatMap((cell, at) => {
    // A first column called "ID" or "No" numbers the rows, and is neither Indonesian nor Norwegian.
    const locale = at === 0 && /^(id|no)$/i.test(cell.trim()) ? undefined : localeOfHeading(cell);
    return locale ? [{ at, locale }] : [];
  });
  return { named, languages: named.translation === undefined ? languages : [] };
}

/** The indexes of the recognized columns. Empty unless there is a term column or at least two language columns. */
function usedColumns({ named, languages }: ColumnLayout): number[] {
  if (named.term === undefined && languages.length < 2) return [];
  return [...Object.values(named), ...languages.map(({ at }) => at)];
}

function entriesOf(
  { line, cells }: TableRow,
  { named, languages }: ColumnLayout,
  options: GlossaryOptions,
  width: number,
): GlossaryRow[] {
  if (cells.slice(width).some((cell) => cell.trim())) return [{ line, problem: 'It has more cells than the header' }];
  const cell = (at: number | undefined): string | undefined => cells[at ?? -1]?.trim() || undefined;
  const sensitivity = cell(named.caseSensitive);
  if (sensitivity && !YES.test(sensitivity) && !NO.test(sensitivity))
    return [{ line, problem: `caseSensitive must be true or false, not "${sensitivity}"` }];
  const [source, ...targets] =
    named.term === undefined ? languages : [{ at: named.term, locale: undefined }, ...languages];
  const common = {
    term: cell(source?.at) ?? '',
    sourceLocale: source?.locale ?? cell(named.sourceLocale) ?? options.sourceLocale,
    caseSensitive: sensitivity ? YES.test(sensitivity) : undefined,
    note: cells[named.note ?? -1] || undefined,
  };
  if (!common.term) return [{ line, problem: 'It has no term' }];
  if (targets.length === 0) {
    const entry = { ...common, translation: cell(named.translation), locale: cell(named.locale) ?? options.locale };
    return [{ line, entry }];
  }
  const filled = targets.filter(({ at }) => cell(at));
  if (filled.length === 0) return [{ line, problem: 'It has no translation' }];
  return filled.map(({ at, locale }) => ({ line, entry: { ...common, locale, translation: cell(at) } }));
}
