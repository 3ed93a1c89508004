/** A family is a master with its translations. This module has its record, and decides which node serves a locale. */
import type { Branch, Collection, ContentNode, Features } from 'dragoman-cms/feature';
import { localeOf } from 'dragoman-cms/features/locale';
import { writtenLanguage } from 'dragoman-cms/translation';

export const MULTILINGUAL = 'f:multilingual';
export const TRANSLATION = 'f:translation';

/** One translation in a family record. */
export type FamilyMember = {
  id: string;
  locale: string;
  edition: string;
  approved?: boolean;
  /** Whether it has a published copy. */
  published?: boolean;
  /** The labels that it was last given, joined by commas. While they stay the same, its node need not be loaded. */
  labelled?: string;
};

/**
 * The stored list of the translations of one master. Every write that adds or removes one updates this record, so
 * concurrent writes conflict on it. `languages` has the language keys (see `localeKeys`) that the family serves.
 */
type Family = { branch: string; master: string; members: FamilyMember[]; languages: string[]; review: boolean };

export const FAMILIES: Collection<Family> = {
  name: 'translation-families',
  indexes: [['branch', 'review']],
  lookups: ['languages'],
};

export function familyId(branch: Branch, master: string): string {
  return `${branch.key}/${master}`;
}

/** The translations of a master, in all editions. Given a published copy, only those that are published too. */
export async function membersOf(branch: Branch, master: ContentNode): Promise<FamilyMember[]> {
  return membersIn((await branch.store.get(FAMILIES, familyId(branch, master._doc)))?.data, master);
}

/** Like `membersOf`, for a family that has been read. */
export function membersIn(family: Family | undefined, master: ContentNode): FamilyMember[] {
  const members = family?.members ?? [];
  return master._system.published ? members.filter(({ published }) => published) : members;
}

/** The edition whose translations a master serves. */
export function editionOf(features: Features): string {
  return String(features[MULTILINGUAL]?.edition);
}

/** Whether a master's translations need approval. A feature that inherits from `f:auto-translate` hands it its config. */
export function isUnderReview(features: Features): boolean {
  return features['f:auto-translate']?.review === true;
}

/**
 * The keys under which a locale is looked up, best first: the exact locale, then `~` and its language and script. So a
 * request for `es-MX` finds an `es-MX` translation, or else any Spanish one.
 */
export function localeKeys(locale: string): [exact: string, language: string] {
  return [locale, `~${writtenLanguage(locale)}`];
}

/**
 * Maps each locale key to the id of the node that serves it. When several nodes have a key, the master wins, then a
 * bare language (`es`), then regions in alphabetical order (`es-AR` before `es-MX`).
 */
export function nodesByLocaleKey(
  master: string,
  features: Features,
  members: FamilyMember[],
  edition = features[MULTILINGUAL]?.edition,
): Map<string, string> {
  const own = localeOf(features);
  const served = members
    .filter((member) => member.edition === edition)
    .sort((a, b) => sortKey(a.locale).localeCompare(sortKey(b.locale)));
  const candidates = [...(own ? [{ id: master, locale: own }] : []), ...served];
  return new Map(candidates.reverse().flatMap(({ id, locale }) => localeKeys(locale).map((key) => [key, id])));
}

/** Which record of a translation is served: the node as it is, its approved copy, or its published copy. */
type ServedCopy = 'node' | 'approved' | 'published';

/** The record of its translations that goes with `master`, which is a node or its published copy. */
export function servedCopyOf(master: ContentNode, features: Features): ServedCopy {
  if (master._system.published) return 'published';
  return isUnderReview(features) ? 'approved' : 'node';
}

/** The translations that have that record. */
export function membersWith(copy: ServedCopy, members: FamilyMember[]): FamilyMember[] {
  return copy === 'node' ? members : members.filter((member) => member[copy]);
}

/** Sorts a bare language ahead of its regional variants. */
function sortKey(locale: string): string {
  return `${locale.split('-').length} ${locale}`;
}
