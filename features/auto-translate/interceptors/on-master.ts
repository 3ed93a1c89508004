import { defineInterceptor, type Features } from 'dragoman-cms/feature';
import { AUTO_TRANSLATE, type AutoTranslateConfig, checkConfig, configOf } from '../config.ts';
import { enqueueTranslation } from '../jobs/translate-master.ts';
import { planFor } from '../plan.ts';
import { masterKey, TOUCHES } from '../records.ts';

/**
 * Where translation starts: a write to a master enqueues one job (`jobs/translate-master.ts`) in the same commit, and
 * does not wait for it. A touch is also recorded, so that the job translates everything again.
 */
export const enqueueOnSave = defineInterceptor({
  on: ['create', 'update', 'touch', 'delete'],
  when: ({ features, featuresBefore }) => AUTO_TRANSLATE in features || AUTO_TRANSLATE in featuresBefore,
  async run({ operation, node, features, caller, changes }, next) {
    if (operation !== 'delete') checkConfig(configOf(features) ?? {}, changes.branch);
    await next();
    const id = masterKey(changes.branch, node._doc);
    if (operation === 'delete') changes.records.delete(TOUCHES, id);
    if (operation === 'touch') {
      const { master, targets } = await planFor(changes, await changes.get(node._doc));
      const locales = targets.map(({ locale }) => locale);
      changes.records.put(TOUCHES, id, {
        changeset: master._system.changeset,
        fresh: caller.params?.fresh === 'true',
        locales,
      });
    }
    enqueueTranslation(changes, node._doc);
  },
});

/** Checks the configs that a definition gives this feature. A bad pattern there would fail every save of its nodes. */
export const checkPresets = defineInterceptor({
  on: ['create', 'update'],
  when: ({ node }) => node._type.startsWith('d:'),
  async run({ node, changes }, next) {
    await next();
    const dictionary = await changes.dictionary();
    const presets = { ...(node.mandatoryFeatures as Features | undefined), [node._qname]: node.config };
    const ours = dictionary.subtypes(AUTO_TRANSLATE);
    for (const [qname, preset] of Object.entries(presets)) {
      if (preset && ours.includes(qname)) checkConfig(preset as Partial<AutoTranslateConfig>, changes.branch);
    }
  },
});
