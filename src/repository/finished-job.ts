import { newId } from '../base/ids.ts';
import type { JsonObject } from '../base/json.ts';
import { JOBS } from '../jobs/job.ts';
import type { Transaction } from '../store/transaction.ts';

/** For the `…/start` routes of Cloud CMS, whose clients poll a job for work that is done here before the reply. */
export function recordFinishedJob(records: Transaction, type: string, result: JsonObject = {}): { _doc: string } {
  const [_doc, time] = [newId(), Date.now()];
  const schedule = { priority: 0, lane: '', attempts: 0, enqueuedAt: time, finishedAt: time };
  const job = { ...result, _result: result, _doc, type, key: _doc, payload: {}, ...schedule };
  records.put(JOBS, _doc, { ...job, state: 'FINISHED' });
  return { _doc };
}
