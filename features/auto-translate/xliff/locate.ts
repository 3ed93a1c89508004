import { type Branch, contentOf, type JsonObject, type JsonValue, type Path, valueAt } from 'dragoman-cms/feature';
import { align } from '../merge/align.ts';
import type { TranslationPlan } from '../plan.ts';
import type { Sentence, TextField } from './sentences.ts';
import { fieldKey, type ReturnedUnit, readUnitId, type UnitId, wordingOf } from './units.ts';

/** A unit, and the sentence that it translates. */
export type LocatedUnit = { unit: ReturnedUnit; id: UnitId; field: TextField; sentence: Sentence };

/**
 * Returns a function that finds a unit's sentence among the master's present `fields`, given that the unit was exported
 * at `changeset`. It follows array items and sentences that have moved, and gives undefined if the source has changed
 * or gone.
 */
export async function locator(
  branch: Branch,
  plan: TranslationPlan,
  changeset: string,
  fields: TextField[],
): Promise<(unit: ReturnedUnit) => LocatedUnit | undefined> {
  const before = contentOf(await branch.version(plan.master._doc, changeset));
  const oldPathOf = oldPathFinder(before, contentOf(plan.master));
  const byOldKey = new Map(
    fields.flatMap((field) => {
      const path = oldPathOf(field.sourcePath);
      return path ? [[fieldKey(path), { field, indexes: indexesByWording(field.sentences) }] as const] : [];
    }),
  );
  return (unit) => {
    const id = readUnitId(unit.id);
    const { field, indexes } = (id && byOldKey.get(id.field)) ?? {};
    const same = indexes?.get(wordingOf(unit.source));
    if (!id || !field || !same) return undefined;
    // Prefer the exported position. A sentence that has moved is accepted only if the field has it just once.
    const [index = -1] = same.has(id.index) ? [id.index] : same.size === 1 ? same : [];
    const sentence = field.sentences[index];
    return sentence && { unit, id, field, sentence };
  };
}

/** For each wording, the indexes of the sentences that have it. */
function indexesByWording(sentences: Sentence[]): Map<string, Set<number>> {
  const indexes = new Map<string, Set<number>>();
  for (const [at, { source }] of sentences.entries()) {
    const wording = wordingOf(source);
    indexes.set(wording, (indexes.get(wording) ?? new Set<number>()).add(at));
  }
  return indexes;
}

/**
 * Returns a function from a path in `after` to that value's path in `before`. Array items are aligned as in the merge.
 */
function oldPathFinder(before: JsonObject, after: JsonObject): (path: Path) => Path | undefined {
  const moves = new Map<JsonValue[], number[]>();
  return (path) => {
    const old: (string | number)[] = [];
    for (const [depth, step] of path.entries()) {
      if (typeof step === 'string') {
        old.push(step);
        continue;
      }
      const [was, is] = [valueAt(before, old), valueAt(after, path.slice(0, depth))];
      if (!Array.isArray(was) || !Array.isArray(is)) return undefined;
      if (!moves.has(is)) moves.set(is, align(was, is).sources);
      old.push(moves.get(is)?.[step] ?? -1);
    }
    return old.includes(-1) ? undefined : old;
  };
}
