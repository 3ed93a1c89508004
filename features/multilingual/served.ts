/** What other features ask about families: their nodes, and the node that serves a chain of locales. */
import type { Branch, Changes, ContentNode, Dictionary, Filter, NodeDraft } from 'dragoman-cms/feature';
import { localeOf } from 'dragoman-cms/features/locale';
import { writtenLanguage } from 'dragoman-cms/translation';
import {
  FAMILIES,
  type FamilyMember,
  familyId,
  localeKeys,
  membersWith,
  nodesByLocaleKey,
  servedCopyOf,
} from './family.ts';
import { chainScope, localeScope, TRANSLATIONS_SCOPE } from './labels.ts';

const LOCALE = 'f:locale';
/** The code for "no linguistic content". Nothing is translated into it, so a query in it gives masters. */
const NO_LANGUAGE = 'zxx';

/** `locales` is best first, and empty to ask for masters. With `orMaster`, a master stands in when none is served. */
export type LocaleChain = { locales: readonly string[]; orMaster: boolean };

/** The translations of a master in all editions, as this commit has staged them. */
export async function translationsOf(changes: Changes, master: string): Promise<FamilyMember[]> {
  return (await changes.records.get(FAMILIES, familyId(changes.branch, master)))?.members ?? [];
}

/**
 * A master and the translations that are served with it, by locale; a master with no locale is under `''`. They are
 * published copies if `master` is one, and approved copies under review. With `drafts`, they are the nodes themselves.
 */
export async function familyNodes(
  changes: Changes,
  master: ContentNode,
  { drafts = false } = {},
): Promise<Map<string, ContentNode>> {
  const features = (await changes.dictionary()).featuresOf(master);
  const copy = drafts ? 'node' : servedCopyOf(master, features);
  const members = membersWith(copy, await translationsOf(changes, master._doc));
  const served = new Set(nodesByLocaleKey(master._doc, features, members).values());
  const find = ({ node: 'find', approved: 'findApproved', published: 'findPublished' } as const)[copy];
  const nodes = new Map([[localeOf(features) ?? '', master]]);
  for (const { id, locale } of members) {
    const node = served.has(id) && (await changes[find](id));
    if (node) nodes.set(locale, node);
  }
  return nodes;
}

/**
 * The node that serves the chain for each master, by the master's `_doc`, in a fixed number of reads. A caller who sees
 * drafts gets translations that are not approved too.
 */
export async function localizeMany(
  branch: Branch,
  masters: ContentNode[],
  { locales, orMaster }: LocaleChain,
): Promise<Map<string, ContentNode>> {
  if (locales.length === 0 || masters.length === 0) return new Map(masters.map((master) => [master._doc, master]));
  const dictionary = await branch.dictionary();
  const families = await branch.store.getMany(
    FAMILIES,
    masters.map(({ _doc }) => familyId(branch, _doc)),
  );
  const keys = locales.flatMap(localeKeys);
  const choices = masters.map((master, at) => {
    const features = dictionary.featuresOf(master);
    const copy = branch.seesDrafts ? 'node' : servedCopyOf(master, features);
    const nodesByKey = nodesByLocaleKey(master._doc, features, membersWith(copy, families[at]?.data.members ?? []));
    const id = keys.map((key) => nodesByKey.get(key)).find(Boolean);
    const standsIn = id === master._doc || orMaster || !localeOf(features);
    return { master, id: id === master._doc ? undefined : id, isApproved: copy === 'approved', standsIn };
  });
  const find = (approved: boolean): Promise<Map<string, ContentNode>> =>
    branch.findMany(
      choices.flatMap(({ id, isApproved }) => (id && isApproved === approved ? id : [])),
      { approved },
    );
  const translations = new Map([...(await find(false)), ...(await find(true))]);
  return new Map(
    choices.flatMap(({ master, id = '', standsIn }) => {
      const node = translations.get(id) ?? (standsIn ? master : undefined);
      return node ? [[master._doc, node] as const] : [];
    }),
  );
}

/**
 * The branch and the scopes with which a query gives one row for each master. Published copies are matched in the whole
 * chain; other nodes in its first locale, or else as masters. `among` adds the translations of the masters that a query
 * is restricted to.
 */
export async function queryInLocales(
  branch: Branch,
  { locales, orMaster }: LocaleChain,
  { publishedOnly = false, among }: { publishedOnly?: boolean; among?: readonly string[] } = {},
): Promise<{ branch: Branch; scopes: Filter[]; among?: string[] }> {
  const [locale = NO_LANGUAGE] = locales;
  const families = among
    ? await branch.store.getMany(
        FAMILIES,
        among.map((id) => familyId(branch, id)),
      )
    : [];
  const ids = among && [...among, ...families.flatMap((family) => family?.data.members.map(({ id }) => id) ?? [])];
  const inLanguage = orMaster || locales.length === 0 ? [] : [languageScope(await branch.dictionary(), locale)];
  const isPlain = locales.length <= 1 && inLanguage.length === 0;
  if (isPlain || branch.seesDrafts) return { branch: branch.askedWith({ locale }), scopes: inLanguage, among: ids };
  const published = chainScope(locales, orMaster);
  const others = { kind: { $ne: 'published' }, $and: [localeScope(locale), ...inLanguage] };
  const scope = publishedOnly ? published : { $or: [{ kind: 'published', ...published }, others] };
  return { branch: branch.askedWith({ locale: 'default' }), scopes: [scope], among: ids };
}

/** Keeps translations, and the other nodes that are in the language of `locale` or in none. */
function languageScope(dictionary: Dictionary, locale: string): Filter {
  const fits = (node: Pick<NodeDraft, '_type' | '_features'>): boolean =>
    writtenLanguage(localeOf(dictionary.featuresOf(node)) ?? locale) === writtenLanguage(locale);
  const types = dictionary.all().flatMap(({ _qname }) => (fits({ _type: _qname, _features: {} }) ? _qname : []));
  const own = `node._features.${LOCALE}.locale`;
  return {
    $or: [
      TRANSLATIONS_SCOPE,
      { [own]: { $regex: `^${locale.split('-')[0]}($|[-_])`, $options: 'i' } },
      { [own]: { $exists: false }, 'node._type': { $in: types } },
    ],
  };
}
