import { DragomanError } from '../../base/errors.ts';
import { isLocale } from '../../base/locale.ts';
import type { GlossaryTerm } from '../../shared/glossary.ts';
import { type CsvRow, readCsv, writeCsv } from './csv.ts';
import { decodeFile } from './decode.ts';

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

type GlossaryRow = { line: number } & ({ entry: GlossaryTerm } | { problem: string });

/** `locale` and `sourceLocale` stand in for columns that the file lacks. */
type GlossaryCsvOptions = { encoding?: string } & Pick<GlossaryTerm, 'locale' | 'sourceLocale'>;

/** The index of each named column, and the columns whose heading is a locale. */
type ColumnLayout = {
  named: Partial<Record<keyof typeof COLUMNS, number>>;
  languages: { at: number; locale: string }[];
};

export function writeGlossary(entries: readonly GlossaryTerm[]): Promise<string> {
  return writeCsv([NAMES, ...entries.map((entry) => NAMES.map((name) => String(entry[name] ?? '')))]);
}

/**
 * Reads a glossary in either layout: one row for each entry, or one row for each term with a column for each language.
 */
export async function readGlossary(
  bytes: Buffer,
  options: GlossaryCsvOptions = {},
): Promise<{ rows: GlossaryRow[]; assumed: string[] }> {
  const localesIn = async (text: string): Promise<string[]> =>
    (await readText(text, options)).rows
      .flatMap((row) => ('entry' in row ? [row.entry.locale, row.entry.sourceLocale] : []))
      .filter(isLocale);
  const decoded = await decodeFile(bytes, { encoding: options.encoding, localesIn });
  const { rows, assumed } = await readText(decoded.text, options);
  return { rows, assumed: [...decoded.assumed, ...assumed] };
}

async function readText(
  text: string,
  options: GlossaryCsvOptions,
): Promise<{ rows: GlossaryRow[]; assumed: string[] }> {
  const table = await readCsv(text, (cells) => usedColumns(layoutOf(cells)).length);
  if (!table) {
    const expected = 'a "term" column, or a column for each language, such as "en" and "es"';
    throw new DragomanError('invalid', `The file has no header row with ${expected}`);
  }
  const { header, rows } = table;
  const layout = layoutOf(header);
  const used = usedColumns(layout);
  const ignored = header.filter((name, at) => name.trim() && !used.includes(at));
  return {
    rows: rows
      .filter(({ cells }) => cells.length > header.length || header.some((name, at) => name !== (cells[at] ?? '')))
      .flatMap((row) => entriesOf(row, layout, options, header.length)),
    assumed: ignored.map((name) => `The column "${name}" is not one of the glossary's, and was left out`),
  };
}

function layoutOf(cells: string[]): ColumnLayout {
  const keys = cells.map((cell) => cell.toLowerCase().replace(/\P{L}/gu, ''));
  const indexes = NAMES.map((name) => [name, keys.findIndex((key) => COLUMNS[name].test(key))] as const);
  const named: ColumnLayout['named'] = Object.fromEntries(indexes.filter(([, at]) => at >= 0));
  const known = new Intl.DisplayNames('en', { type: 'language', fallback: 'none' });
  // A first column called "ID" or "No" numbers the rows, and is neither Indonesian nor Norwegian.
  const isLanguage = ({ at, locale }: ColumnLayout['languages'][number]): boolean =>
    isLocale(locale) &&
    known.of(locale.replace(/[-_].*/, '')) !== undefined &&
    !(at === 0 && /^(id|no)$/i.test(locale));
  const languages = cells.map((cell, at) => ({ at, locale: cell.trim() })).filter(isLanguage);
  return { named, languages: named.translation === undefined ? languages : [] };
}

/** The indexes of the recognized columns. Empty unless there is a term column or at least two language columns. */
function usedColumns({ named, languages }: ColumnLayout): number[] {
  if (named.term === undefined && languages.length < 2) return [];
  return [...Object.values(named), ...languages.map(({ at }) => at)];
}

function entriesOf(
  { line, cells }: CsvRow,
  { named, languages }: ColumnLayout,
  options: GlossaryCsvOptions,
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
