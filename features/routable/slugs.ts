/** Gives each master and translation its slug as it is written. */
import { type Changes, DragomanError, defineInterceptor, type WriteContext } from 'dragoman-cms/feature';
import { localeOf } from 'dragoman-cms/features/multilingual';
import { masterIdOf } from 'dragoman-cms/features/translation';
import { amendRoutes, claim, updateRoutesBeforeCommit } from './claims.ts';
import { checkSlug, configOf, generateSlug, pathFor, ROUTABLE, type RoutableConfig } from './pattern.ts';
import { type Owner, stagedRoutesOf } from './records.ts';

/**
 * Equal slugs get `-2`, `-3` and so on up to this number. Later ones get the end of their id, which needs no search.
 */
const MAX_NUMBER = 50;

export const assignSlug = defineInterceptor({
  on: ['create', 'update', 'touch', 'approve', 'delete'],
  when: ({ node, features, featuresBefore }) =>
    (ROUTABLE in features || ROUTABLE in featuresBefore || masterIdOf(node) !== undefined) &&
    !node._is_association &&
    !node._type.startsWith('d:'),
  async run(context, next) {
    const { operation, node, features, featuresBefore, dictionary, changes } = context;
    const masterId = masterIdOf(node);
    const master = masterId ? await changes.find(masterId) : node;
    const config = master && configOf(masterId ? dictionary.featuresOf(master) : features);
    if (!master || !(config || ROUTABLE in featuresBefore)) return next();
    if (config && operation !== 'approve' && operation !== 'delete')
      node.slug = await chooseSlug(context, config, { master: master._doc, locale: localeOf(features) ?? '' });
    await next();
    updateRoutesBeforeCommit(changes, master._doc);
  },
});

/** The slug that a person gives in this write; else the one that the node is to keep; else one made from its text. */
async function chooseSlug(
  context: WriteContext,
  config: RoutableConfig,
  owner: Owner,
): Promise<WriteContext['node'][string]> {
  const { node, before, by, isRestore, changes } = context;
  const setFixed = (isFixed: boolean): Promise<unknown> =>
    amendRoutes(changes, owner.master, ({ fixed }) => ({
      fixed: [...fixed.filter((id) => id !== node._doc), ...(isFixed ? [node._doc] : [])],
    }));
  // A slug counts as a person's choice unless a feature copied it from the master into a translation, or it came back
  // with a restored version.
  const isChosen = !isRestore && !(by && masterIdOf(node));
  const given = isChosen && node.slug !== before?.slug ? node.slug : undefined;
  if (given !== undefined && given !== null && typeof given !== 'string') return given;
  if (given) {
    const slug = checkSlug(given);
    const path = pathFor(config, owner.locale, slug);
    const holder = await claim(changes, path, owner, true);
    if (holder) refuseTaken(path, holder);
    await setFixed(true);
    return slug;
  }

  const earlier = (before ?? (isRestore ? node : undefined))?.slug;
  const routes = await stagedRoutesOf(changes, owner.master);
  // A slug that a master had before it became routable counts as set by hand, as does that of a restored node. One that
  // a translation had is a copy of its master's.
  const isAdopted = !before || (!routes && !masterIdOf(node));
  const isKept = given === undefined && typeof earlier === 'string' && earlier !== '' && earlier !== node._doc;
  if (isKept && (routes?.fixed.includes(node._doc) || isAdopted)) {
    if (!routes?.fixed.includes(node._doc)) await setFixed(true);
    return claimFree(changes, config, owner, earlier, node._doc);
  }
  if (given !== undefined) await setFixed(false);
  const generated = (await generateSlug(config, node, owner.locale)) || node._doc;
  const isUnchanged = isKept && before && generated === (await generateSlug(config, before, owner.locale));
  return claimFree(changes, config, owner, isUnchanged ? earlier : generated, node._doc);
}

/** Claims the path of `wanted`, or of the first free one among `wanted-2`, `wanted-3` and so on. Returns that slug. */
async function claimFree(
  changes: Changes,
  config: RoutableConfig,
  owner: Owner,
  wanted: string,
  id: string,
): Promise<string> {
  const numbered = Array.from({ length: MAX_NUMBER - 1 }, (_, at) => `${wanted}-${at + 2}`);
  const first = pathFor(config, owner.locale, wanted);
  const holder = await claim(changes, first, owner, false);
  if (!holder) return wanted;
  for (const slug of [...numbered, `${wanted}-${id.slice(-8)}`]) {
    const path = pathFor(config, owner.locale, slug);
    if (path === first) break;
    if (!(await claim(changes, path, owner, false))) return slug;
  }
  // The pattern has no slug. A translation is still stored, without a path, so that its job does not fail.
  return holder.master === owner.master || id !== owner.master ? wanted : refuseTaken(first, holder);
}

function refuseTaken(path: string, { master, locale }: Owner): never {
  throw new DragomanError('conflict', `The path ${path} is taken by node ${master}${locale && ` in ${locale}`}`);
}
