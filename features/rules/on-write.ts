import { isDeepStrictEqual } from 'node:util';
import { type Changes, defineInterceptor, type Features } from 'dragoman-cms/feature';
import { fireRules } from './fire.ts';
import { mayHaveRules, rulesFor } from './rule.ts';
import { enqueueDeliveries } from './webhooks/deliver.ts';

const RULES = 'f:rules';

/**
 * Fires the rules for a write. Changed properties become part of that write; changed features are a second update in
 * the same commit. The writes that rules make fire no rules.
 */
export const onWrite = defineInterceptor({
  on: ['create', 'update', 'touch', 'delete'],
  when: ({ operation, features, dictionary, by }) =>
    by !== RULES && mayHaveRules(features) && rulesFor(dictionary, features, operation).length > 0,
  async run({ operation: event, node, before, dictionary, changes, borrowedSchemas }, next) {
    const given = node._features;
    node._features = { ...given };
    const fired = fireRules(node, { event, dictionary, before });
    const wanted = node._features;
    // This write's interceptors are already chosen, so changes of features wait for a second update. Until then the
    // added features' schemas are borrowed, so that the properties that they declare are valid.
    if (fired.some(({ addFeatures }) => addFeatures)) borrowedSchemas.push(...Object.keys(dictionary.featuresOf(node)));
    node._features = { ...given };
    await next();
    if (!isDeepStrictEqual(wanted, given)) await changeFeatures(changes, node._doc, given, wanted);
    enqueueDeliveries(changes, fired, { event, node: (await changes.find(node._doc)) ?? before });
  },
});

/** Applies only the difference between `from` and `to`, since other interceptors may have changed other features. */
async function changeFeatures(changes: Changes, id: string, from: Features, to: Features): Promise<void> {
  const node = await changes.get(id);
  const changed = Object.keys({ ...from, ...to }).filter((qname) => !isDeepStrictEqual(from[qname], to[qname]));
  const _features = { ...node._features, ...Object.fromEntries(changed.map((qname) => [qname, to[qname]])) };
  await changes.update(id, { ...node, _features });
}
