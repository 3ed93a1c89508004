import {
  checker,
  type FeatureRequest,
  type FeatureRoute,
  listRecords,
  listSchema,
  PAGE_QUERY,
} from 'dragoman-cms/feature';
import { countsSchema, LOCALE, STRING } from '../schemas.ts';
import { checkSelection, SELECTION_PROPERTIES, type Selection } from '../selection.ts';
import { FAILURES, RUNS, readRun, setRunState, startRun } from './runs.ts';

const LOCALES = { type: 'array', items: LOCALE, minItems: 1 };
const SELECTION = {
  type: 'object',
  properties: { ...SELECTION_PROPERTIES, locales: LOCALES },
  additionalProperties: false,
};
const SKIP = { type: 'boolean', description: 'Go on without the service and languages that hold the run up.' };
const RESUMPTION = { type: 'object', properties: { skip: SKIP }, additionalProperties: false };

const checkBody = checker<Selection>('The run', SELECTION);
const checkResumption = checker<{ skip?: boolean }>('The body', RESUMPTION);

const { sort: _, ...UNSORTED_PAGE } = PAGE_QUERY;
const RUN = countsSchema('total done failed skipped', {
  _doc: STRING,
  state: { enum: ['running', 'blocked', 'paused', 'finished', 'cancelled'] },
  problem: { type: 'object' },
});

function selectionOf({ branch, body }: FeatureRequest): Promise<Selection> {
  return checkSelection(branch, checkBody(body));
}

export const bulkRoutes: FeatureRoute[] = [
  {
    method: 'POST',
    path: '/i18n/runs/estimate',
    role: 'editor',
    summary: 'Say what a bulk run would take, and send nothing',
    body: SELECTION,
    reply: countsSchema('matched nodes translations characters charactersInMemory', {
      cost: { type: 'number' },
      currency: STRING,
      services: { type: 'array' },
    }),
    handle: async (request) => (await import('./estimate.ts')).estimateRun(request, await selectionOf(request)),
  },
  {
    method: 'POST',
    path: '/i18n/runs',
    role: 'editor',
    summary: 'Start a bulk run',
    body: SELECTION,
    reply: RUN,
    handle: async (request) => startRun(request.branch, await selectionOf(request)),
  },
  {
    method: 'GET',
    path: '/i18n/runs',
    role: 'translator',
    summary: 'List bulk runs, newest first',
    query: UNSORTED_PAGE,
    reply: listSchema(RUN),
    handle({ branch, page }) {
      const query = { ...page(), filter: { branch: branch.key }, sort: { 'run.startedAt': -1 as const } };
      return listRecords(branch.store, RUNS, query, ({ run }) => run);
    },
  },
  {
    method: 'GET',
    path: '/i18n/runs/:run',
    role: 'translator',
    summary: 'How far a bulk run is',
    reply: RUN,
    handle: async ({ branch, param }) => (await readRun(branch, param('run'))).run,
  },
  {
    method: 'GET',
    path: '/i18n/runs/:run/failures',
    role: 'translator',
    summary: 'List the translations that a bulk run found failed',
    query: UNSORTED_PAGE,
    reply: listSchema({
      type: 'object',
      properties: { master: STRING, locale: STRING, path: STRING, code: STRING, message: STRING },
    }),
    async handle({ branch, param, page }) {
      const filter = { run: (await readRun(branch, param('run'))).run._doc };
      return listRecords(branch.store, FAILURES, { ...page(), filter, sort: undefined }, ({ failure }) => failure);
    },
  },
  {
    method: 'POST',
    path: '/i18n/runs/:run/pause',
    role: 'editor',
    summary: 'Pause a bulk run',
    reply: RUN,
    handle: ({ branch, param }) => setRunState(branch, param('run'), 'paused'),
  },
  {
    method: 'POST',
    path: '/i18n/runs/:run/resume',
    role: 'editor',
    summary: 'Resume a paused or blocked bulk run',
    body: RESUMPTION,
    reply: RUN,
    handle: ({ branch, param, body }) => setRunState(branch, param('run'), 'running', checkResumption(body)),
  },
  {
    method: 'POST',
    path: '/i18n/runs/:run/cancel',
    role: 'editor',
    summary: 'End a bulk run, and keep what it has done',
    reply: RUN,
    handle: ({ branch, param }) => setRunState(branch, param('run'), 'cancelled'),
  },
];
