import { type Branch, type Collection, canonicalLocale, type Features } from 'dragoman-cms/feature';
import { writtenLanguage } from 'dragoman-cms/translation';

export const MULTILINGUAL = 'f:multilingual';
export const TRANSLATION = 'f:translation';

export type Member = {
  id: string;
  locale: string;
  edition: string;
  approved?: boolean;
  /** The labels that it was last given, so that an unchanged member need not be loaded. */
  labelled?: string;
};

/** The translations of one master. Every write that adds or removes one passes through this record. */
type Family = { branch: string; master: string; members: Member[]; languages: string[]; review: boolean };

export const FAMILIES: Collection<Family> = {
  name: 'translation-families',
  indexes: [['branch', 'review']],
  lookups: ['languages'],
};

export function familyId(branch: Branch, master: string): string {
  return `${branch.key}/${master}`;
}

export async function membersOf(branch: Branch, master: string): Promise<Member[]> {
  return (await branch.store.get(FAMILIES, familyId(branch, master)))?.data.members ?? [];
}

/** Any feature of a master can ask for review with `review: true` in its config. */
export function isUnderReview(features: Features): boolean {
  return Object.values(features).some((config) => config.review === true);
}

/** What a request for a locale looks for, best first: that locale, then any in its language and script. */
export function keysOf(locale: string): [exact: string, language: string] {
  return [locale, `~${writtenLanguage(locale)}`];
}

/** Maps each key of `keysOf` to the id of the node that answers it. The master wins in its own language. */
export function answerers(
  master: string,
  features: Features,
  members: Member[],
  edition = features[MULTILINGUAL]?.edition,
): Map<string, string> {
  const own = features['f:locale']?.locale;
  const served = members
    .filter((member) => member.edition === edition)
    .sort((a, b) => rank(a.locale).localeCompare(rank(b.locale)));
  const candidates = [...(own ? [{ id: master, locale: canonicalLocale(own) }] : []), ...served];
  return new Map(candidates.reverse().flatMap(({ id, locale }) => keysOf(locale).map((key) => [key, id])));
}

/** The members that readers may be given. */
export function released(features: Features, members: Member[]): Member[] {
  return isUnderReview(features) ? members.filter(({ approved }) => approved) : members;
}

/** Puts a bare language ahead of its regions. */
function rank(locale: string): string {
  return `${locale.split('-').length} ${locale}`;
}
