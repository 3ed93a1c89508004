import type { FeatureJob, JobResult } from 'dragoman-cms/feature';
import { type BulkRun, SERVICES_CHANGED } from 'dragoman-cms/translation';
import { type SelectedMaster, selectMasters } from '../selection.ts';
import { FAILURES, isActive, RUNS, type RunRecord, readRun } from './runs.ts';
import { MasterWindow } from './window.ts';

const MASTERS_AT_ONCE = 32;

/** The job returns to the queue after this long, so that a server that is stopping need not wait for the whole run. */
const TIME_SLICE_MS = 2000;
const FIRST_RETRY_MS = 1000;

/**
 * The job of a bulk run. It translates a window of masters at a time, and stores its position after each. Repeating a
 * window after a crash is safe, and translation memory keeps it from being paid for twice.
 */
export async function advanceRun(job: FeatureJob): JobResult {
  const { branch } = job;
  let record = await readRun(branch, String(job.payload.run));
  if (!isActive(record.run)) return;
  if (!job.enterLane('bulk runs')) return { next: 'continue' };
  if (record.run.total === undefined) record = await save(job, record, { total: await countMasters(job, record.run) });

  const sliceEnd = Date.now() + TIME_SLICE_MS;
  for await (const masters of inWindows(selectMasters(branch, record.run, record.after))) {
    const window = new MasterWindow(job, record.run.skips);
    await window.translate(masters);
    if (window.serviceFailure) return waitForService(job, record, window.serviceFailure);
    const { done, total = 0, failed, skipped } = record.run;
    const counts = {
      done: done + masters.length,
      total: Math.max(total, done + masters.length),
      failed: failed + window.failures.length,
      skipped: skipped + window.skipped,
    };
    const after = masters.at(-1)?.plan.master._doc ?? record.after;
    record = await save(job, { ...record, after }, { ...counts, state: 'running', problem: undefined }, window);
    if (masters.length === MASTERS_AT_ONCE && Date.now() > sliceEnd) return { next: 'continue' };
  }
  await save(job, record, { state: 'finished', problem: undefined, total: record.run.done, endedAt: Date.now() });
}

async function countMasters({ branch, signal }: FeatureJob, run: BulkRun): Promise<number> {
  let count = 0;
  for await (const _ of selectMasters(branch, run)) {
    signal.throwIfAborted();
    count++;
  }
  return count;
}

async function* inWindows(masters: AsyncIterable<SelectedMaster>): AsyncGenerator<SelectedMaster[]> {
  const window: SelectedMaster[] = [];
  for await (const master of masters) if (window.push(master) === MASTERS_AT_ONCE) yield window.splice(0);
  if (window.length > 0) yield window;
}

/**
 * Suspends the run after a service has failed, since the next masters would fail too. A transient failure is retried.
 * Any other marks the run `blocked`, and parks the job until the services change.
 */
async function waitForService(
  job: FeatureJob,
  record: RunRecord,
  { pairing, error }: NonNullable<MasterWindow['serviceFailure']>,
): JobResult {
  const { fault: code, message, retryAt: at } = error;
  await save(job, record, {
    state: code === 'passing' ? 'running' : 'blocked',
    problem: { ...pairing, code, message },
  });
  // A job's back-off only ever grows, so a first failure is retried without it; a second in a row uses it.
  if (code === 'passing' && !record.run.problem) return { next: 'continue', at: at ?? Date.now() + FIRST_RETRY_MS };
  return { next: code === 'passing' ? 'retry' : 'park', error: message, at, waitingFor: SERVICES_CHANGED };
}

/** Stores a change to the run, together with the failures of the window that has just ended. */
async function save(
  job: FeatureJob,
  record: RunRecord,
  change: Partial<BulkRun>,
  window?: MasterWindow,
): Promise<RunRecord> {
  const next = { ...record, run: { ...record.run, ...change } };
  const run = next.run._doc;
  await job.branch.write(async ({ records }) => {
    records.put(RUNS, run, next);
    for (const failure of window?.failures ?? [])
      records.put(FAILURES, `${run}/${failure.master}/${failure.locale}`, { run, failure });
  });
  return next;
}
