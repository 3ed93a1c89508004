import { checker, type FeatureRoute, type JsonObject, listRecords, listSchema, PAGE_QUERY } from 'dragoman-cms/feature';
import { MIGRATIONS, readMigration, startMigration } from './job.ts';
import type { MigrationPlan } from './plan.ts';

const [STRING, COUNT] = [{ type: 'string' }, { type: 'integer' }];

const PLAN: JsonObject = {
  type: { ...STRING, description: 'A type, which includes its subtypes' },
  rename: { type: 'object', additionalProperties: STRING, description: 'New paths by old path' },
  fill: { type: 'object', additionalProperties: true, description: 'Values by path, for nodes that have none there' },
  drop: { type: 'array', items: STRING },
  dryRun: { type: 'boolean', description: 'Counts what would change and fail, and changes nothing' },
};

const BODY: JsonObject = { type: 'object', required: ['type'], properties: PLAN, additionalProperties: false };

const MIGRATION: JsonObject = {
  type: 'object',
  properties: {
    _doc: STRING,
    ...PLAN,
    state: { enum: ['running', 'finished'] },
    done: COUNT,
    changed: COUNT,
    failed: COUNT,
    failures: { type: 'array', items: { type: 'object', properties: { node: STRING, message: STRING } } },
  },
};

const checkBody = checker<MigrationPlan & { dryRun?: boolean }>('The migration', BODY);
const { sort: _, ...UNSORTED_PAGE } = PAGE_QUERY;

export const routes: FeatureRoute[] = [
  {
    method: 'POST',
    path: '/migrations',
    role: 'admin',
    summary: 'Start to rename, fill or drop properties over all nodes of a type',
    body: BODY,
    reply: MIGRATION,
    handle({ branch, body }) {
      const { dryRun = false, ...plan } = checkBody(body);
      return startMigration(branch, plan, dryRun);
    },
  },
  {
    method: 'GET',
    path: '/migrations',
    role: 'admin',
    summary: 'List migrations, newest first',
    query: UNSORTED_PAGE,
    reply: listSchema(MIGRATION),
    handle({ branch, page }) {
      const query = { ...page(), filter: { branch: branch.key }, sort: { 'migration.startedAt': -1 as const } };
      return listRecords(branch.store, MIGRATIONS, query, ({ migration }) => migration);
    },
  },
  {
    method: 'GET',
    path: '/migrations/:migration',
    role: 'admin',
    summary: 'How far a migration is',
    reply: MIGRATION,
    handle: async ({ branch, param }) => (await readMigration(branch, param('migration'))).migration,
  },
];
