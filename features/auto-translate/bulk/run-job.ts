import type { FeatureJob, JobResult } from 'dragoman-cms/feature';
import { type BulkRun, SERVICES_CHANGED } from 'dragoman-cms/translation';
import { type SelectedMaster, selectMasters } from '../selection.ts';
import { FAILURES, isActive, RUNS, type RunFailure, type RunRecord, readRun } from './runs.ts';
import { MasterWindow } from './window.ts';

const MASTERS_AT_ONCE = 32;
/** While one window waits for the service or the disk, another has work to do. */
const WINDOWS_AT_ONCE = 3;

/** The job returns to the queue after this long, so that a server that is stopping need not wait for the whole run. */
const TIME_SLICE_MS = 2000;
const FIRST_RETRY_MS = 1000;

/**
 * The job of a bulk run. It translates masters in windows, and stores its position after each, in their order. Repeating
 * a window after a crash is safe, and translation memory keeps it from being paid for twice.
 */
export async function advanceRun(job: FeatureJob): JobResult {
  const { branch } = job;
  let record = await readRun(branch, String(job.payload.run));
  if (!isActive(record.run)) return;
  if (!job.enterLane('bulk runs')) return { next: 'continue' };
  if (record.run.total === undefined) record = await save(job, record, { total: await countMasters(job, record.run) });

  const sliceEnd = Date.now() + TIME_SLICE_MS;
  const running: MasterWindow[] = [];
  /** Stores the oldest window's result. Resolves to the job's outcome if the run cannot go on. */
  const endOldest = async (): JobResult => {
    const window = running[0] as MasterWindow;
    await window.done;
    if (window.serviceFailure) {
      await Promise.allSettled(running.map(({ done }) => done));
      return waitForService(
        job,
        record,
        window.serviceFailure,
        running.flatMap(({ failures }) => failures),
      );
    }
    running.shift();
    record = await savePosition(job, record, window);
  };
  try {
    let hasMore = false;
    for await (const masters of inWindows(selectMasters(branch, record.run, record.after))) {
      running.push(new MasterWindow(job, record.run.skips, masters));
      // One window is enough to find out whether the services work, at the start or after a failure.
      const isProbing = record.run.done === 0 || record.run.problem !== undefined;
      const outcome = (isProbing || running.length === WINDOWS_AT_ONCE) && (await endOldest());
      if (outcome) return outcome;
      hasMore = masters.length === MASTERS_AT_ONCE && Date.now() > sliceEnd;
      if (hasMore) break;
    }
    while (running.length > 0) {
      const outcome = await endOldest();
      if (outcome) return outcome;
    }
    if (hasMore) return { next: 'continue' };
  } finally {
    await Promise.allSettled(running.map(({ done }) => done));
  }
  await save(job, record, { state: 'finished', problem: undefined, total: record.run.done, endedAt: Date.now() });
}

function savePosition(job: FeatureJob, record: RunRecord, window: MasterWindow): Promise<RunRecord> {
  const { masters, failures } = window;
  const { done, total = 0, skipped } = record.run;
  const counts = {
    done: done + masters.length,
    total: Math.max(total, done + masters.length),
    skipped: skipped + window.skipped,
  };
  const after = masters.at(-1)?.plan.master._doc ?? record.after;
  return save(job, { ...record, after }, { ...counts, state: 'running', problem: undefined }, failures);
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
  failures: RunFailure[],
): JobResult {
  const { fault: code, message, retryAt: at } = error;
  const state = code === 'passing' ? 'running' : 'blocked';
  await save(job, record, { state, problem: { ...pairing, code, message } }, failures);
  // A job's back-off only ever grows, so a first failure is retried without it; a second in a row uses it.
  if (code === 'passing' && !record.run.problem) return { next: 'continue', at: at ?? Date.now() + FIRST_RETRY_MS };
  return { next: code === 'passing' ? 'retry' : 'park', error: message, at, waitingFor: SERVICES_CHANGED };
}

/** Stores a change to the run, together with failures. One that a repeated window has met before is counted once. */
function save(
  job: FeatureJob,
  record: RunRecord,
  change: Partial<BulkRun>,
  failures: RunFailure[] = [],
): Promise<RunRecord> {
  return job.branch.write(async ({ records }) => {
    const run = { ...record.run, ...change };
    for (const failure of failures) {
      const id = `${run._doc}/${failure.master}/${failure.locale}`;
      if (!(await records.get(FAILURES, id))) run.failed++;
      records.put(FAILURES, id, { run: run._doc, failure });
    }
    const next = { ...record, run };
    records.put(RUNS, run._doc, next);
    return next;
  });
}
