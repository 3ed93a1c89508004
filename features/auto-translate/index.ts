import { defineFeature } from 'dragoman-cms/feature';
import { bulkRoutes } from './bulk/routes.ts';
import { advanceRun } from './bulk/run-job.ts';
import { FAILURES, RUN_JOB, RUNS } from './bulk/runs.ts';
import {
  CENSUS_JOB,
  CENSUS_PLACES,
  countAfterDefinition,
  countAfterTranslation,
  ENROL_JOB,
  enrolMaster,
  takeCensus,
} from './coverage/census.ts';
import { MEMBERS } from './coverage/cohorts.ts';
import { checkPresets, enqueueOnSave } from './interceptors/on-master.ts';
import { noteApprovalOrDeletion, noteHandEdits } from './interceptors/on-translation.ts';
import { REMEMBER_JOB, rememberApproved } from './jobs/remember.ts';
import { TRANSLATE_JOB, translateMaster } from './jobs/translate-master.ts';
import { PROGRESS, TOUCHES } from './records.ts';
import { routes } from './status/routes.ts';
import { xliffRoutes } from './xliff/routes.ts';

export default defineFeature({
  collections: [PROGRESS, TOUCHES, MEMBERS, CENSUS_PLACES, RUNS, FAILURES],
  interceptors: [
    enqueueOnSave,
    checkPresets,
    noteHandEdits,
    noteApprovalOrDeletion,
    countAfterDefinition,
    countAfterTranslation,
  ],
  jobs: {
    [TRANSLATE_JOB]: translateMaster,
    [REMEMBER_JOB]: rememberApproved,
    [RUN_JOB]: advanceRun,
    [CENSUS_JOB]: takeCensus,
    [ENROL_JOB]: enrolMaster,
  },
  routes: [...routes, ...bulkRoutes, ...xliffRoutes],
});
