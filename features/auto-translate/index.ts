import { defineFeature } from 'dragoman-cms/feature';
import { TRANSLATE_JOB, translateMaster } from './job.ts';
import { checkPresets, enqueueOnSave } from './on-master.ts';
import { noteApprovalOrDeletion, noteHandEdits } from './on-translation.ts';
import { PROGRESS, TOUCHES } from './records.ts';
import { REMEMBER_JOB, rememberApproved } from './remember.ts';
import { routes } from './routes.ts';

export default defineFeature({
  collections: [PROGRESS, TOUCHES],
  interceptors: [enqueueOnSave, checkPresets, noteHandEdits, noteApprovalOrDeletion],
  jobs: { [TRANSLATE_JOB]: translateMaster, [REMEMBER_JOB]: rememberApproved },
  routes,
});
