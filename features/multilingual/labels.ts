/**
 * Labels are indexed marks beside a node. These let the store pick one row for each master, so that a localized query
 * filters, sorts and counts like any other.
 *
 * A translation is labelled with the locale keys that it serves. A node that would otherwise appear as well is labelled
 * with the keys in which it is superseded. For example, with an `es` and an `es-MX` translation:
 * - `es` serves the exact key `es` and any other Spanish, but is superseded in `es-MX`;
 * - `es-MX` serves only `es-MX`;
 * - the master is superseded in all of those.
 */
import type { Changes, Filter } from 'dragoman-cms/feature';
import { localeOf } from 'dragoman-cms/features/locale';
import { writtenLanguage } from 'dragoman-cms/translation';
import {
  FAMILIES,
  type FamilyMember,
  familyId,
  isUnderReview,
  localeKeys,
  membersWith,
  nodesByLocaleKey,
} from './family.ts';

const PREFIX = 'i18n:';
const SERVES = 'serves';
/** The stored spelling is `yields`. */
const SUPERSEDED_IN = 'yields';
const IS_TRANSLATION = 'translation';
const IS_DRAFT = 'draft';
const IS_APPROVED_COPY = 'stands-in';
/** Only published copies have these two: the keys that others of the family serve, and the mark of having no locale. */
const OTHERS_SERVE = 'others';
const IS_NEUTRAL = 'neutral';

/** A query condition that keeps only translations. */
export const TRANSLATIONS_SCOPE: Filter = { labels: PREFIX + IS_TRANSLATION };

/** A query condition that keeps the best node of each family for a locale, and every node that is in no family. */
export function localeScope(locale: string): Filter {
  const labels = (kind: string): string[] => localeKeys(locale).map((key) => `${PREFIX}${kind}:${key}`);
  return {
    labels: { $nin: labels(SUPERSEDED_IN) },
    $or: [{ labels: { $ne: PREFIX + IS_TRANSLATION } }, { labels: { $in: labels(SERVES) } }],
  };
}

/**
 * Like `localeScope` for a chain of locales, best first, but only for published copies. Without `orMaster`, a family
 * that serves none of them has no row, unless its master has no locale.
 */
export function chainScope(locales: readonly string[], orMaster: boolean): Filter {
  const keys = [...new Set(locales.flatMap(localeKeys))];
  const unserved = (better: string[]): Filter =>
    better.length > 0 ? { $nin: better.map((key) => `${PREFIX}${OTHERS_SERVE}:${key}`) } : {};
  const serving = keys.map((key, at) => ({ $eq: `${PREFIX}${SERVES}:${key}`, ...unserved(keys.slice(0, at)) }));
  const last = orMaster ? { $ne: PREFIX + IS_TRANSLATION } : { $eq: PREFIX + IS_NEUTRAL };
  return { $or: [...serving, { ...last, ...unserved(keys) }].map((labels) => ({ labels })) };
}

/** A query condition that replaces the drafts of translations under review with their approved copies. */
export const APPROVED_SCOPE: Filter = {
  $or: [{ kind: { $ne: 'approved' }, labels: { $ne: PREFIX + IS_DRAFT } }, { labels: PREFIX + IS_APPROVED_COPY }],
};

/**
 * Applies `change`, if given, to the members of a master's family, and updates the labels of the master and every
 * member. Deletes the family record when the master or the last member is gone.
 */
