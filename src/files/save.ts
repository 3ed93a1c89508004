import pLimit from 'p-limit';
import { DragomanError } from '../base/errors.ts';
import type { Config } from './config.ts';
import type { Scalar } from './formats/format.ts';
import { holdsAllLocales } from './formats/index.ts';
import { groupBy } from './group-by.ts';
import { pathFor } from './locale-paths.ts';
import { fingerprint, type Lock, type LockEntry } from './lock.ts';
import type { FilePlan } from './plan.ts';
import type { ProjectFolder } from './project-folder.ts';
import { spellingsOf } from './spellings.ts';

/** Locales that share a file are saved in turn, each into what the one before it wrote. */
const oneAtATime = pLimit(1);

export function entriesOf({ target, steps }: FilePlan): LockEntry[] {
  return steps.flatMap(({ unit, origin }) =>
    origin ? { ...origin, file: target.source.pattern, key: unit.key, locale: target.to } : [],
  );
}

/** Writes a target file if its values have changed, and returns whether it did. Throws if it was edited meanwhile. */
export function saveTarget(plan: FilePlan, folder: ProjectFolder, lock: Lock): Promise<boolean> {
  const save = (): Promise<boolean> => writeTarget(plan, folder, lock);
  return holdsAllLocales(plan.target.source.kind) ? oneAtATime(save) : save();
}

async function writeTarget(plan: FilePlan, folder: ProjectFolder, lock: Lock): Promise<boolean> {
  const { path, sourceFile, document, source, isPartial } = plan.target;
  const file = holdsAllLocales(source.kind) ? await folder.read(path) : plan.target.file;
  const values = new Map<string, Scalar>();
  for (const { unit, text } of plan.steps) if (text !== undefined) values.set(unit.key, text);
  const isSame =
    values.size === document.existing.size && [...values].every(([key, text]) => document.existing.get(key) === text);
  const hasFailed = plan.steps.some(({ action }) => action);
  const hasNoTranslation = plan.steps.every(({ origin }) => !origin || origin.author === 'copy');
  if ((file?.text.trim() && isSame && !document.isReordered) || (hasFailed && hasNoTranslation)) return false;
  if (isPartial && isSame) return false;
  const text = document.write(values, file, isPartial);
  if (text === file?.text) return false;

  // An untranslated list item is written with its source text. Record it as a copy, or it would look like a hand edit.
  for (const step of plan.steps) {
    const { source, context, paths } = step.unit;
    if (step.text === undefined && typeof paths[0]?.at(-1) === 'number')
      step.origin = { source, context, author: 'copy', textFingerprint: fingerprint(source) };
  }
  if ((await folder.read(path))?.text !== file?.text)
    throw new DragomanError('conflict', 'The file was changed during the run; run again');
  // Write the lock first. Otherwise a crash between the two writes would make machine output look like hand edits.
  await lock.append({ entries: entriesOf(plan) });
  await folder.write(path, text, file?.text ? file.style : { lineEnd: sourceFile?.style.lineEnd });
  return true;
}

/**
 * The lock entries to carry over for targets that this run did not save: other locales, another config's files, and
 * failures. Entries whose target file no longer exists are dropped.
 */
export async function otherEntries(saved: Iterable<FilePlan>, config: Config, lock: Lock): Promise<LockEntry[]> {
  const byTarget = groupBy(lock.content.entries, ({ locale, file }) => [`${locale} ${file}`]);
  for (const { target } of saved) byTarget.delete(`${target.to} ${target.source.pattern}`);
  const kept: LockEntry[][] = [];
  for (const entries of byTarget.values()) {
    const { file, locale } = entries[0] as LockEntry;
    const paths = spellingsOf(locale, config).map((it) => pathFor(file, it));
    if ((await Promise.all(paths.map((path) => config.folder.identify(path)))).some(Boolean)) kept.push(entries);
  }
  return kept.flat();
}
