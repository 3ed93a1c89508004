import {
  type ContentNode,
  canonicalLocale,
  DragomanError,
  type FeatureRequest,
  type FeatureRoute,
  type Features,
  isObject,
  PAGE_QUERY,
} from 'dragoman-cms/feature';
import { type FamilyMember, MULTILINGUAL, membersOf, TRANSLATION } from './family.ts';
import { localize } from './localize.ts';

const EDITION_QUERY = { edition: { type: 'string', description: "The master's own by default" } };
const LOCALE_QUERY = { locale: { type: 'string', required: true }, ...EDITION_QUERY };

async function getNodeAndFeatures({
  branch,
  param,
}: FeatureRequest): Promise<{ node: ContentNode; features: Features }> {
  const node = await branch.get(param('node'));
  return { node, features: (await branch.dictionary()).featuresOf(node) };
}

/** The translations in the edition that `?edition=` names, or else in the master's current edition. */
async function editionMembers(request: FeatureRequest): Promise<FamilyMember[]> {
  const { node, features } = await getNodeAndFeatures(request);
  const edition = request.query.edition ?? features[MULTILINGUAL]?.edition;
  return (await membersOf(request.branch, node)).filter((member) => !edition || member.edition === edition);
}

/** Stores the body as a translation of `:node`, and gives that node `f:multilingual` if it lacks it. */
function createTranslation({ branch, param, query, object }: FeatureRequest): Promise<ContentNode> {
  const locale = canonicalLocale(param('locale'));
  const { _qname, _features, ...body } = object();
  return branch.write(async (changes) => {
    let master = await changes.get(param('node'));
    const dictionary = await changes.dictionary();
    const features = dictionary.featuresOf(master);
    if (features[TRANSLATION])
      throw new DragomanError('invalid', `Node ${master._doc} is itself a translation; address its master`);
    if (!features[MULTILINGUAL]) {
      const own = { ...master._features, [MULTILINGUAL]: { edition: query.edition } };
      master = await changes.update(master._doc, { ...master, _features: own });
    }
    const edition = query.edition ?? dictionary.featuresOf(master)[MULTILINGUAL]?.edition;
    // Clients often send an edited copy of the master. Its QName and features must not pass to the translation.
    const isCopy = body._doc === master._doc;
    const link = { [TRANSLATION]: { 'master-node-id': master._doc, locale, edition }, 'f:locale': { locale } };
    const own = {
      _qname: isCopy ? undefined : _qname,
      _features: { ...(!isCopy && isObject(_features) && _features), ...link },
    };
    return changes.create({ _type: master._type, ...body, ...own }, { beside: master._doc });
  });
}

export const routes: FeatureRoute[] = [
  {
    method: 'POST',
    path: '/nodes/:node/i18n',
    role: 'translator',
    summary: 'Add a hand-made translation',
    query: LOCALE_QUERY,
    body: { type: 'object' },
    handle: createTranslation,
  },
  {
    method: 'GET',
    path: '/nodes/:node/i18n',
    role: 'reader',
    summary: 'Read the translation that fits a locale, or else the master',
    query: LOCALE_QUERY,
    async handle(request) {
      const { branch, query, param } = request;
      const { node, features } = await getNodeAndFeatures(request);
      if (!features[MULTILINGUAL] || param('locale') === 'default') return branch.read(node._doc);
      const preference = {
        locales: [canonicalLocale(param('locale'))],
        edition: query.edition,
        drafts: branch.seesDrafts,
      };
      return branch.askedWith({ locale: 'default' }).read((await localize(branch, node, features, preference))._doc);
    },
  },
  {
    method: 'GET',
    path: '/nodes/:node/i18n/editions',
    role: 'reader',
    summary: 'The editions that a master has translations in',
    async handle({ branch, param }) {
      const members = await membersOf(branch, await branch.get(param('node')));
      return { editions: [...new Set(members.map(({ edition }) => edition))].sort() };
    },
  },
  {
    method: 'GET',
    path: '/nodes/:node/i18n/locales',
    role: 'reader',
    summary: 'The locales that a master has translations in',
    query: EDITION_QUERY,
    handle: async (request) => ({
      locales: [...new Set((await editionMembers(request)).map(({ locale }) => locale))].sort(),
    }),
  },
  {
    method: 'GET',
    path: '/nodes/:node/i18n/translations',
    role: 'reader',
    summary: 'List the translations of a master',
    query: { ...EDITION_QUERY, ...PAGE_QUERY },
    async handle(request) {
      const { branch, page, limits } = request;
      const ids = (await editionMembers(request)).map(({ id }) => id);
      return branch.askedWith({ locale: 'default' }).query({ _doc: { $in: ids } }, page(limits.pageRows));
    },
  },
];
