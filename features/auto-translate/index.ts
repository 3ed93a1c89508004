import { defineFeature } from 'dragoman-cms/feature';
import { bulkRoutes } from './bulk/routes.ts';
import { FAILURES, RUN_JOB, RUNS } from './bulk/runs.ts';
import { copyRoute } from './copy.ts';
import { GROUP_MEMBERS } from './coverage/groups.ts';
import {
  ASSIGN_JOB,
  assignAfterTranslation,
  assignMaster,
  RECOUNT_CURSORS,
  RECOUNT_JOB,
  recount,
  recountAfterDefinition,
} from './coverage/recount.ts';
import { coverageRoutes } from './coverage/routes.ts';
import { fieldRoutes } from './edits/fields.ts';
import { segmentRoutes } from './edits/segments.ts';
import { keepReviewOfMaster, keepReviewOfType } from './interceptors/keep-review.ts';
import { checkPresets, enqueueOnSave } from './interceptors/on-master.ts';
import { noteApprovalOrDeletion, noteHandEdits } from './interceptors/on-translation.ts';
import { DELETED_TRANSLATIONS, recordDeletedWithMaster, restoreWithMaster } from './interceptors/restore.ts';
import { REMEMBER_JOB, rememberApproved } from './jobs/remember.ts';
import { TRANSLATE_JOB, translateMaster } from './jobs/translate-master.ts';
import { PROGRESS, TOUCHES } from './records.ts';
import { retention } from './retention.ts';
import { queueRoute } from './status/queue.ts';
import { statusRoutes } from './status/routes.ts';
import { xliffRoutes } from './xliff/routes.ts';

/**
 * Keeps a translation of a master in step with it, for each target locale.
 *
 * A save only enqueues a job (`interceptors/`). The job (`jobs/`) compares what the master asks for (`plan.ts`) with
 * each translation's stored progress (`records.ts`). `merge/` computes the translation's next state, `reconcile/`
 * stages it in a commit, and the text that is still untranslated goes to the service. Each other folder is one group of
 * routes.
 */
export default defineFeature({
  collections: [PROGRESS, TOUCHES, DELETED_TRANSLATIONS, GROUP_MEMBERS, RECOUNT_CURSORS, RUNS, FAILURES],
  interceptors: [
    enqueueOnSave,
    checkPresets,
    noteHandEdits,
    noteApprovalOrDeletion,
    recordDeletedWithMaster,
    restoreWithMaster,
    keepReviewOfMaster,
    keepReviewOfType,
    recountAfterDefinition,
    assignAfterTranslation,
  ],
  jobs: {
    [TRANSLATE_JOB]: translateMaster,
    [REMEMBER_JOB]: rememberApproved,
    [RUN_JOB]: async (job) => (await import('./bulk/run-job.ts')).advanceRun(job),
    [RECOUNT_JOB]: recount,
    [ASSIGN_JOB]: assignMaster,
  },
  routes: [
    ...statusRoutes,
    queueRoute,
    ...fieldRoutes,
    ...segmentRoutes,
    ...coverageRoutes,
    ...bulkRoutes,
    ...xliffRoutes,
    copyRoute,
  ],
  retention,
  parameters: {
    touch: { fresh: { type: 'boolean', description: 'Asks the translation service again, in place of memory' } },
    restore: {
      translations: { type: 'boolean', description: '`false` restores a deleted master without its translations' },
    },
  },
});
