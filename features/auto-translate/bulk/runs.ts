import { type Branch, type Changes, type Collection, DragomanError, newId, type Problem } from 'dragoman-cms/feature';
import type { BulkRun } from 'dragoman-cms/translation';
import type { Selection } from '../selection.ts';

export const RUN_JOB = 'bulk-run';

/** A `blocked` run is waiting for an operator to fix a service, and then resumes by itself. */
type RunState = 'running' | 'blocked' | 'paused' | 'finished' | 'cancelled';

/** `after` is the run's cursor: the `_doc` of the last master that is done. */
export type RunRecord = { branch: string; after: string; run: BulkRun };

export type RunFailure = Problem & { master: string; locale: string };

export const RUNS: Collection<RunRecord> = { name: 'bulk-runs', indexes: [['branch', 'run.startedAt']] };
export const FAILURES: Collection<{ run: string; failure: RunFailure }> = {
  name: 'bulk-run-failures',
  indexes: [['run']],
};

export function isActive({ state }: BulkRun): boolean {
  return state === 'running' || state === 'blocked';
}

export async function readRun(branch: Branch, id: string): Promise<RunRecord> {
  const record = (await branch.store.get(RUNS, id))?.data;
  return record?.branch === branch.key ? record : noSuchRun(id);
}

export function startRun(branch: Branch, selection: Selection): Promise<BulkRun> {
  const start = { startedBy: branch.caller.actor.name, startedAt: Date.now() };
  const counts = { done: 0, failed: 0, skipped: 0, skips: [] };
  const run: BulkRun = { _doc: newId(), state: 'running', ...selection, ...start, ...counts };
  return branch.write(async (changes) => {
    changes.records.put(RUNS, run._doc, { branch: branch.key, after: '', run });
    enqueueRun(changes, run._doc);
    return run;
  });
}

/**
 * Pauses, resumes or cancels a run. With `skip`, the pairing that blocks it is skipped from now on. The job is enqueued
 * again, which takes the lease from a running one, so that it cannot overwrite the new state.
 */
export function setRunState(branch: Branch, id: string, state: RunState, { skip = false } = {}): Promise<BulkRun> {
  return branch.write(async (changes) => {
    const record = await changes.records.get(RUNS, id);
    if (record?.branch !== branch.key) return noSuchRun(id);
    const { problem, ...before } = record.run;
    if (before.state === state && !skip) return record.run;
    if (before.endedAt) throw new DragomanError('conflict', `Run ${id} is ${before.state}; start a new one`);
    if (skip && !problem)
      throw new DragomanError('conflict', `Nothing holds up run ${id}, so there is nothing to skip`);
    const skipped = skip && problem ? [{ service: problem.service, from: problem.from, to: problem.to }] : [];
    const endedAt = state === 'cancelled' ? Date.now() : undefined;
    const run = { ...before, state, endedAt, skips: [...before.skips, ...skipped] };
    changes.records.put(RUNS, id, { ...record, run });
    enqueueRun(changes, id);
    return run;
  });
}

function enqueueRun(changes: Changes, run: string): void {
  changes.enqueue({ type: RUN_JOB, key: run, payload: { run }, background: true });
}

function noSuchRun(id: string): never {
  throw new DragomanError('not-found', `There is no bulk run "${id}"`);
}
