import {
  alignTranslation,
  type Changes,
  cutIntoSentences,
  DragomanError,
  type FeatureJob,
  type JobResult,
  type Translation,
} from 'dragoman-cms/feature';
import { targetOf } from '../config.ts';
import { planFor } from '../plan.ts';
import { PROGRESS, progressId } from '../records.ts';
import { fieldsOf } from '../status/field-rows.ts';

export const REMEMBER_JOB = 'remember-approved';

export function enqueueRemembering(changes: Changes, translation: string, by: string): void {
  changes.enqueue({ type: REMEMBER_JOB, key: translation, payload: { translation, by } });
}

/** Puts the sentences of an approved translation in the project's memory. */
export async function rememberApproved({ branch, payload, translation }: FeatureJob): JobResult {
  const node = await branch.findApproved(String(payload.translation));
  const target = node && targetOf(node);
  const master = target && (await branch.find(target.master));
  const progress = target && (await branch.store.get(PROGRESS, progressId(branch, target)))?.data;
  if (!node || !master || !progress?.approvedNotes) return;
  const plan = await planFor(branch, await branch.dictionary(), master);
  const languages = { from: plan.from, to: progress.locale };
  const options = { ...languages, placeholders: plan.config?.placeholders };
  const sentences: Parameters<Translation['remember']>[0] = [];
  for (const { source, value, note, rules } of await fieldsOf(branch, plan, progress, {
    node,
    notes: progress.approvedNotes,
  })) {
    const text = rules.text();
    if (!text || source === undefined || value === undefined || note.behind || note.pseudo) continue;
    const { format, context, keptPaths } = text;
    // A field that cannot be read in its format has no sentences; its status already says so.
    const found = await Promise.all([
      cutIntoSentences(source, format, { ...options, keptPaths }),
      alignTranslation({ ...options, keptPaths, format, source, translation: value }),
    ]).catch((error) => {
      if (!(error instanceof DragomanError)) throw error;
    });
    for (const [index, segment] of found?.[0].segments.entries() ?? []) {
      const aligned = found?.[1][index];
      if (aligned) sentences.push({ ...languages, source: segment.text, target: aligned, context });
    }
  }
  await translation.remember(sentences, String(payload.by));
}
