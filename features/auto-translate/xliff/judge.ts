import type { LocatedUnit } from './locate.ts';
import { digestsOf, LOCKED, type ReturnedUnit, readUnitId, type UnitRefusal, wordingOf } from './units.ts';

/** Whether a unit's translation differs from the exported one. If a tool has indented it, white space is ignored. */
export function isEdited({ id, target, isIndented }: ReturnedUnit): boolean {
  if (target === undefined) return false;
  const [exported, { wording, spacing }] = [readUnitId(id), digestsOf(target)];
  return wording !== exported?.wording || (!isIndented && spacing !== exported.spacing);
}

/**
 * Decides what a unit returned by the user `by` means for its sentence: a string is the translation to store, a
 * `UnitRefusal` says why it cannot be used, and undefined means that nothing changes.
 */
export function judge({ unit, id, field, sentence }: LocatedUnit, by: string): string | UnitRefusal | undefined {
  const { target, state, isPartial } = unit;
  if (target === undefined) return undefined;
  if (sentence.isStale && !isEdited(unit)) {
    // A translator who confirms a stale sentence says that it is still right.
    const isConfirmed = state !== 'draft' && !field.isLocked && wordingOf(target) === wordingOf(sentence.target);
    return isConfirmed ? sentence.target : undefined;
  }
  const isStored = unit.isIndented ? wordingOf(target) === wordingOf(sentence.target) : target === sentence.target;
  if (!isEdited(unit) || (isStored && !sentence.isStale)) return undefined;

  if (field.isLocked) return LOCKED;
  if (isPartial) return { code: 'incomplete', message: 'Only some of its segments are translated' };
  if (!unit.keepsTokens)
    return {
      code: 'tokens',
      message: 'It must have each inline tag of the source once, properly nested, and no other',
    };
  const editor = sentence.editor ?? field.editor;
  // With `fillTargets`, a sentence that has no translation was exported with its source.
  const isAsExported = [sentence.target, sentence.target ?? sentence.source].some(
    (it) => digestsOf(it).wording === id.wording,
  );
  if (editor !== undefined && editor !== by && !isAsExported)
    return {
      code: 'conflict',
      message: `The sentence has changed since the export, and ${editor} has edited its field`,
    };
  return target;
}
