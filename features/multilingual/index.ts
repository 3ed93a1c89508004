import { defineFeature } from 'dragoman-cms/feature';
import { FAMILIES } from './family.ts';
import { hideDraft, localizeQuery, localizeRead, standInForMasters } from './localize.ts';
import { followDefinition, followMaster, followTranslation, REGROUP_JOB, regroupAll } from './membership.ts';
import { routes } from './routes.ts';

const LOCALE_PARAMETERS = {
  locale: { type: 'string', description: 'Wins over `Accept-Language`; `default` gives nodes as they are stored' },
  edition: { type: 'string', description: "Of the translations, in place of the master's own" },
};

export default defineFeature({
  collections: [FAMILIES],
  interceptors: [
    followMaster,
    followTranslation,
    followDefinition,
    localizeRead,
    hideDraft,
    localizeQuery,
    standInForMasters,
  ],
  jobs: { [REGROUP_JOB]: regroupAll },
  routes,
  parameters: { read: LOCALE_PARAMETERS, query: LOCALE_PARAMETERS },
});
