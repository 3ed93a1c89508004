/** The record of what is published of one master, and the predicates that tell drafts from published copies. */
import { isDeepStrictEqual } from 'node:util';
import type {
  Branch,
  Changes,
  Collection,
  ContentNode,
  Dictionary,
  Filter,
  JsonObject,
  NodeDraft,
} from 'dragoman-cms/feature';

export const PUBLISHABLE = 'f:publishable';

/** Query conditions that keep only published copies, and only the drafts of publishable nodes. */
export const PUBLISHED_SCOPE: Filter = { kind: 'published' };
export const DRAFTS_SCOPE: Filter = { labels: 'withheld' };

/** Exists while a master is published. The copies that readers get are made from it, in `copies.ts`. */
export type Publication = {
  /** The master's published version, and who published it when. */
  published: NonNullable<ContentNode['_system']['published']>;
  /** Whether translations are published by default, also those that are yet to be made. */
  isAllLocales: boolean;
  /** The locales for which the opposite holds. */
  exceptions: string[];
};

export const PUBLICATIONS: Collection<Publication> = { name: 'publications' };

/**
 * For each translation of a published master, what is needed to make its next copy. Only `f:auto-translate` reads
 * `state`. While its locale is not published, the copy is kept here as `unpublished`: once the draft has moved on, it
 * could not be made again.
 */
export const COPY_STATES: Collection<{ state: JsonObject; isComplete: boolean; unpublished?: ContentNode }> = {
  name: 'published-translations',
};

/** The id of a node's record in either collection. */
export function recordIdOf(branch: Branch, node: string): string {
  return `${branch.key}/${node}`;
}

export function publicationOf(changes: Changes, master: string): Promise<Publication | undefined> {
  return changes.records.get(PUBLICATIONS, recordIdOf(changes.branch, master));
}

/** Whether a master has a draft and a published version. Definitions, associations and the root never do. */
export function isPublishable(dictionary: Dictionary, master: NodeDraft): boolean {
  const isContent = !master._type.startsWith('d:') && !master._is_association && master._doc !== 'root';
  return isContent && PUBLISHABLE in dictionary.featuresOf(master);
}

export function includesLocale({ isAllLocales, exceptions }: Publication, locale: string): boolean {
  return isAllLocales !== exceptions.includes(locale);
}

/** Whether two versions or copies of a node differ in nothing but `_system`. */
export function isSameContent({ _system: _a, ...a }: ContentNode, { _system: _b, ...b }: ContentNode): boolean {
  return isDeepStrictEqual(a, b);
}
