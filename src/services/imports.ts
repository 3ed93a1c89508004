import { hasCode } from '../base/errors.ts';
import { writtenLanguage } from '../base/locale.ts';
import { readGlossary } from '../translate/exchange/glossary-csv.ts';
import { readTmx } from '../translate/exchange/tmx.ts';
import { type Glossaries, MAX_TERMS_AT_ONCE } from './glossaries.ts';
import type { Translated } from './memory/entry.ts';
import type { StoredMemory } from './memory/stored-memory.ts';

const PAIRS_AT_ONCE = 200;

type Refused = { line: number; message: string };
type Numbered<T> = { line: number; entry: T };

/** `assumed` has a sentence for each thing that the file left open. */
type Report = { refused: Refused[]; assumed: string[] };

type MemoryImport = {
  by: string;
  encoding?: string;
  /** The locales to which the file's are fitted. */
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
): Promise<Report & { created: number; updated: number }> {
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
  options: MemoryImport,
): Promise<Report & { imported: number; skipped: number }> {
  const { rows, assumed } = await readTmx(bytes, options.encoding);
  const refused: Refused[] = [];
  const batch: Numbered<Translated>[] = [];
  const counts = { imported: 0, skipped: 0 };
  const fitted = new Map<string, string>();
  const fit = (locale: string): string => {
    const ours = fitted.get(locale) ?? nearest(locale, options.locales);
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
  }
  await flush();
  for (const [its, ours] of fitted) if (its !== ours) assumed.push(`${its} was taken for the project's ${ours}`);
  return { ...counts, refused: refused.sort(byLine), assumed };
}

/** Memory answers only in the very same locales, and tools write `en-US` where a project says `en`, or the reverse. */
function nearest(locale: string, locales: string[]): string {
  const kin = locales.filter((it) => writtenLanguage(it) === writtenLanguage(locale));
  const [only] = kin;
  if (!only || kin.length > 1) return locale;
  return locale.startsWith(`${only}-`) || only.startsWith(`${locale}-`) ? only : locale;
}

/** `store` takes all entries or none, and names the bad ones. They are left out, and it is asked again. */
async function storeValid<T>(
  rows: Numbered<T>[],
  refused: Refused[],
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

function byLine(a: Refused, b: Refused): number {
  return a.line - b.line;
}
