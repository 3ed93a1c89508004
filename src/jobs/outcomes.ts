import type { JobOutcome, JobResult } from './job.ts';

/**
 * Combines the outcomes of the parts of one job into the outcome that runs it again soonest. The job finishes only if
 * every part did, and parks only if every unfinished part did. The errors of all failed parts are kept.
 */
export function mergeOutcomes(parts: readonly Awaited<JobResult>[]): JobOutcome | undefined {
  const outcomes = parts.filter((part): part is JobOutcome => part !== undefined);
  // Without a time, a parked part waits for ever, and any other runs as soon as it may.
  const earliest = Math.min(...outcomes.map(({ next, at }) => at ?? (next === 'park' ? Number.POSITIVE_INFINITY : 0)));
  const at = earliest > 0 && Number.isFinite(earliest) ? earliest : undefined;
  const failures = outcomes.filter((outcome) => outcome.next !== 'continue');
  if (outcomes.length === 0) return undefined;
  if (failures.length === 0 || outcomes.some((it) => it.next === 'continue' && it.at === undefined))
    return { next: 'continue', at };

  const topics = [...new Set(failures.flatMap(({ waitingFor }) => waitingFor ?? []))];
  const error = [...new Set(failures.map((failure) => failure.error))].join('; ');
  // A job can wait for only one topic, so one with several is retried instead.
  if (topics.length > 1) return { next: 'retry', error, waitingFor: topics[0] };
  return { next: outcomes.every(({ next }) => next === 'park') ? 'park' : 'retry', error, waitingFor: topics[0], at };
}
