import { type Branch, type ContentNode, defineInterceptor, type Features, hasRole } from 'dragoman-cms/feature';
import { masterIdOf } from 'dragoman-cms/features/translation';
import {
  answerers,
  FAMILIES,
  familyId,
  isUnderReview,
  keysOf,
  MULTILINGUAL,
  membersOf,
  released,
  TRANSLATION,
} from './family.ts';
import { APPROVED_SCOPE, localeScope } from './labels.ts';
import { wantedLocales } from './wanted-locales.ts';

type Wish = { locales: string[]; edition?: string; drafts?: boolean };

/** The translation that fits best, or else the master. Under review it is the approved text, unless `drafts`. */
export async function localize(
  branch: Branch,
  master: ContentNode,
  features: Features,
  wish: Wish,
): Promise<ContentNode> {
  if (wish.locales.length === 0) return master;
  const members = await membersOf(branch, master._doc);
  const answers = answerers(master._doc, features, wish.drafts ? members : released(features, members), wish.edition);
  const id = wish.locales
    .flatMap(keysOf)
    .map((key) => answers.get(key))
    .find(Boolean);
  if (!id || id === master._doc) return master;
  return (await (isUnderReview(features) && !wish.drafts ? branch.findApproved(id) : branch.find(id))) ?? master;
}

export function seesDrafts(branch: Branch): boolean {
  return hasRole(branch.caller.actor, 'translator');
}

export const localizeRead = defineInterceptor({
  on: ['read'],
  when: ({ features }) => !(TRANSLATION in features),
  async run(context, next) {
    const { branch, caller, node, features } = context;
    const wish = { locales: wantedLocales(caller), edition: caller.params?.edition };
    if (features[MULTILINGUAL]) context.node = await localize(branch, node, features, wish);
    return next();
  },
});

/** A reader who knows the id of a translation under review still gets no draft. */
export const hideDraft = defineInterceptor({
  on: ['read'],
  when: ({ features, branch }) => TRANSLATION in features && !seesDrafts(branch),
  async run(context, next) {
    const { branch, node } = context;
    const master = await branch.get(String(masterIdOf(node)));
    if (isUnderReview((await branch.dictionary()).featuresOf(master)))
      context.node = (await branch.findApproved(node._doc)) ?? master;
    return next();
  },
});

export const localizeQuery = defineInterceptor({
  on: ['query'],
  async run(context, next) {
    const { branch, scopes } = context;
    const locale = await queryLocale(branch);
    if (locale) scopes.push(localeScope(locale));
    if ((locale || !seesDrafts(branch)) && (await anyFamily(branch, { review: true }))) {
      context.includeApproved = true;
      scopes.push(APPROVED_SCOPE);
    }
    return next();
  },
});

/** A translation has an id of its own, but is the row of its master in a query that is kept to certain nodes. */
export const standInForMasters = defineInterceptor({
  on: ['resolve'],
  async run({ branch, caller, candidates }, next) {
    const ids = wantedLocales(caller).length > 0 ? [...candidates.keys()].map((id) => familyId(branch, id)) : [];
    for (const family of await branch.store.getMany(FAMILIES, ids)) {
      if (family) for (const { id } of family.data.members) candidates.set(id, family.data.master);
    }
    return next();
  },
});

/** A query has one locale: the first that is wanted and that any content is in. */
async function queryLocale(branch: Branch): Promise<string | undefined> {
  const locales = wantedLocales(branch.caller);
  for (const locale of locales.length > 1 ? locales : []) {
    if (await anyFamily(branch, { languages: keysOf(locale)[1] })) return locale;
  }
  return locales[0];
}

async function anyFamily(branch: Branch, filter: { review: true } | { languages: string }): Promise<boolean> {
  return (await branch.store.query(FAMILIES, { filter: { branch: branch.key, ...filter }, limit: 1 })).length > 0;
}
