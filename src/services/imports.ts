import { hasCode } from '../base/errors.ts';
import { writtenLanguage } from '../base/locale.ts';
import type { GlossaryTerm } from '../shared/glossary.ts';
import { readGlossary } from '../translate/exchange/glossary-file.ts';
import type { GlossaryOptions } from '../translate/exchange/glossary-table.ts';
import { readTmx } from '../translate/exchange/tmx.ts';
import { segmentUnit } from '../translate/exchange/tmx-segments.ts';
import { type Glossaries, MAX_TERMS_AT_ONCE } from './glossaries.ts';
import { fitGlossaryLocales, matchProjectLocale, widerSourceLocale } from './import-locales.ts';
import type { TranslatedSegment } from './memory/entry.ts';
import type { StoredMemory } from './memory/stored-memory.ts';

const PAIRS_AT_ONCE = 200;
/** A memory file is streamed, and may have more faulty units than a reply can list. */
const MAX_LISTED_REFUSALS = 10_000;

type RefusedRow = { line: number; message: string };
type ImportRow<T> = { line: number; sheet?: string; entry: T };

/** `assumed` has a message for the user about each guess that was made, such as the file's encoding. */
type ImportReport = { refused: RefusedRow[]; assumed: string[] };

type GlossaryImportOptions = GlossaryOptions & {
  /** The project's locales, to which those of the file are matched. Without them, the file's are kept. */
  locales?: string[];
};

type MemoryImportOptions = {
  by: string;
  encoding?: string;
  /** The project's locales, to which those of the file are matched. */
  locales: string[];
  /** Also approve what an export marked as machine output. */
  machine: boolean;
  mayApprove(locale: string): boolean;
};

/** Adds the terms of a CSV, xlsx or TBX file, and replaces those that the glossary has for the same locales. */
export async function importGlossary(
  glossaries: Glossaries,
  project: string,
  bytes: Buffer,
  options: GlossaryImportOptions,
): Promise<ImportReport & { created: number; updated: number }> {
  const { rows, assumed, isOwn } = await readGlossary(bytes, options);
  const refused = rows.flatMap((row) => ('problem' in row ? refusal(row, row.problem) : []));
  const entries = rows.filter((row) => 'entry' in row);
  const terms = entries.map(({ entry }) => entry);
  if (options.locales && !isOwn) assumed.push(...fitGlossaryLocales(terms, options.locales, options));
  assumed.push(...describeConflicts(terms));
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

/** Approves the pairs of a TMX file. `imported` counts a unit's pair once, however many sentences it has. */
export async function importMemory(
  memory: StoredMemory,
  project: string,
  bytes: Buffer,
  options: MemoryImportOptions,
): Promise<ImportReport & { imported: number; skipped: number }> {
  const { rows, assumed } = await readTmx(bytes, options.encoding);
  const refused: RefusedRow[] = [];
  const batch: ImportRow<TranslatedSegment>[] = [];
  /** The lines of the units with a sentence that could not be paired with its translation. */
  const unpaired: number[] = [];
  const counts = { imported: 0, skipped: 0 };
  let unlisted = 0;
  /** The entries that come from a unit after its first. */
  const further = new WeakSet<TranslatedSegment>();
  const fitted = new Map<string, string>();
  const fit = (locale: string): string => {
    const ours = fitted.get(locale) ?? matchProjectLocale(locale, options.locales);
    fitted.set(locale, ours);
    return ours;
  };
  /** Source locales such as `en-US` whose pairs are also stored without the region, and that locale. */
  const widened = new Map<string, string | undefined>();
  /** Stored only once their original has been, so that an invalid pair is refused once. */
  const widerCopies = new WeakMap<TranslatedSegment, TranslatedSegment>();
  const widen = (locale: string): string | undefined => {
    if (!widened.has(locale)) widened.set(locale, widerSourceLocale(locale, options.locales));
    return widened.get(locale);
  };
  const flush = (): Promise<void> =>
    storeValid(batch.splice(0), refused, async (valid) => {
      await memory.approve(project, valid, options.by);
      const copies = valid.flatMap((entry) => widerCopies.get(entry) ?? []);
      if (copies.length > 0) await memory.approve(project, copies, options.by);
      counts.imported += valid.filter((entry) => !further.has(entry)).length;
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
      else {
        const { pairs, isComplete } = isOwn ? { pairs: [entry], isComplete: true } : await segmentUnit(entry);
        // The whole unit is kept where its sentences do not cover it, since a translator can still find it there.
        const entries = isComplete && pairs.length > 0 ? pairs : [entry, ...pairs];
        if (!isComplete) unpaired.push(line);
        const from = keepsLocales ? undefined : widen(entry.from);
        for (const [at, entry] of entries.entries()) {
          if (from) widerCopies.set(entry, { ...entry, from });
          if (at > 0) further.add(entry);
          if (batch.push({ line, entry }) === PAIRS_AT_ONCE) await flush();
        }
      }
    }
    unlisted += refused.splice(MAX_LISTED_REFUSALS).length;
  }
  await flush();
  if (unlisted > 0) assumed.push(`${unlisted} more units were refused than are listed`);
  for (const [its, ours] of fitted) if (its !== ours) assumed.push(`${its} was taken for the project's ${ours}`);
  for (const [its, wider] of widened) {
    if (wider) assumed.push(`Pairs from ${its} were also stored for ${wider}, as the project's locales have neither`);
  }
  const refusedLines = new Set(refused.map(({ line }) => line));
  const whole = unpaired.filter((line) => !refusedLines.has(line));
  if (whole.length > 0) {
    const what =
      'Units whose sentences or placeholders could not be paired were stored whole, and serve only as matches';
    assumed.push(`${what}: ${whole.length}, the first on line ${whole[0]}`);
  }
  return { ...counts, refused: refused.sort(byLine), assumed };
}

/** A message if the file translates a term in more than one way, as termbases do for a word with several meanings. */
function describeConflicts(terms: readonly GlossaryTerm[]): string[] {
  const translations = new Map<string, string | undefined>();
  const conflicts = new Set<string>();
  for (const { term, translation, locale, sourceLocale } of terms) {
    const key = JSON.stringify([term, locale, sourceLocale]);
    if (translations.has(key) && translations.get(key) !== translation) conflicts.add(term);
    translations.set(key, translation);
  }
  const [first] = conflicts;
  return first ? [`Terms with several translations keep the last: ${conflicts.size}, such as "${first}"`] : [];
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
      if (row) refused.push(refusal(row, `The ${path.replace(/^\[\d+\]\/?/, '') || 'entry'} ${message}`));
    await storeValid(
      rows.filter((row) => !bad.has(row)),
      refused,
      store,
    );
  }
}

function refusal({ line, sheet }: { line: number; sheet?: string }, message: string): RefusedRow {
  return { line, message: sheet === undefined ? message : `${message} (sheet "${sheet}")` };
}

function byLine(a: RefusedRow, b: RefusedRow): number {
  return a.line - b.line;
}
