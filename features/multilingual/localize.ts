/** The interceptors that answer reads and queries in the locale that the caller asks for. */
import {
  type Branch,
  type Caller,
  type ContentNode,
  canonicalLocale,
  defineInterceptor,
  type Features,
  isLocale,
} from 'dragoman-cms/feature';
import { localeOf } from 'dragoman-cms/features/locale';
import { masterIdOf } from 'dragoman-cms/features/translation';
import {
  FAMILIES,
  type FamilyMember,
  familyId,
  localeKeys,
  MULTILINGUAL,
  membersIn,
  membersOf,
  membersWith,
  nodesByLocaleKey,
  servedCopyOf,
  TRANSLATION,
} from './family.ts';
import { APPROVED_SCOPE, localeScope } from './labels.ts';

const MAX_ACCEPTED_LANGUAGES = 20;

/** `locales` is in order of preference. `drafts` asks for the latest text even if it is not approved. */
type LocalePreference = { locales: string[]; edition?: string; drafts?: boolean };

/** The translation that best fits the preference, or else the master. Under review it gives the approved copy. */
export async function localize(
  branch: Branch,
  master: ContentNode,
  features: Features,
  preference: LocalePreference,
  readMembers = (): Promise<FamilyMember[]> => membersOf(branch, master),
): Promise<ContentNode> {
  if (preference.locales.length === 0) return master;
  const copy = preference.drafts ? 'node' : servedCopyOf(master, features);
  const members = membersWith(copy, await readMembers());
  const nodesByKey = nodesByLocaleKey(master._doc, features, members, preference.edition);
  const id = preference.locales
    .flatMap(localeKeys)
    .map((key) => nodesByKey.get(key))
    .find(Boolean);
  if (!id || id === master._doc) return master;
  return (await (copy === 'approved' ? branch.findApproved(id) : branch.find(id))) ?? master;
}

/** Answers the read of a master with its translation in the caller's locale. */
export const localizeRead = defineInterceptor({
  on: ['read'],
  preload: ({ params, headers }) => (params?.locale || headers?.['accept-language'] ? [FAMILIES] : []),
  when: ({ features }) => !(TRANSLATION in features),
  async run(context, next) {
    const { branch, caller, node, features } = context;
    const preference = { locales: preferredLocales(caller), edition: caller.params?.edition };
    const readMembers = async (): Promise<FamilyMember[]> => membersIn(await context.recordIn(FAMILIES), node);
    const served = features[MULTILINGUAL] ? await localize(branch, node, features, preference, readMembers) : node;
    if (served !== node) context.node = caller.params?.attachments === 'own' ? served : withInherited(served, node);
    if (preference.locales.length > 0) setContentLanguage(caller, [served === node ? features : served._features]);
    return next();
  },
});

/** A translation with its master's attachments added. Where both have an id, the translation's wins. */
function withInherited(node: ContentNode, master: ContentNode | undefined): ContentNode {
  return master?._attachments ? { ...node, _attachments: { ...master._attachments, ...node._attachments } } : node;
}

/** Sets `Content-Language`. The first read of a request is the one that it answers with; later ones are of references. */
function setContentLanguage({ replyHeaders }: Caller, served: Features[]): void {
  if (!replyHeaders) return;
  const locales = [...new Set(served.flatMap((features) => localeOf(features) ?? []))];
  replyHeaders['content-language'] ??= locales.sort().join(', ');
}

/**
 * A reader who asks for a translation under review by its id gets the approved copy, or the master if there is none.
 */
export const hideDraft = defineInterceptor({
  on: ['read'],
  when: ({ features, branch }) => TRANSLATION in features && !branch.seesDrafts,
  async run(context, next) {
    const { branch, node } = context;
    const master = await branch.get(String(masterIdOf(node)));
    if (servedCopyOf(master, (await branch.dictionary()).featuresOf(master)) === 'approved')
      context.node = (await branch.findApproved(node._doc)) ?? master;
    return next();
  },
});

/** Limits a query to one row for each master, in the caller's locale, and hides drafts. */
export const localizeQuery = defineInterceptor({
  on: ['query'],
  async run(context, next) {
    const { branch, scopes } = context;
    const locale = await queryLocale(branch);
    if (locale) scopes.push(localeScope(locale));
    if ((locale || !branch.seesDrafts) && (await hasFamily(branch, { review: true }))) {
      context.includeApproved = true;
      scopes.push(APPROVED_SCOPE);
    }
    await next();
    if (!locale) return;
    const [{ rows, caller }, dictionary] = [context, await branch.dictionary()];
    const ids = caller.params?.attachments === 'own' ? [] : rows.flatMap((row) => masterIdOf(row) ?? []);
    const masters = ids.length > 0 ? await branch.findMany(ids) : undefined;
    context.rows = rows.map((row) => withInherited(row, masters?.get(masterIdOf(row) ?? '')));
    const features = rows.map((row) => (masterIdOf(row) ? row._features : dictionary.featuresOf(row)));
    setContentLanguage(caller, features);
  },
});

/**
 * When a query is limited to certain masters, such as a folder's children, lets their translations be rows in their
 * place. They have ids of their own, so the limit would otherwise exclude them.
 */
export const addTranslationCandidates = defineInterceptor({
  on: ['resolve'],
  async run({ branch, caller, candidates }, next) {
    const ids = preferredLocales(caller).length > 0 ? [...candidates.keys()].map((id) => familyId(branch, id)) : [];
    for (const family of await branch.store.getMany(FAMILIES, ids)) {
      if (family) for (const { id } of family.data.members) candidates.set(id, family.data.master);
    }
    return next();
  },
});

/** A query uses a single locale: the first preferred one in whose language any family exists, or else the first. */
async function queryLocale(branch: Branch): Promise<string | undefined> {
  const locales = preferredLocales(branch.caller);
  for (const locale of locales.length > 1 ? locales : []) {
    if (await hasFamily(branch, { languages: localeKeys(locale)[1] })) return locale;
  }
  return locales[0];
}

async function hasFamily(branch: Branch, filter: { review: true } | { languages: string }): Promise<boolean> {
  return (await branch.store.query(FAMILIES, { filter: { branch: branch.key, ...filter }, limit: 1 })).length > 0;
}

/**
 * The locales that a caller asks for, best first: `?locale=`, or else `Accept-Language`. Empty for `?locale=default`.
 */
function preferredLocales({ params, headers }: Caller): string[] {
  if (params?.locale) return params.locale === 'default' ? [] : [canonicalLocale(params.locale)];
  return String(headers?.['accept-language'] ?? '')
    .split(',', MAX_ACCEPTED_LANGUAGES)
    .map((entry) => ({ tag: entry.split(';')[0]?.trim(), weight: Number(/;\s*q=(.*)/i.exec(entry)?.[1] ?? 1) }))
    .filter(({ tag, weight }) => isLocale(tag) && weight > 0)
    .sort((a, b) => b.weight - a.weight)
    .map(({ tag }) => canonicalLocale(tag));
}
