import { isDeepStrictEqual } from 'node:util';
import {
  canonicalLocale,
  DragomanError,
  defineFeature,
  defineInterceptor,
  type Features,
  type WriteContext,
} from 'dragoman-cms/feature';
import { requireTranslator } from 'dragoman-cms/translation';
import { masterIdOf } from './api.ts';

const TRANSLATION = 'f:translation';

/** Ties a translation to a master of its type, for good. */
const tieToMaster = defineInterceptor({
  on: ['create', 'update', 'touch'],
  when: ({ features, featuresBefore }) => TRANSLATION in features || TRANSLATION in featuresBefore,
  async run(context, next) {
    const { node, before, features, featuresBefore, changes } = context;
    const config = features[TRANSLATION] ?? refuse('A translation stays one; delete it instead');
    const masterId = String(masterIdOf({ _features: features }));
    const master = (await changes.find(masterId)) ?? refuse(`There is no master "${masterId}"`);
    const tie = { 'master-node-id': master._doc, locale: canonicalLocale(config.locale), edition: config.edition };
    const masterFeatures = (await changes.dictionary()).featuresOf(master);
    if (featuresBefore[TRANSLATION]) {
      if (!isDeepStrictEqual(tie, featuresBefore[TRANSLATION]))
        refuse('The master, locale and edition of a translation cannot change');
    } else {
      const masterLocale = masterFeatures['f:locale']?.locale;
      if (!masterFeatures['f:multilingual'] || master._doc === node._doc)
        refuse(`Node ${master._doc} is no master: it needs f:multilingual`);
      if (masterLocale && canonicalLocale(masterLocale) === tie.locale) refuse(`The master is itself in ${tie.locale}`);
    }
    const keepsType = featuresBefore[TRANSLATION] && node._type === before?._type;
    if (node._type !== master._type && !keepsType) refuse(`A translation has the type of its master, ${master._type}`);
    Object.assign(node._features, { [TRANSLATION]: tie, 'f:locale': { locale: tie.locale } });
    context.borrowedSchemas.push(...Object.keys(masterFeatures));
    return next();
  },
});

/** A translator may write the text of translations in their locales, but give them no other features. */
const admitTranslators = defineInterceptor({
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

function changesOnlyText({ node, before, featuresBefore }: WriteContext): boolean {
  const others = ({ [TRANSLATION]: _tie, 'f:locale': _locale, ...rest }: Features): Features => rest;
  const isNamedAsBefore = node._qname === (before?._qname ?? `o:${node._doc}`);
  const wasTranslation = !before || TRANSLATION in featuresBefore;
  return (
    wasTranslation && isNamedAsBefore && isDeepStrictEqual(others(node._features), others(before?._features ?? {}))
  );
}

function refuse(message: string): never {
  throw new DragomanError('invalid', message);
}

export default defineFeature({ interceptors: [tieToMaster, admitTranslators, inheritAttachments] });
