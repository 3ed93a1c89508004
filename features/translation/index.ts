import { isDeepStrictEqual } from 'node:util';
import {
  canonicalLocale,
  contentOf,
  DragomanError,
  defineFeature,
  defineInterceptor,
  type Features,
  type WriteContext,
} from 'dragoman-cms/feature';
import { localeOf } from 'dragoman-cms/features/locale';
import { requireTranslator } from 'dragoman-cms/translation';
import { masterIdOf } from './api.ts';

const TRANSLATION = 'f:translation';

/**
 * Validates and normalizes a translation's link to its master. The master must have `f:multilingual`, the same type and
 * another locale, and the link can never change. The translation must also pass the schemas of its master's features.
 */
const linkToMaster = defineInterceptor({
  on: ['create', 'update', 'touch'],
  when: ({ features, featuresBefore }) => TRANSLATION in features || TRANSLATION in featuresBefore,
  async run(context, next) {
    const { node, before, features, featuresBefore, changes } = context;
    const config = features[TRANSLATION] ?? refuse('A translation stays one; delete it instead');
    const masterId = String(masterIdOf({ _features: features }));
    const master = (await changes.find(masterId)) ?? refuse(`There is no master "${masterId}"`);
    const link = { 'master-node-id': master._doc, locale: canonicalLocale(config.locale), edition: config.edition };
    const masterFeatures = (await changes.dictionary()).featuresOf(master);
    if (featuresBefore[TRANSLATION]) {
      if (!isDeepStrictEqual(link, featuresBefore[TRANSLATION]))
        refuse('The master, locale and edition of a translation cannot change');
    } else {
      if (!masterFeatures['f:multilingual'] || master._doc === node._doc)
        refuse(`Node ${master._doc} is no master: it needs f:multilingual`);
      if (localeOf(masterFeatures) === link.locale) refuse(`The master is itself in ${link.locale}`);
    }
    const keepsType = featuresBefore[TRANSLATION] && node._type === before?._type;
    if (node._type !== master._type && !keepsType) refuse(`A translation has the type of its master, ${master._type}`);
    Object.assign(node._features, { [TRANSLATION]: link, 'f:locale': { locale: link.locale } });
    context.borrowedSchemas.push(...Object.keys(masterFeatures));
    // When a schema becomes stricter, it is the master that must be mended, and a translator cannot do that.
    // A background job is still refused, so that the problem shows in status.
    if (!context.by || context.caller.actor.name !== 'system') context.allowsOldProblems = true;
    return next();
  },
});

/** Lets a translator write translations in their own locales, as long as the write changes only the text. */
const authorizeTranslators = defineInterceptor({
  on: ['create', 'update', 'approve', 'delete'],
  run(context, next) {
    if (!context.by) requireTranslator(context.caller.actor, canonicalLocale(context.features[TRANSLATION]?.locale));
    if (changesOnlyText(context)) context.role = 'translator';
    return next();
  },
});

/** A translation shows its master's attachments, except where it has one of the same id. */
const inheritAttachments = defineInterceptor({
  on: ['attachments'],
  async run(context, next) {
    const master = await context.branch.find(String(masterIdOf(context.node)));
    context.attachments = { ...master?._attachments, ...context.attachments };
    return next();
  },
});

/**
 * Announces `approve`, and `translation-edited` when a person changes a translation's properties. For a translation,
 * both are announced on its master.
 */
const announceHumanWork = defineInterceptor({
  on: ['create', 'update', 'approve'],
  when: ({ operation, features }) => operation === 'approve' || TRANSLATION in features,
  async run({ operation, node, before, features, by, caller, changes }, next) {
    await next();
    // A feature may write for the person who called its route. Its jobs run as the system.
    const isByPerson = !by || (before !== undefined && caller.actor.name !== 'system');
    const isEdit = isByPerson && !isDeepStrictEqual(contentOf(node), contentOf(before ?? {}));
    if (operation !== 'approve' && !isEdit) return;
    const { locale, edition } = node._features[TRANSLATION] ?? {};
    const translation = TRANSLATION in features && { locale, edition, translationId: node._doc };
    const event = operation === 'approve' ? 'approve' : 'translation-edited';
    await changes.announce(await changes.get(masterIdOf(node) ?? node._doc), event, {
      ...translation,
      by: caller.actor.name,
    });
  },
});

/** True unless the write sets a QName, changes other features, or turns an existing node into a translation. */
function changesOnlyText({ node, before, featuresBefore }: WriteContext): boolean {
  const otherFeatures = ({ [TRANSLATION]: _link, 'f:locale': _locale, ...rest }: Features): Features => rest;
  const isNamedAsBefore = node._qname === (before?._qname ?? `o:${node._doc}`);
  const wasTranslation = !before || TRANSLATION in featuresBefore;
  return (
    wasTranslation &&
    isNamedAsBefore &&
    isDeepStrictEqual(otherFeatures(node._features), otherFeatures(before?._features ?? {}))
  );
}

function refuse(message: string): never {
  throw new DragomanError('invalid', message);
}

export default defineFeature({
  interceptors: [linkToMaster, authorizeTranslators, inheritAttachments, announceHumanWork],
});
