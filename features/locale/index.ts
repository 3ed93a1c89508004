import { canonicalLocale, defineFeature, defineInterceptor } from 'dragoman-cms/feature';

/** Stores each locale in its canonical form (`es_mx` becomes `es-MX`), so that one query finds all its nodes. */
const normalizeLocale = defineInterceptor({
  on: ['create', 'update'],
  run({ node }, next) {
    const config = node._features['f:locale'];
    if (config?.locale) config.locale = canonicalLocale(config.locale);
    return next();
  },
});

export default defineFeature({ interceptors: [normalizeLocale] });
