/** The review queue: the translations of one locale that wait for a person. */
import {
  canonicalLocale,
  DragomanError,
  type FeatureRequest,
  type FeatureRoute,
  type Filter,
} from 'dragoman-cms/feature';
import type { QueuePage, QueueRow, QueueView } from 'dragoman-cms/translation';
import { segmentRows } from '../edits/segments.ts';
import { planFor } from '../plan.ts';
import { fieldStates, PROGRESS, type Progress } from '../records.ts';
import { LOCALE, STRING } from '../schemas.ts';
import { outline } from './overview.ts';

const MAX_ROWS = 25;
/** Counting warnings means parsing a translation, so one request looks at only so many. */
const MAX_EXAMINED = 100;

const UNSETTLED: Filter = { state: { $in: ['stale', 'failed'] } };
const WAITING: Filter = { $or: [{ isApproved: false }, UNSETTLED] };
const approvedOnce = ($exists: boolean): Filter[] => [{ approvedFields: { $exists } }, { approvedNotes: { $exists } }];

const VIEWS: Record<QueueView, Filter> = {
  waiting: WAITING,
  unreviewed: { isApproved: false, $and: approvedOnce(false) },
  changed: { isApproved: false, $or: approvedOnce(true) },
  stale: UNSETTLED,
  warnings: WAITING,
};

async function readQueue(request: FeatureRequest): Promise<QueuePage> {
  const { branch, query, param } = request;
  const { view = 'waiting', after, before } = query;
  const limit = Number(query.limit ?? MAX_ROWS);
  if (!Object.hasOwn(VIEWS, view)) refuse(`"view" must be one of ${Object.keys(VIEWS).join(', ')}`);
  if (!Number.isInteger(limit) || limit < 1) refuse('"limit" must be a whole number, at least 1');
  if (after && before) refuse('Give "after" or "before", not both');
  const records = await branch.store.query(PROGRESS, {
    filter: {
      branch: branch.key,
      master: before ? { $lt: before } : { $gt: after ?? '' },
      locale: canonicalLocale(param('locale')),
      translationId: { $exists: true },
      // Keeps only the edition that is served: the progress of any other has no `demand`. See `Progress`.
      demand: { $exists: true },
      ...VIEWS[view as QueueView],
    },
    sort: { master: before ? -1 : 1 },
    limit: MAX_EXAMINED + 1,
  });
  const rows: QueueRow[] = [];
  for (const [at, { data }] of records.entries()) {
    if (at === MAX_EXAMINED || rows.length === Math.min(limit, MAX_ROWS))
      return { rows, next: records[at - 1]?.data.master };
    const row = await rowOf(request, data);
    if (row && (view !== 'warnings' || row.warnings > 0)) rows.push(row);
  }
  return { rows };
}

async function rowOf(request: FeatureRequest, progress: Progress): Promise<QueueRow | undefined> {
  const master = await request.branch.find(progress.master);
  if (!master) return undefined;
  const segments = await segmentRows(request, await planFor(request.branch, master), progress);
  const open = segments.filter(({ approved }) => !approved);
  return {
    node: outline(master),
    state: progress.state,
    wasApproved: fieldStates(progress).approved !== undefined,
    segments: segments.length,
    unreviewed: open.filter(({ writtenBy, state }) => writtenBy === 'machine' || state !== 'current').length,
    warnings: open.filter(({ warnings }) => warnings.length > 0).length,
  };
}

function refuse(message: string): never {
  throw new DragomanError('invalid', message);
}

export const queueRoute: FeatureRoute = {
  method: 'GET',
  path: '/i18n/queue',
  role: 'translator',
  summary: 'The translations of a locale that wait for review',
  query: {
    locale: LOCALE,
    view: { enum: Object.keys(VIEWS) },
    after: { ...STRING, description: 'Only masters with a later id' },
    before: { ...STRING, description: 'Only masters with an earlier id, the nearest first' },
    limit: { type: 'integer', description: `At most ${MAX_ROWS}` },
  },
  handle: readQueue,
};
