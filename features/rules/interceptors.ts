import { isDeepStrictEqual } from 'node:util';
import { type Changes, defineInterceptor, type Features } from 'dragoman-cms/feature';
import { fireRules, refuseLoop } from './fire.ts';
import { rulesFor } from './rule.ts';
import { enqueueDeliveries } from './webhooks/deliver.ts';

const RULES = 'f:rules';

/** A translation gets its properties from its master, on which the rules have already had their say. */
function mayHaveRules(features: Features): boolean {
  return Object.keys(features).length > 0 && !('f:translation' in features);
}

export const onWrite = defineInterceptor({
  on: ['create', 'update', 'touch', 'delete'],
  when: ({ operation, features, dictionary, by }) =>
    by !== RULES && mayHaveRules(features) && rulesFor(dictionary, features, operation).length > 0,
  async run({ operation: event, node, before, dictionary, changes, borrowedSchemas }, next) {
    const given = node._features;
    node._features = { ...given };
    const fired = fireRules(node, { event, dictionary, before });
    const wanted = node._features;
    // Which interceptors run for this write is already settled, so other features need a write of their own.
    if (fired.some(({ addFeatures }) => addFeatures)) borrowedSchemas.push(...Object.keys(dictionary.featuresOf(node)));
    node._features = { ...given };
    await next();
    if (!isDeepStrictEqual(wanted, given)) await changeFeatures(changes, node._doc, given, wanted);
    enqueueDeliveries(changes, fired, { event, node: (await changes.find(node._doc)) ?? before });
  },
});

export const onAnnouncement = defineInterceptor({
  on: ['announce'],
  when: ({ features }) => mayHaveRules(features),
  async run({ event, detail, node: { _doc }, features, changes }, next) {
    await next();
    const dictionary = await changes.dictionary();
    const before = rulesFor(dictionary, features, event).length > 0 && (await changes.find(_doc));
    if (!before) return;

    const occasion = { event, dictionary, before, detail };
    const node = structuredClone(before);
    const fired = fireRules(node, occasion);
    if (!isDeepStrictEqual(node, before)) {
      // The change can cause the same event again, which must then leave the node alone.
      const again = structuredClone(node);
      const firedAgain = fireRules(again, { ...occasion, before: node });
      if (!isDeepStrictEqual(again, node)) refuseLoop([...new Set([...fired, ...firedAgain])]);
      await changes.update(_doc, node);
    }
    enqueueDeliveries(changes, fired, { event, detail, node: await changes.find(_doc) });
  },
});

/** Changes only the features that the rules did, for other interceptors may have changed the rest meanwhile. */
async function changeFeatures(changes: Changes, id: string, from: Features, to: Features): Promise<void> {
  const node = await changes.get(id);
  const changed = Object.keys({ ...from, ...to }).filter((qname) => !isDeepStrictEqual(from[qname], to[qname]));
  const _features = { ...node._features, ...Object.fromEntries(changed.map((qname) => [qname, to[qname]])) };
  await changes.update(id, { ...node, _features });
}
