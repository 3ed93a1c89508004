/** The interceptors that keep family records and labels up to date as masters, translations and definitions change. */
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
import { targetOf } from 'dragoman-cms/features/translation';
import { FAMILIES, MULTILINGUAL, TRANSLATION } from './family.ts';
import { updateFamily } from './labels.ts';

/** Queued jobs are stored with this type, so its spelling must not change. */
export const UPDATE_FAMILIES_JOB = 'regroup-translations';

/**
 * A master's edition, locale and review setting decide which translations are served, so a change to its features
 * updates the family.
 */
export const syncFamilyOfMaster = defineInterceptor({
  on: ['create', 'update', 'delete'],
  when: ({ features, featuresBefore }) => MULTILINGUAL in features || MULTILINGUAL in featuresBefore,
  async run({ operation, node, features, featuresBefore, changes }, next) {
    const config = node._features[MULTILINGUAL];
    if (config) config.edition ??= features[MULTILINGUAL]?.edition;
    await next();
    const isSame = operation === 'create' || (operation === 'update' && isDeepStrictEqual(features, featuresBefore));
    if (!isSame) await updateFamily(changes, node._doc);
  },
});

/**
 * Updates the family when a translation is added, approved or deleted, and links a new one to its master with
 * `a:has_translation`. Refuses a second translation for the same locale and edition.
 */
export const syncFamilyOfTranslation = defineInterceptor({
  on: ['create', 'update', 'approve', 'delete'],
  when: ({ operation, features, featuresBefore }) =>
    TRANSLATION in features && !(operation === 'update' && TRANSLATION in featuresBefore),
  async run({ operation, node, changes }, next) {
    await next();
    const { master, locale, edition } = targetOf(node) as NonNullable<ReturnType<typeof targetOf>>;
    const id = node._doc;
    await updateFamily(changes, master, (members) => {
      if (operation === 'delete') return members.filter((member) => member.id !== id);
      if (operation === 'approve')
        return members.map((member) => (member.id === id ? { ...member, approved: true } : member));
      const duplicate = members.find((member) => member.locale === locale && member.edition === edition);
      if (duplicate)
        throw new DragomanError(
          'conflict',
          `Node ${duplicate.id} is already the ${locale} translation of edition ${edition}; update it`,
        );
      checkLimit(changes.branch.limits, 'locales', new Set([locale, ...members.map((member) => member.locale)]).size);
      return [...members, { id, locale, edition }];
    });
    if (operation === 'create' || operation === 'update')
      await changes.associate(master, id, { _type: 'a:has_translation', locale, edition });
  },
});

/**
 * Changing a definition can change the features of many masters without writing to them, so a job updates all families.
 */
export const syncFamiliesOfDefinition = defineInterceptor({
  on: ['update'],
  when: redefinesFeatures,
  async run({ changes }, next) {
    await next();
    changes.enqueue({ type: UPDATE_FAMILIES_JOB, key: 'all', background: true });
  },
});

export async function updateAllFamilies({ branch }: FeatureJob): JobResult {
  for await (const { data } of scanRecords(branch.store, FAMILIES, { branch: branch.key })) {
    await branch.write((changes) => updateFamily(changes, data.master));
  }
}
