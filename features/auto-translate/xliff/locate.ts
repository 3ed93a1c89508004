import { isDeepStrictEqual as isSame } from 'node:util';
import { type Branch, contentOf, type JsonObject, type JsonValue, type Path, valueAt } from 'dragoman-cms/feature';
import { traceSegments } from 'dragoman-cms/translation';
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
  const byOldKey = new Map<string, { field: TextField; indexOf: IndexFinder }>();
  for (const field of fields) {
    const path = oldPathOf(field.sourcePath);
    if (path) byOldKey.set(fieldKey(path), { field, indexOf: await indexFinder(valueAt(before, path), field) });
  }
  return (unit) => {
    const id = readUnitId(unit.id);
    const { field, indexOf } = (id && byOldKey.get(id.field)) ?? {};
    if (!id || !field || !indexOf) return undefined;
    const sentence = field.sentences[indexOf(wordingOf(unit.source), id.index) ?? -1];
    return sentence && { unit, id, field, sentence };
  };
}

/** From a sentence's wording and its index in the export, to its index now. */
type IndexFinder = (wording: string, exported: number) => number | undefined;

/** `source` is the field's value at the export. */
async function indexFinder(source: JsonValue | undefined, { field, sentences }: TextField): Promise<IndexFinder> {
  const traced = source === undefined || isSame(source, field.value) ? undefined : await traceSegments(source, field);
  const [before, now] = [indexesByWording(traced ?? []), indexesByWording(sentences)];
  return (wording, exported) => {
    const same = now.get(wording);
    if (same?.size === 1 && (before.get(wording)?.size ?? 0) <= 1) return [...same][0];
    // After an edit, another occurrence of a repeated sentence may stand at the exported position.
    const index = traced ? traced[exported]?.index : exported;
    return index !== undefined && same?.has(index) ? index : undefined;
  };
}

/** For each wording, the indexes of the sentences that have it. */
function indexesByWording(sentences: { source: string }[]): Map<string, Set<number>> {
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
