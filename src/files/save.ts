import { DragomanError } from '../base/errors.ts';
import { canonicalLocale } from '../base/locale.ts';
import type { Config } from './config.ts';
import type { Scalar } from './formats/format.ts';
import { groupBy } from './group-by.ts';
import { type Entry, fingerprint, type Lock } from './lock.ts';
import type { Plan } from './plan.ts';
import type { ProjectFolder } from './project-folder.ts';
import { pathFor } from './sources.ts';

export function entriesOf({ target, steps }: Plan): Entry[] {
  return steps.flatMap(({ unit, origin }) =>
    origin ? { ...origin, file: target.source.pattern, key: unit.key, locale: target.to } : [],
  );
}

/** Writes a target if its values have changed, and says whether it did. */
export async function saveTarget(plan: Plan, folder: ProjectFolder, lock: Lock): Promise<boolean> {
  const { path, file, sourceFile, document } = plan.target;
  const values = new Map<string, Scalar>();
  for (const { unit, text } of plan.steps) if (text !== undefined) values.set(unit.key, text);
  const isSame =
    values.size === document.existing.size && [...values].every(([key, text]) => document.existing.get(key) === text);
  const hasFailed = plan.steps.some(({ work }) => work);
  const hasNoTranslation = plan.steps.every(({ origin }) => !origin || origin.by === 'copy');
  if ((file?.text.trim() && isSame) || (hasFailed && hasNoTranslation)) return false;
  const text = document.write(values);
  if (text === file?.text) return false;

  // A list cannot leave an item out, so it has the source's text, which must not pass for a person's.
  for (const step of plan.steps) {
    const { source, context, paths } = step.unit;
    if (step.text === undefined && typeof paths[0]?.at(-1) === 'number')
      step.origin = { source, context, by: 'copy', seen: fingerprint(source) };
  }
  if ((await folder.read(path))?.text !== file?.text)
    throw new DragomanError('conflict', 'The file was changed during the run; run again');
  // The lock goes first. The other way round, a crash between the two would make the machine's work look like a person's.
  await lock.append({ entries: entriesOf(plan) });
  await folder.write(path, text, file?.text ? file.style : { lineEnd: sourceFile?.style.lineEnd });
  return true;
}

/**
 * The lock's entries for the targets that a run has not saved: those of other locales, of another config, or that
 * failed. They stay for as long as their file does.
 */
export async function otherEntries(saved: Iterable<Plan>, { folder, locales }: Config, lock: Lock): Promise<Entry[]> {
  const byTarget = groupBy(lock.content.entries, ({ locale, file }) => [`${locale} ${file}`]);
  for (const { target } of saved) byTarget.delete(`${target.to} ${target.source.pattern}`);
  const kept: Entry[][] = [];
  for (const entries of byTarget.values()) {
    const { file, locale } = entries[0] as Entry;
    const spellings = [
      ...locales.filter((it) => canonicalLocale(it) === locale),
      locale,
      locale.replaceAll('-', '_'),
      locale.toLowerCase(),
    ];
    if ((await Promise.all(spellings.map((it) => folder.identify(pathFor(file, it))))).some(Boolean))
      kept.push(entries);
  }
  return kept.flat();
}
