import type { Changes, Filter } from 'dragoman-cms/feature';
import { writtenLanguage } from 'dragoman-cms/translation';
import { answerers, FAMILIES, familyId, isUnderReview, keysOf, type Member, released } from './family.ts';

/**
 * Labels let the store pick one row per master, so that a localized query filters, sorts and counts like any other.
 * A translation `serves` the keys that it answers. A node that would otherwise show `yields` the keys of the others.
 */
const PREFIX = 'i18n:';
const IS_TRANSLATION = 'translation';
const IS_DRAFT = 'draft';
const STANDS_IN = 'stands-in';

/** Leaves the best node of each family for a locale, and every node that is in none. */
export function localeScope(locale: string): Filter {
  const labels = (verb: string): string[] => keysOf(locale).map((key) => `${PREFIX}${verb}:${key}`);
  return {
    labels: { $nin: labels('yields') },
    $or: [{ labels: { $ne: PREFIX + IS_TRANSLATION } }, { labels: { $in: labels('serves') } }],
  };
}

/** Puts the approved copies of translations under review in place of their drafts. */
export const APPROVED_SCOPE: Filter = {
  $or: [{ kind: 'node', labels: { $ne: PREFIX + IS_DRAFT } }, { labels: PREFIX + STANDS_IN }],
};

/** Changes the members of a master's family, if need be, and brings the labels of them all up to date. */
export async function regroup(
  changes: Changes,
  masterId: string,
  change?: (members: Member[]) => Member[],
): Promise<void> {
  const id = familyId(changes.branch, masterId);
  const family = await changes.records.get(FAMILIES, id);
  const master = await changes.find(masterId);
  if (!master) return family && changes.records.delete(FAMILIES, id);
  if (!family && !change) return;

  const members = change?.(family?.members ?? []) ?? family?.members ?? [];
  const features = (await changes.dictionary()).featuresOf(master);
  const review = isUnderReview(features);
  const answers = [...answerers(masterId, features, released(features, members))];
  await changes.label(
    masterId,
    PREFIX,
    answers.filter(([, node]) => node !== masterId).map(([key]) => `yields:${key}`),
  );
  const labelled: Member[] = [];
  for (const member of members) labelled.push(await labelMember(changes, member, answers, review));

  const languages = answers.map(([key]) => key).filter((key) => key.startsWith('~'));
  const next = { branch: changes.branch.key, master: masterId, members: labelled, languages, review };
  if (members.length === 0) changes.records.delete(FAMILIES, id);
  else if (JSON.stringify(next) !== JSON.stringify(family)) changes.records.put(FAMILIES, id, next);
}

async function labelMember(
  changes: Changes,
  member: Member,
  answers: [string, string][],
  review: boolean,
): Promise<Member> {
  const [, language] = keysOf(member.locale);
  const serves = answers.filter(([, node]) => node === member.id).map(([key]) => key);
  const rivals = answers.filter(([key, node]) => node !== member.id && `~${writtenLanguage(key)}` === language);
  const yields = serves.includes(language) ? rivals.map(([key]) => key) : [];
  const shown = [IS_TRANSLATION, ...serves.map((key) => `serves:${key}`), ...yields.map((key) => `yields:${key}`)];
  const [live, approved] = review
    ? [
        [IS_TRANSLATION, IS_DRAFT],
        [...shown, STANDS_IN],
      ]
    : [shown, [IS_TRANSLATION]];
  const labelled = String([...live, ...(member.approved ? approved : [])]);
  if (labelled === member.labelled) return member;
  await changes.label(member.id, PREFIX, live);
  if (member.approved) await changes.label(member.id, PREFIX, approved, { approved: true });
  return { ...member, labelled };
}
