import type { FeatureJob, JobResult } from 'dragoman-cms/feature';
import { SERVICES_CHANGED } from 'dragoman-cms/translation';
import { type Selected, select } from '../selection.ts';
import { type BulkRun, FAILURES, isActive, RUNS, type RunRecord, readRun } from './runs.ts';
import { Window } from './window.ts';

const MASTERS_AT_ONCE = 32;

/** The job goes back into the queue after this long, so that a server that is stopping need not wait for the run. */
const TURN_MS = 2000;
const FIRST_RETRY_MS = 1000;

/** Takes a run further, a window at a time. Its place is stored after each, and repeating one costs nothing. */
export async function advanceRun(job: FeatureJob): JobResult {
  const { branch } = job;
  let record = await readRun(branch, String(job.payload.run));
  if (!isActive(record.run)) return;
  if (!job.enterLane('bulk runs')) return { next: 'continue' };
  if (record.run.total === undefined) record = await save(job, record, { total: await countMasters(job, record.run) });

  const turnEnd = Date.now() + TURN_MS;
  for await (const masters of inWindows(select(branch, record.run, record.after))) {
    const window = new Window(job, record.run.skips);
    await window.translate(masters);
    if (window.stop) return wait(job, record, window.stop);
    const { done, total = 0, failed, skipped } = record.run;
    const counts = {
      done: done + masters.length,
      total: Math.max(total, done + masters.length),
      failed: failed + window.failures.length,
      skipped: skipped + window.skipped,
    };
    const after = masters.at(-1)?.plan.master._doc ?? record.after;
    record = await save(job, { ...record, after }, { ...counts, state: 'running', problem: undefined }, window);
    if (masters.length === MASTERS_AT_ONCE && Date.now() > turnEnd) return { next: 'continue' };
  }
  await save(job, record, { state: 'finished', problem: undefined, total: record.run.done, endedAt: Date.now() });
}

async function countMasters({ branch, signal }: FeatureJob, run: BulkRun): Promise<number> {
  let count = 0;
  for await (const _ of select(branch, run)) {
    signal.throwIfAborted();
    count++;
  }
  return count;
}

async function* inWindows(masters: AsyncIterable<Selected>): AsyncGenerator<Selected[]> {
  const window: Selected[] = [];
  for await (const master of masters) if (window.push(master) === MASTERS_AT_ONCE) yield window.splice(0);
  if (window.length > 0) yield window;
}

/** A fault of the service is no fault of these masters, and the next ones would only meet it too. */
async function wait(job: FeatureJob, record: RunRecord, { pairing, error }: NonNullable<Window['stop']>): JobResult {
  const { fault: code, message, retryAt: at } = error;
  await save(job, record, {
    state: code === 'passing' ? 'running' : 'blocked',
    problem: { ...pairing, code, message },
  });
  // The job's own back-off never shrinks again, so it is kept for a window that fails twice.
  if (code === 'passing' && !record.run.problem) return { next: 'continue', at: at ?? Date.now() + FIRST_RETRY_MS };
  return { next: code === 'passing' ? 'retry' : 'park', error: message, at, waitingFor: SERVICES_CHANGED };
}

async function save(job: FeatureJob, record: RunRecord, change: Partial<BulkRun>, window?: Window): Promise<RunRecord> {
  const next = { ...record, run: { ...record.run, ...change } };
  const run = next.run._doc;
  await job.branch.write(async ({ records }) => {
    records.put(RUNS, run, next);
    for (const failure of window?.failures ?? [])
      records.put(FAILURES, `${run}/${failure.master}/${failure.locale}`, { run, failure });
  });
  return next;
}
