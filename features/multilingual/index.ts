import { defineFeature } from 'dragoman-cms/feature';
import { FAMILIES } from './family.ts';
import { addTranslationCandidates, hideDraft, localizeQuery, localizeRead } from './localize.ts';
import {
  syncFamiliesOfDefinition,
  syncFamilyOfMaster,
  syncFamilyOfTranslation,
  UPDATE_FAMILIES_JOB,
  updateAllFamilies,
} from './membership.ts';
import { routes } from './routes.ts';

const LOCALE_PARAMETERS = {
  locale: { type: 'string', description: 'Wins over `Accept-Language`; `default` gives nodes as they are stored' },
  attachments: { enum: ['own'], description: 'Leaves out those that a translation inherits from its master' },
  edition: { type: 'string', description: "Of the translations, in place of the master's own" },
};

export default defineFeature({
  collections: [FAMILIES],
  interceptors: [
    syncFamilyOfMaster,
    syncFamilyOfTranslation,
    syncFamiliesOfDefinition,
    localizeRead,
    hideDraft,
    localizeQuery,
    addTranslationCandidates,
  ],
  jobs: { [UPDATE_FAMILIES_JOB]: updateAllFamilies },
  routes,
  parameters: { read: LOCALE_PARAMETERS, query: LOCALE_PARAMETERS },
});
