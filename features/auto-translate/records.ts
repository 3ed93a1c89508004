/** What the feature stores beside the nodes. Member names are stored keys, so renaming one needs a migration. */
import type { Branch, Changes, Collection, Problem } from 'dragoman-cms/feature';
import type { TranslationState } from 'dragoman-cms/translation';
import type { TranslationTarget } from './config.ts';
import { type Note, upgradeNote } from './merge/format-1.ts';
import type { FieldState } from './merge/state.ts';
import { isSameJson } from './same-json.ts';

/** A hand edit that the machine has replaced, and the version of the translation that still has it. */
type ReplacedEdit = { path: string; by: string; version: string };

/** The stored state of one translation: which version of the master it reflects, and who wrote each value. */
export type Progress = TranslationTarget & {
  branch: string;
  /** The master's type. */
  type: string;
  /** The master's `configKeyOf`, which coverage counts by. Absent in an edition that is not served. */
  demand?: string;
  /** Absent until the translation exists. */
  translationId?: string;
  /** The changeset of the master that was last merged. Its version is the base of the next merge. */
  seen: string;
  /** Hand edits, locks and problems, for each value that has any. Read it with `fieldStates`. */
  fields?: FieldState;
  /** The master's locale at the last merge. */
  from: string;
  /** The plan's `policy` at the last merge. */
  policy: string;
  /** The changeset of the master's latest touch at the last merge. */
  touch?: string;
  state: TranslationState;
  /** A problem that stops the whole translation, such as a failing service. */
  fault?: Problem;
  replaced: ReplacedEdit[];
  /** The same for the approved copy, if there is one. */
  approvedFields?: FieldState;
  /** What format 1 stored in place of `fields` and `approvedFields`. */
  notes?: Note;
  approvedNotes?: Note;
  /** Whether the translation is unchanged since it was approved. */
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

/**
 * The latest touch of each master, which asks for `locales` to be translated again; with `fresh`, without translation
 * memory. It is not in the job's payload, because a later save replaces the job.
 */
export const TOUCHES: Collection<{ changeset: string; fresh: boolean; locales: string[] }> = {
  name: 'translation-touches',
};

/**
 * The states of a translation and of its approved copy. A record of format 1 is upgraded as it is read, and stored anew
 * by the next commit that changes it, so there is no migration that could be interrupted.
 */
export function fieldStates(progress: Progress | undefined): { draft: FieldState; approved?: FieldState } {
  const { fields, approvedFields, notes = {}, approvedNotes } = progress ?? {};
  return {
    draft: fields ?? upgradeNote(notes),
    approved: approvedFields ?? (approvedNotes && upgradeNote(approvedNotes)),
  };
}

export function progressId(branch: Branch, { master, edition, locale }: TranslationTarget): string {
  return `${branch.key}/${master}/${locale}/${edition}`;
}

/** The record id in collections that have one record for each master. */
export function masterKey(branch: Branch, master: string): string {
  return `${branch.key}/${master}`;
}

export async function findProgress(branch: Branch, target: TranslationTarget): Promise<Progress | undefined> {
  return (await branch.store.get(PROGRESS, progressId(branch, target)))?.data;
}

/** Stages the record unless it is unchanged, so that a job with nothing to do commits nothing. */
export async function saveProgress({ branch, records }: Changes, progress: Progress): Promise<void> {
  const id = progressId(branch, progress);
  if (!isSameJson(await records.get(PROGRESS, id), progress)) records.put(PROGRESS, id, progress);
}

/** The progress of all of a master's translations, in every edition. */
export async function progressOf(branch: Branch, master: string): Promise<Progress[]> {
  return (await branch.store.query(PROGRESS, { filter: { branch: branch.key, master } })).map(({ data }) => data);
}
