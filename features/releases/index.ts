import { defineFeature } from 'dragoman-cms/feature';
import { releaseWhenReady } from './go-live.ts';
import { COPIES, interceptors, PINS } from './pins.ts';
import { RELEASE_JOB, RELEASES } from './release.ts';
import { retention } from './retention.ts';
import { routes } from './routes.ts';

/**
 * Sets of publishable nodes that go live in one commit. Finalizing pins a version of each and starts to keep copies of
 * its translations (`pins.ts`). A job waits for the date and the required locales (`waiting.ts`), and then publishes
 * them (`go-live.ts`).
 */
export default defineFeature({
  collections: [RELEASES, PINS, COPIES],
  interceptors,
  jobs: { [RELEASE_JOB]: releaseWhenReady },
  routes,
  retention,
});
