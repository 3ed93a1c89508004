import { defineFeature } from 'dragoman-cms/feature';
import { advanceMigration, MIGRATION_JOB, MIGRATIONS } from './job.ts';
import { routes } from './routes.ts';

/**
 * Changes of the content model. A `MigrationPlan` (`plan.ts`) says what happens to the properties of a type. A job
 * (`job.ts`) applies it to the definitions (`definitions.ts`), and to each master with its translations and copies
 * (`family.ts`).
 */
export default defineFeature({ collections: [MIGRATIONS], jobs: { [MIGRATION_JOB]: advanceMigration }, routes });
