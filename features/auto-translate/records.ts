import type { Branch, Changes, Collection, Problem } from 'dragoman-cms/feature';
import type { TranslationState } from 'dragoman-cms/translation';
import type { Target } from './config.ts';
import type { Note } from './merge/notes.ts';

export type { TranslationState as State } from 'dragoman-cms/translation';

/** A hand edit that the machine has replaced, and the version of the translation that still has it. */
type ReplacedEdit = { path: string; by: string; version: string };

/** How far one translation has followed its master. */
export type Progress = Target & {
  branch: string;
  type: string;
  /** The master's `demandOf`, by which coverage counts. Absent in an edition that is not served. */
  demand?: string;
  /** Absent until the translation exists. */
  translationId?: string;
  /** The changeset of the master that was last merged. Its version is the base of the next merge. */
  seen: string;
  notes: Note;
  /** The master's locale, the plan's policy and the master's last touch, at that merge. */
  from: string;
  policy: string;
  touch?: string;
  state: TranslationState;
  /** What stops the whole translation, such as its service. */
  fault?: Problem;
  replaced: ReplacedEdit[];
  /** The notes of the approved copy, if there is one. */
  approvedNotes?: Note;
  /** Whether the translation is as it was approved. */
  isApproved: boolean;
};

export const PROGRESS: Collection<Progress> = {
  name: 'translation-progress',
  indexes: [
    ['branch', 'master'],
    ['branch', 'demand', 'locale', 'state', 'isApproved'],
    ['branch', 'locale', 'type'],
  ],
};

/** A master's last touch. It is kept apart from the job, which a later save replaces. It holds for `locales`. */
export const TOUCHES: Collection<{ changeset: string; fresh: boolean; locales: string[] }> = {
  name: 'translation-touches',
};

export function progressId(branch: Branch, { master, edition, locale }: Target): string {
  return `${branch.key}/${master}/${locale}/${edition}`;
}

/** The id of a record of which a master has one. */
export function masterKey(branch: Branch, master: string): string {
  return `${branch.key}/${master}`;
}

export async function findProgress(branch: Branch, target: Target): Promise<Progress | undefined> {
  return (await branch.store.get(PROGRESS, progressId(branch, target)))?.data;
}

/** Writes only what has changed, so that a job with nothing to do commits nothing. */
export async function saveProgress({ branch, records }: Changes, progress: Progress): Promise<void> {
  const id = progressId(branch, progress);
  if (JSON.stringify(await records.get(PROGRESS, id)) !== JSON.stringify(progress)) records.put(PROGRESS, id, progress);
}

/** Of all the translations of a master, in every edition. */
export async function progressOf(branch: Branch, master: string): Promise<Progress[]> {
  return (await branch.store.query(PROGRESS, { filter: { branch: branch.key, master } })).map(({ data }) => data);
}
