import { type Changes, DragomanError, type FeatureJob, type JobResult } from 'dragoman-cms/feature';
import {
  alignTranslation,
  segmentValue,
  type TranslationServices,
  translationServices,
} from 'dragoman-cms/translation';
import { targetOf } from '../config.ts';
import type { Place } from '../merge/types.ts';
import { type Languages, languagesOf, planFor } from '../plan.ts';
import { fieldsOf } from '../reconcile/preview.ts';
import { findProgress } from '../records.ts';

export const REMEMBER_JOB = 'remember-approved';

type Sentences = Parameters<TranslationServices['remember']>[0];

export function enqueueRemembering(changes: Changes, translation: string, by: string): void {
  changes.enqueue({ type: REMEMBER_JOB, key: translation, payload: { translation, by } });
}

/** Puts the sentences of an approved translation in the project's memory. */
export async function rememberApproved(job: FeatureJob): JobResult {
  const { branch, payload } = job;
  const node = await branch.findApproved(String(payload.translation));
  const target = node && targetOf(node);
  const master = target && (await branch.find(target.master));
  const progress = target && (await findProgress(branch, target));
  if (!node || !master || !progress?.approvedNotes) return;
  const plan = await planFor(branch, master);
  const languages = languagesOf(plan, progress.locale);
  const sentences: Sentences[] = [];
  for (const field of await fieldsOf(branch, plan, progress, { node, notes: progress.approvedNotes }))
    sentences.push(await sentencesOf(field, languages));
  await translationServices(job).remember(sentences.flat(), String(payload.by));
}

/** Those that surely translate a sentence of the source as it is now. */
async function sentencesOf({ source, value, note, rules }: Place, languages: Languages): Promise<Sentences> {
  const text = rules.text();
  if (!text || source === undefined || value === undefined || note.behind || note.pseudo) return [];
  const { format, context, keptPaths, textPaths } = text;
  const { from, to } = languages;
  try {
    const { segments } = await segmentValue(source, format, { ...languages, keptPaths, textPaths });
    const targets = await alignTranslation({ ...languages, keptPaths, textPaths, format, source, translation: value });
    return segments.flatMap((segment, at) =>
      targets[at] ? { from, to, source: segment.text, target: targets[at], context } : [],
    );
  } catch (error) {
    // A field that cannot be read in its format has no sentences; its status already says so.
    if (error instanceof DragomanError) return [];
    throw error;
  }
}
