/**
 * `review` is part of this feature's config, so removing the feature would show unapproved translations to readers.
 * These interceptors refuse such a change, on a master or on a type, while any translation is unapproved.
 */
import {
  type Branch,
  type Dictionary,
  DragomanError,
  defineInterceptor,
  type Features,
  type Filter,
  redefinesFeatures,
} from 'dragoman-cms/feature';
import { AUTO_TRANSLATE, configOf } from '../config.ts';
import { PROGRESS } from '../records.ts';

export const keepReviewOfMaster = defineInterceptor({
  on: ['update'],
  when: ({ node, features, featuresBefore }) => losesReview(featuresBefore, features, node._features),
  async run({ node, changes }, next) {
    await next();
    await refuseIfUnapproved(changes.branch, { master: node._doc }, `node ${node._doc}`);
  },
});

export const keepReviewOfType = defineInterceptor({
  on: ['update'],
  when: redefinesFeatures,
  async run({ node, dictionary: before, changes }, next) {
    await next();
    const after = await changes.dictionary();
    const written = (node.mandatoryFeatures ?? {}) as Features;
    for (const { _qname: type } of before.all().filter(({ _type }) => _type === 'd:type')) {
      const featuresIn = (dictionary: Dictionary): Features => dictionary.featuresOf({ _type: type, _features: {} });
      if (losesReview(featuresIn(before), featuresIn(after), written))
        await refuseIfUnapproved(changes.branch, { type }, `type ${type}`);
    }
  },
});

/**
 * Whether a change removes the feature while review is on. `written` holds the configs as they are being saved; an
 * explicit `review: false` there confirms that the caller wants the drafts published.
 */
function losesReview(before: Features, after: Features, written: Features): boolean {
  return configOf(before)?.review === true && !configOf(after) && configOf(written)?.review !== false;
}

async function refuseIfUnapproved({ store, key }: Branch, which: Filter, name: string): Promise<void> {
  const filter = { branch: key, ...which, isApproved: false, translationId: { $exists: true } };
  if ((await store.query(PROGRESS, { filter, limit: 1 })).length === 0) return;
  const danger = `Without ${AUTO_TRANSLATE}, readers would be given the unapproved translations of ${name}`;
  throw new DragomanError(
    'conflict',
    `${danger}. Approve or delete them first, or set "review": false to publish them`,
  );
}
