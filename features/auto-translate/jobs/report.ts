import type { Changes, DragomanError, Problem } from 'dragoman-cms/feature';
import type { ServiceError } from 'dragoman-cms/translation';
import type { TranslationTarget } from '../config.ts';
import { configKeyOf } from '../config-key.ts';
import { findInState, problemOf } from '../merge/state.ts';
import type { Answer } from '../merge/types.ts';
import { isSent, type TranslationPlan } from '../plan.ts';
import { PROGRESS, type Progress, progressId, saveProgress } from '../records.ts';

/** What the service has said: no `answers` before it is asked, and a `fault` when it could not give them all. */
export type ServiceResult = { answers?: ReadonlyMap<string, Answer>; fault?: ServiceError };

/** Records the fault of a service, and tells other features when a translation has finished or failed. */
export async function report(
  changes: Changes,
  plan: TranslationPlan,
  { before, after }: { before?: Progress; after: Progress },
  { answers, fault }: ServiceResult,
): Promise<void> {
  let progress = after;
  if (after.state === 'pending' && fault) {
    const state = fault.fault === 'passing' ? 'pending' : 'failed';
    progress = { ...after, state, fault: { path: '', code: fault.fault, message: fault.message } };
  } else if (after.state === 'pending' && !answers && before?.fault && before.seen === after.seen) {
    // While the service is tried again, its last fault is still the best that can be said.
    progress = { ...after, state: before.state, fault: before.fault };
  }
  await saveProgress(changes, progress);
  const isNews = before?.state !== progress.state || !before.translationId !== !progress.translationId;
  if (isNews && progress.state !== 'pending' && isSent(plan, progress)) await announce(changes, plan, progress);
}

/** Records that the repository would not store a translation. */
export async function reportRefusal(
  changes: Changes,
  plan: TranslationPlan,
  target: TranslationTarget,
  error: DragomanError,
): Promise<void> {
  const { branch, records } = changes;
  const { master, from, policy } = plan;
  const fault: Problem = { path: error.details?.[0]?.path ?? '', code: error.code, message: error.message };
  const first = {
    ...target,
    branch: branch.key,
    type: master._type,
    seen: master._system.changeset,
    demand: configKeyOf(master),
    fields: {},
    from,
    policy,
    replaced: [],
    isApproved: false,
  };
  const progress: Progress = {
    ...((await records.get(PROGRESS, progressId(branch, target))) ?? first),
    state: 'failed',
    fault,
  };
  await saveProgress(changes, progress);
  await announce(changes, plan, progress);
}

function announce(
  changes: Changes,
  { master }: TranslationPlan,
  { state, locale, edition, translationId, fault, fields = {} }: Progress,
): Promise<void> {
  const message = fault?.message ?? findInState(fields, problemOf)?.message;
  const event = state === 'failed' ? 'translation-failed' : 'translation-finished';
  return changes.announce(master, event, { locale, edition, translationId, state, message });
}
