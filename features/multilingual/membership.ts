import { isDeepStrictEqual } from 'node:util';
import {
  checkLimit,
  DragomanError,
  defineInterceptor,
  type FeatureJob,
  type JobResult,
  redefinesFeatures,
  scanRecords,
} from 'dragoman-cms/feature';
import { masterIdOf } from 'dragoman-cms/features/translation';
import { FAMILIES, MULTILINGUAL, TRANSLATION } from './family.ts';
import { regroup } from './labels.ts';

export const REGROUP_JOB = 'regroup-translations';

/** A master's edition, locale and wish for review decide which translations are served. */
export const followMaster = defineInterceptor({
  on: ['create', 'update', 'delete'],
  when: ({ features, featuresBefore }) => MULTILINGUAL in features || MULTILINGUAL in featuresBefore,
  async run({ operation, node, features, featuresBefore, changes }, next) {
    const config = node._features[MULTILINGUAL];
    if (config) config.edition ??= features[MULTILINGUAL]?.edition;
    await next();
    const isSame = operation === 'create' || (operation === 'update' && isDeepStrictEqual(features, featuresBefore));
    if (!isSame) await regroup(changes, node._doc);
  },
});

/** Keeps the family, and `a:has_translation`, in step with translations that come, go or are approved. */
export const followTranslation = defineInterceptor({
  on: ['create', 'update', 'approve', 'delete'],
  when: ({ operation, features, featuresBefore }) =>
    TRANSLATION in features && !(operation === 'update' && TRANSLATION in featuresBefore),
  async run({ operation, node, changes }, next) {
    await next();
    const master = String(masterIdOf(node));
    const { locale, edition } = node._features[TRANSLATION] as { locale: string; edition: string };
    const id = node._doc;
    await regroup(changes, master, (members) => {
      if (operation === 'delete') return members.filter((member) => member.id !== id);
      if (operation === 'approve')
        return members.map((member) => (member.id === id ? { ...member, approved: true } : member));
      const twin = members.find((member) => member.locale === locale && member.edition === edition);
      if (twin)
        throw new DragomanError(
          'conflict',
          `Node ${twin.id} is already the ${locale} translation of edition ${edition}; update it`,
        );
      checkLimit(changes.branch.limits, 'locales', new Set([locale, ...members.map((member) => member.locale)]).size);
      return [...members, { id, locale, edition }];
    });
    if (operation === 'create' || operation === 'update')
      await changes.associate(master, id, { _type: 'a:has_translation', locale, edition });
  },
});

/** A definition can change the features of many masters without a write to any. */
export const followDefinition = defineInterceptor({
  on: ['update'],
  when: redefinesFeatures,
  async run({ changes }, next) {
    await next();
    changes.enqueue({ type: REGROUP_JOB, key: 'all', background: true });
  },
});

export async function regroupAll({ branch }: FeatureJob): JobResult {
  for await (const { data } of scanRecords(branch.store, FAMILIES, { branch: branch.key })) {
    await branch.write((changes) => regroup(changes, data.master));
  }
}
