import { isDeepStrictEqual as isSame } from 'node:util';
import type { Place } from '../merge/types.ts';
import type { TranslationPlan } from '../plan.ts';
import type { Progress } from '../records.ts';

/** Tells which texts are to be translated again although their source has not changed. Never a person's. */
export function redoRule(plan: TranslationPlan, progress: Progress | undefined): (place: Place) => boolean {
  const hasNewPolicy = progress?.policy !== plan.policy;
  const isNewSave = progress?.seen !== plan.master._system.changeset;
  return ({ note, value, source, seenRules }) => {
    if (hasNewPolicy && note.problem) return true;
    if (note.edit) return false;
    if (progress?.from !== plan.from) return true;
    // It costs nothing, and is how a real service takes over.
    if (isNewSave && note.pseudo && !plan.isPaused) return true;
    // It may have been copied: under other rules, at another index, or in another branch of a `oneOf`.
    return isSame(value, source) && !note.problem && (hasNewPolicy || (isNewSave && !seenRules().text()));
  };
}
