import { defineFeature } from 'dragoman-cms/feature';
import { FAMILIES } from './family.ts';
import { hideDraft, localizeQuery, localizeRead, standInForMasters } from './localize.ts';
import { followDefinition, followMaster, followTranslation, REGROUP_JOB, regroupAll } from './membership.ts';
import { routes } from './routes.ts';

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
});