export async function updateFamily(
  changes: Changes,
  masterId: string,
  change?: (members: FamilyMember[]) => FamilyMember[],
): Promise<void> {
  const id = familyId(changes.branch, masterId);
  const family = await changes.records.get(FAMILIES, id);
  const master = await changes.find(masterId);
  if (!master) return family && changes.records.delete(FAMILIES, id);
  if (!family && !change) return;

  const members = change?.(family?.members ?? []) ?? family?.members ?? [];
  const features = (await changes.dictionary()).featuresOf(master);
  const review = isUnderReview(features);
  const nodesByKey = [...nodesByLocaleKey(masterId, features, membersWith(review ? 'approved' : 'node', members))];
  await changes.label(masterId, PREFIX, masterLabels(masterId, nodesByKey));
  const labelled: FamilyMember[] = [];
  for (const member of members) labelled.push(await labelMember(changes, member, nodesByKey, review));

  const languages = nodesByKey.map(([key]) => key).filter((key) => key.startsWith('~'));
  const next = { branch: changes.branch.key, master: masterId, members: labelled, languages, review };
  if (members.length === 0) changes.records.delete(FAMILIES, id);
  else if (JSON.stringify(next) !== JSON.stringify(family)) changes.records.put(FAMILIES, id, next);
}

/**
 * Records which translations of a master have a published copy, and labels those copies and the master's as a family
 * of their own. Call it after changing any of them.
 */
export async function updatePublishedFamily(changes: Changes, masterId: string): Promise<void> {
  const id = familyId(changes.branch, masterId);
  const family = await changes.records.get(FAMILIES, id);
  const members: FamilyMember[] = [];
  for (const { published: _, ...member } of family?.members ?? [])
    members.push((await changes.findPublished(member.id)) ? { ...member, published: true } : member);
  if (family && members.some(({ published }, at) => published !== family.members[at]?.published))
    changes.records.put(FAMILIES, id, { ...family, members });

  const master = await changes.findPublished(masterId);
  if (!master) return;
  const features = (await changes.dictionary()).featuresOf(master);
  const published = membersWith('published', members);
  const nodesByKey = [...nodesByLocaleKey(masterId, features, published)];
  const label = (node: string, labels: string[]): Promise<void> => {
    const forChains = nodesByKey.map(([key, server]) => `${server === node ? SERVES : OTHERS_SERVE}:${key}`);
    return changes.label(node, PREFIX, [...new Set([...labels, ...forChains])], { published: true });
  };
  await label(masterId, [...masterLabels(masterId, nodesByKey), ...(localeOf(features) ? [] : [IS_NEUTRAL])]);
  for (const member of published) await label(member.id, servingLabels(member, nodesByKey));
}

function masterLabels(masterId: string, nodesByKey: [string, string][]): string[] {
  return nodesByKey.filter(([, node]) => node !== masterId).map(([key]) => `${SUPERSEDED_IN}:${key}`);
}

/** The labels of the record that serves a translation in queries. */
function servingLabels(member: FamilyMember, nodesByKey: [string, string][]): string[] {
  const [, language] = localeKeys(member.locale);
  const serves = nodesByKey.filter(([, node]) => node === member.id).map(([key]) => key);
  const servedByOthers = nodesByKey.filter(
    ([key, node]) => node !== member.id && `~${writtenLanguage(key)}` === language,
  );
  const supersededIn = serves.includes(language) ? servedByOthers.map(([key]) => key) : [];
  return [
    IS_TRANSLATION,
    ...serves.map((key) => `${SERVES}:${key}`),
    ...supersededIn.map((key) => `${SUPERSEDED_IN}:${key}`),
  ];
}

/**
 * Labels a translation and its approved copy. Under review the copy gets the labels that make it visible in queries;
 * otherwise the live node does.
 */
async function labelMember(
  changes: Changes,
  member: FamilyMember,
  nodesByKey: [string, string][],
  review: boolean,
): Promise<FamilyMember> {
  const visible = servingLabels(member, nodesByKey);
  const [live, approved] = review
    ? [
        [IS_TRANSLATION, IS_DRAFT],
        [...visible, IS_APPROVED_COPY],
      ]
    : [visible, [IS_TRANSLATION]];
  const labelled = String([...live, ...(member.approved ? approved : [])]);
  if (labelled === member.labelled) return member;
  await changes.label(member.id, PREFIX, live);
  if (member.approved) await changes.label(member.id, PREFIX, approved, { approved: true });
  return { ...member, labelled };
}
