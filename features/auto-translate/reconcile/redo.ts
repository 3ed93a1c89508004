import { isDeepStrictEqual as isSame } from 'node:util';
import { type Glossary, hasOldTerms } from '../glossary-terms.ts';
import type { MergeField } from '../merge/types.ts';
import { languagesOf, type TranslationPlan } from '../plan.ts';
import type { Progress } from '../records.ts';

/** Tells which texts are to be translated again although their source has not changed. A person's sentences stay. */
export function redoRule(
  plan: TranslationPlan,
  progress: Progress,
  glossary?: Glossary,
): (field: MergeField) => boolean {
  const hasNewPolicy = progress.policy !== plan.policy;
  const isNewSave = progress.seen !== plan.master._system.changeset;
  return (field) => {
    const { value, source, state, baseRules } = field;
    if (state.status && hasNewPolicy) return true;
    // Redoing pseudo-localized text costs nothing, and lets a real service replace it once one is set up.
    if (isNewSave && state.origin?.pseudo && !plan.isPaused) return true;
    if (glossary && hasOldTerms(field, glossary, languagesOf(plan, progress.locale))) return true;
    if (state.origin?.editor) return false;
    if (progress.from !== plan.from) return true;
    // It may have been copied: under other rules, at another index, or in another branch of a `oneOf`.
    return isSame(value, source) && !state.status && (hasNewPolicy || (isNewSave && !baseRules().text()));
  };
}
