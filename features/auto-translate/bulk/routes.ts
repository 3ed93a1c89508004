import {
  type Collection,
  checker,
  type FeatureRequest,
  type FeatureRoute,
  type Filter,
  type JsonObject,
  type List,
} from 'dragoman-cms/feature';
import { coverageOf } from './coverage.ts';
import { estimateRun } from './estimate.ts';
import { FAILURES, RUNS, readRun, startRun, steerRun } from './runs.ts';
import { checkSelection, type Selection, WHICH_MASTERS } from './selection.ts';

const LOCALES = { type: 'array', items: { type: 'string', format: 'locale' }, minItems: 1 };
const SELECTION = { type: 'object', properties: { ...WHICH_MASTERS, locales: LOCALES }, additionalProperties: false };
const SKIP = { type: 'boolean', description: 'Go on without the service and languages that hold the run up.' };
const RESUMPTION = { type: 'object', properties: { skip: SKIP }, additionalProperties: false };

const checkBody = checker<Selection>('The run', SELECTION);
const checkResumption = checker<{ skip?: boolean }>('The body', RESUMPTION);

function counts(names: string, others: JsonObject = {}): JsonObject {
  const properties = Object.fromEntries(names.split(' ').map((name) => [name, { type: 'integer' }]));
  return { type: 'object', properties: { ...others, ...properties } };
}

const STRING = { type: 'string' };
const RUN = counts('total done failed skipped', {
  _doc: STRING,
  state: { enum: ['running', 'blocked', 'paused', 'finished', 'cancelled'] },
  problem: { type: 'object' },
});
const COVERED = counts('total current pending missing stale failed approved', { locale: STRING, type: STRING });

function selectionOf({ branch, body }: FeatureRequest): Promise<Selection> {
  return checkSelection(branch, checkBody(body));
}

async function pageOf<T>(
  { branch, page }: FeatureRequest,
  collection: Collection<T>,
  row: keyof T,
  filter: Filter,
  sort?: Record<string, -1>,
): Promise<List<unknown>> {
  const { skip, limit } = page();
  const rows = limit > 0 ? await branch.store.query(collection, { filter, sort, skip, limit }) : [];
  const total_rows = await branch.store.count(collection, filter);
  return { rows: rows.map(({ data }) => data[row]), size: rows.length, total_rows, offset: skip };
}

async function coverage({ branch }: FeatureRequest): Promise<unknown> {
  const found = await coverageOf(branch);
  const locales = found.locales.filter(({ missing }) => missing > 0).map(({ locale }) => locale);
  const path = `/repositories/${branch.key.replace('/', '/branches/')}/i18n/runs`;
  const offer = { method: 'POST', estimate: `${path}/estimate`, start: path, body: { locales } };
  return { ...found, offer: locales.length > 0 ? offer : undefined };
}

export const bulkRoutes: FeatureRoute[] = [
  {
    method: 'GET',
    path: '/i18n/coverage',
    role: 'translator',
    summary: 'How far each locale and type is translated',
    reply: {
      type: 'object',
      properties: {
        rows: { type: 'array', items: COVERED },
        locales: { type: 'array', items: COVERED },
        counting: { type: 'boolean' },
        offer: { type: 'object', description: 'The calls that estimate and start a run for what is missing.' },
      },
    },
    handle: coverage,
  },
  {
    method: 'POST',
    path: '/i18n/runs/estimate',
    role: 'editor',
    summary: 'Say what a bulk run would take, and send nothing',
    body: SELECTION,
    reply: counts('matched nodes translations characters charactersInMemory', {
      cost: { type: 'number' },
      currency: STRING,
      services: { type: 'array' },
    }),
    handle: async (request) => estimateRun(request, await selectionOf(request)),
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
    handle: (request) => pageOf(request, RUNS, 'run', { branch: request.branch.key }, { 'run.startedAt': -1 }),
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
    async handle(request) {
      const { run } = await readRun(request.branch, request.param('run'));
      return pageOf(request, FAILURES, 'failure', { run: run._doc });
    },
  },
  {
    method: 'POST',
    path: '/i18n/runs/:run/pause',
    role: 'editor',
    summary: 'Pause a bulk run',
    reply: RUN,
    handle: ({ branch, param }) => steerRun(branch, param('run'), 'paused'),
  },
  {
    method: 'POST',
    path: '/i18n/runs/:run/resume',
    role: 'editor',
    summary: 'Resume a paused or blocked bulk run',
    body: RESUMPTION,
    reply: RUN,
    handle: ({ branch, param, body }) => steerRun(branch, param('run'), 'running', checkResumption(body)),
  },
  {
    method: 'POST',
    path: '/i18n/runs/:run/cancel',
    role: 'editor',
    summary: 'End a bulk run, and keep what it has done',
    reply: RUN,
    handle: ({ branch, param }) => steerRun(branch, param('run'), 'cancelled'),
  },
];
