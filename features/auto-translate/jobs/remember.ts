import type { Changes, FeatureJob, JobResult } from 'dragoman-cms/feature';
import { targetOf } from 'dragoman-cms/features/translation';
import { translationServices } from 'dragoman-cms/translation';
import { segmentsOf, textsOf } from '../merge/texts.ts';
import { languagesOf, planFor } from '../plan.ts';
import { readTranslation, visitFields } from '../reconcile/stored.ts';
import { fieldStates, findProgress } from '../records.ts';
import { fieldName } from './answer.ts';

export const REMEMBER_JOB = 'remember-approved';

export function enqueueRemembering(changes: Changes, translation: string, by: string): void {
  changes.enqueue({ type: REMEMBER_JOB, key: translation, payload: { translation, by } });
}

/** Puts in the project's memory those sentences of an approved translation that surely answer their source. */
export async function rememberApproved(job: FeatureJob): JobResult {
  const { branch, payload } = job;
  const node = await branch.findApproved(String(payload.translation));
  const target = node && targetOf(node);
  const master = target && (await branch.find(target.master));
  const progress = target && (await findProgress(branch, target));
  const { approved: state } = fieldStates(progress);
  if (!node || !master || !progress || !state) return;
  const plan = await planFor(branch, master);
  const { fields } = visitFields(plan, await readTranslation(branch, plan, progress, { node, state }));
  const sentences = [];
  for (const text of textsOf(fields, languagesOf(plan, progress.locale))) {
    const { status, origin } = text.state;
    if (status || origin?.doubt) continue;
    const { from, to, context } = text.field;
    const field = fieldName(master._type, text.sourcePath);
    for (const { source, target, isCertain, writtenBy } of await segmentsOf(text))
      if (isCertain && target !== undefined && (writtenBy === 'person' || !origin?.pseudo))
        sentences.push({ from, to, source, target, context, field });
  }
  await translationServices(job).remember(sentences, String(payload.by));
}
