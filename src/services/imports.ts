import { hasCode } from '../base/errors.ts';
import { writtenLanguage } from '../base/locale.ts';
import { readGlossary } from '../translate/exchange/glossary-csv.ts';
import { readTmx } from '../translate/exchange/tmx.ts';
import { type Glossaries, MAX_TERMS_AT_ONCE } from './glossaries.ts';
import type { TranslatedSegment } from './memory/entry.ts';
import type { StoredMemory } from './memory/stored-memory.ts';

const PAIRS_AT_ONCE = 200;
/** A memory file is streamed, and may have more faulty units than a reply can list. */
const MAX_LISTED_REFUSALS = 10_000;

type RefusedRow = { line: number; message: string };
type ImportRow<T> = { line: number; entry: T };

/** `assumed` has a message for the user about each guess that was made, such as the file's encoding. */
type ImportReport = { refused: RefusedRow[]; assumed: string[] };

type MemoryImportOptions = {
  by: string;
  encoding?: string;
  /** The project's locales, to which those of the file are matched. */
  locales: string[];
  /** Also approve what an export marked as machine output. */
  machine: boolean;
  mayApprove(locale: string): boolean;
};

/** Adds the terms of a CSV file, and replaces those that the glossary has for the same locales. */
export async function importGlossary(
  glossaries: Glossaries,
  project: string,
  bytes: Buffer,
  options: Parameters<typeof readGlossary>[1],
): Promise<ImportReport & { created: number; updated: number }> {
  const { rows, assumed } = await readGlossary(bytes, options);
  const refused = rows.flatMap((row) => ('problem' in row ? { line: row.line, message: row.problem } : []));
  const entries = rows.filter((row) => 'entry' in row);
  const counts = { created: 0, updated: 0 };
  for (let at = 0; at < entries.length; at += MAX_TERMS_AT_ONCE) {
    await storeValid(entries.slice(at, at + MAX_TERMS_AT_ONCE), refused, async (valid) => {
      const { created, updated } = await glossaries.upsert(project, valid);
      counts.created += created;
      counts.updated += updated;
    });
  }
  return { ...counts, refused: refused.sort(byLine), assumed };
}

/** Approves the pairs of a TMX file. */
export async function importMemory(
  memory: StoredMemory,
  project: string,
  bytes: Buffer,
  options: MemoryImportOptions,
): Promise<ImportReport & { imported: number; skipped: number }> {
  const { rows, assumed } = await readTmx(bytes, options.encoding);
  const refused: RefusedRow[] = [];
  const batch: ImportRow<TranslatedSegment>[] = [];
  const counts = { imported: 0, skipped: 0 };
  let unlisted = 0;
  const fitted = new Map<string, string>();
  const fit = (locale: string): string => {
    const ours = fitted.get(locale) ?? matchProjectLocale(locale, options.locales);
    fitted.set(locale, ours);
    return ours;
  };
  const flush = (): Promise<void> =>
    storeValid(batch.splice(0), refused, async (valid) => {
      await memory.approve(project, valid, options.by);
      counts.imported += valid.length;
    });
  for await (const row of rows) {
    const { line } = row;
    if ('problem' in row) refused.push({ line, message: row.problem });
    else if (row.pair.origin === 'machine' && !options.machine) counts.skipped++;
    else {
      const { pair, isOwn } = row;
      const keepsLocales = isOwn || writtenLanguage(pair.from) === writtenLanguage(pair.to);
      const entry = keepsLocales ? pair : { ...pair, from: fit(pair.from), to: fit(pair.to) };
      if (!options.mayApprove(entry.to)) refused.push({ line, message: `${options.by} may not translate ${entry.to}` });
      else if (batch.push({ line, entry }) === PAIRS_AT_ONCE) await flush();
    }
    unlisted += refused.splice(MAX_LISTED_REFUSALS).length;
  }
  await flush();
  if (unlisted > 0) assumed.push(`${unlisted} more units were refused than are listed`);
  for (const [its, ours] of fitted) if (its !== ours) assumed.push(`${its} was taken for the project's ${ours}`);
  return { ...counts, refused: refused.sort(byLine), assumed };
}

/**
 * Maps a file's locale to the project's, such as `en-US` to `en` or the reverse, because memory lookups need an exact
 * locale. It does so only when the project has a single locale of that language, and one tag is a prefix of the other.
 */
function matchProjectLocale(locale: string, locales: string[]): string {
  const sameLanguage = locales.filter((it) => writtenLanguage(it) === writtenLanguage(locale));
  const [only] = sameLanguage;
  if (!only || sameLanguage.length > 1) return locale;
  return locale.startsWith(`${only}-`) || only.startsWith(`${locale}-`) ? only : locale;
}

/**
 * Stores the valid rows and adds the others to `refused`. `store` is all-or-nothing and its error names the invalid
 * entries by index, so it is called again without them.
 */
async function storeValid<T>(
  rows: ImportRow<T>[],
  refused: RefusedRow[],
  store: (entries: T[]) => Promise<void>,
): Promise<void> {
  if (rows.length === 0) return;
  try {
    await store(rows.map(({ entry }) => entry));
  } catch (error) {
    const problems = (hasCode(error, 'invalid') && error.details) || [];
    const bad = new Map(problems.map((problem) => [rows[Number(/^\[(\d+)\]/.exec(problem.path)?.[1])], problem]));
    if (bad.size === 0 || bad.has(undefined)) throw error;
    for (const [row, { path, message }] of bad)
      if (row)
        refused.push({ line: row.line, message: `The ${path.replace(/^\[\d+\]\/?/, '') || 'entry'} ${message}` });
    await storeValid(
      rows.filter((row) => !bad.has(row)),
      refused,
      store,
    );
  }
}

function byLine(a: RefusedRow, b: RefusedRow): number {
  return a.line - b.line;
}
