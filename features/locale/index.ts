import { canonicalLocale, defineFeature, defineInterceptor } from 'dragoman-cms/feature';

/** One spelling in the store lets a query find every node of a locale. */
const spellLocale = defineInterceptor({
  on: ['create', 'update'],
  run({ node }, next) {
    const config = node._features['f:locale'];
    if (config?.locale) config.locale = canonicalLocale(config.locale);
    return next();
  },
});

export default defineFeature({ interceptors: [spellLocale] });
