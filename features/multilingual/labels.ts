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
import { writtenLanguage } from 'dragoman-cms/translation';
import {
  FAMILIES,
  type FamilyMember,
  familyId,
  isUnderReview,
  localeKeys,
  nodesByLocaleKey,
  publishedMembers,
} from './family.ts';

const PREFIX = 'i18n:';
const SERVES = 'serves';
/** The stored spelling is `yields`. */
const SUPERSEDED_IN = 'yields';
const IS_TRANSLATION = 'translation';
const IS_DRAFT = 'draft';
const IS_APPROVED_COPY = 'stands-in';

/** A query condition that keeps the best node of each family for a locale, and every node that is in no family. */
export function localeScope(locale: string): Filter {
  const labels = (kind: string): string[] => localeKeys(locale).map((key) => `${PREFIX}${kind}:${key}`);
  return {
    labels: { $nin: labels(SUPERSEDED_IN) },
    $or: [{ labels: { $ne: PREFIX + IS_TRANSLATION } }, { labels: { $in: labels(SERVES) } }],
  };
}

/** A query condition that replaces the drafts of translations under review with their approved copies. */
export const APPROVED_SCOPE: Filter = {
  $or: [{ kind: 'node', labels: { $ne: PREFIX + IS_DRAFT } }, { labels: PREFIX + IS_APPROVED_COPY }],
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
  const nodesByKey = [...nodesByLocaleKey(masterId, features, publishedMembers(features, members))];
  await changes.label(
    masterId,
    PREFIX,
    nodesByKey.filter(([, node]) => node !== masterId).map(([key]) => `${SUPERSEDED_IN}:${key}`),
  );
  const labelled: FamilyMember[] = [];
  for (const member of members) labelled.push(await labelMember(changes, member, nodesByKey, review));

  const languages = nodesByKey.map(([key]) => key).filter((key) => key.startsWith('~'));
  const next = { branch: changes.branch.key, master: masterId, members: labelled, languages, review };
  if (members.length === 0) changes.records.delete(FAMILIES, id);
  else if (JSON.stringify(next) !== JSON.stringify(family)) changes.records.put(FAMILIES, id, next);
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
  const [, language] = localeKeys(member.locale);
  const serves = nodesByKey.filter(([, node]) => node === member.id).map(([key]) => key);
  const servedByOthers = nodesByKey.filter(
    ([key, node]) => node !== member.id && `~${writtenLanguage(key)}` === language,
  );
  const supersededIn = serves.includes(language) ? servedByOthers.map(([key]) => key) : [];
  const visible = [
    IS_TRANSLATION,
    ...serves.map((key) => `${SERVES}:${key}`),
    ...supersededIn.map((key) => `${SUPERSEDED_IN}:${key}`),
  ];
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
