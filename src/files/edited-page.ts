import { runSteps } from '../base/steps.ts';
import type { Field } from '../translate/field.ts';
import { followMarkup } from '../translate/formats/edits/follow-markup.ts';
import {
  type Block,
  keyOf,
  type Outline,
  outlineOf,
  spellOutline,
  withoutAnchors,
  wordingOf,
} from '../translate/formats/edits/outline.ts';
import { keepEditedParagraphs } from '../translate/formats/index.ts';
import { formatOf, readerFor } from '../translate/formats/read.ts';

/** The machine's translation as far as it is known. Other sentences are as in the source. */
export type Recalled = { text: string; isWhole: boolean };

interface Versions {
  oldSource: string;
  edited: string;
  oldMachine: Recalled;
  newMachine: Recalled;
}

/** A translated page that a person has worked on, and whose source has changed. */
interface EditedPage {
  /** The page has the machine's translation of each change already, as when git has merged two branches. */
  isUpToDate: boolean;
  /** The new source, but with the old wording in each paragraph whose translation is the person's. */
  source: string;
  /** The person's work put into the machine's translation of `source`. Undefined when some of it would be lost. */
  merge(machine: string): Promise<string | undefined>;
}

/** How many new paragraphs are tried as the successor of an old one, and how alike it must be when others follow. */
const CANDIDATES = 20;
const MIN_LIKENESS = 0.2;

/** `field` is the new source. */
export async function openEditedPage(field: Field, versions: Versions): Promise<EditedPage> {
  const format = await formatOf(field.value, field.format);
  const reader = await readerFor(format);
  const outline = (text: string): Outline => outlineOf(runSteps(reader(text, field)).chunks);
  const current = outline(String(field.value));
  const past = {
    oldSource: outline(versions.oldSource),
    edited: outline(versions.edited),
    oldMachine: outline(versions.oldMachine.text),
  };
  const isUpToDate = hasFollowed(past.edited, past.oldMachine, outline(versions.newMachine.text));
  const { oldSource: old, edited: person, oldMachine: before } = followMarkup(past, current, { ...field, format });
  const inTarget = new Set(person.blocks.map(keyOf));
  const isMachines = (at: number): boolean => {
    const block = before.blocks.length === old.blocks.length ? before.blocks[at] : undefined;
    return block !== undefined && inTarget.has(keyOf(block));
  };
  const changed = [...successors(old.blocks, current.blocks)].filter(([at]) => !isMachines(at));
  const held = new Map(changed.map(([at, successor]) => [successor, old.blocks[at]]));
  const blocks = current.blocks.map((block, at) => ({ ...block, run: (held.get(at) ?? block).run }));
  const source = spellOutline({ ...current, blocks });
  const deleted = changed.filter(([, successor]) => successor === undefined).length;

  async function merge(machine: string): Promise<string | undefined> {
    // Paragraphs that were added on both sides would be there twice.
    if (blocks.length > old.blocks.length && blocks.length === person.blocks.length) return undefined;
    const values = {
      oldSource: spellOutline(old),
      edited: spellOutline(person),
      oldMachine: versions.oldMachine.isWhole ? spellOutline(before) : undefined,
      newSource: source,
      machine,
    };
    const merged = withOwnGaps(
      outline(String((await keepEditedParagraphs({ ...field, ...values })).value)),
      before,
      person,
    );
    const kept = new Set([...merged.blocks, ...before.blocks].map(keyOf));
    const lostParagraphs = person.blocks.filter((block) => !kept.has(keyOf(block))).length;
    const keptLines = new Set([merged, before].flatMap(gapLines));
    const isWhole = lostParagraphs <= deleted && gapLines(person).every((line) => keptLines.has(line));
    return isWhole ? spellOutline(merged) : undefined;
  }
  return { isUpToDate, source, merge };
}

/** Whether `page` has all that is new from `before` to `after`, and nothing that has gone. */
function hasFollowed(page: Outline, before: Outline, after: Outline): boolean {
  const [has, old, current] = [partsOf(page), partsOf(before), partsOf(after)];
  const news = [...current].filter((part) => !old.has(part));
  return (
    news.length > 0 &&
    news.every((part) => has.has(part)) &&
    [...old].every((part) => current.has(part) || !has.has(part))
  );
}

function partsOf(outline: Outline): Set<string> {
  return new Set([...outline.blocks.map(keyOf), ...gapLines(outline)]);
}

/** For each old paragraph that the new source lacks, the new one that took its place, if any. */
function successors(old: readonly Block[], current: readonly Block[]): Map<number, number | undefined> {
  const [oldWordings, wordings] = [old.map(wordingOf), current.map(wordingOf)];
  const [inOld, places] = [new Set(oldWordings), new Map(wordings.map((wording, at) => [wording, at]))];
  const found = new Map<number, number | undefined>();
  let next = 0;
  for (const [at, block] of old.entries()) {
    const place = wordings[next] === oldWordings[at] ? next : places.get(wordingOf(block));
    if (place !== undefined) {
      next = place + 1;
      continue;
    }
    const end = wordings.slice(next, next + CANDIDATES).findIndex((wording) => inOld.has(wording));
    const scores = current.slice(next, next + (end < 0 ? CANDIDATES : end)).map((other) => likeness(block, other));
    const best = Math.max(-1, ...scores);
    const isLastChanged = at === old.length - 1 || places.has(oldWordings[at + 1] ?? '');
    const isRewritten = isLastChanged || old.length === current.length;
    const successor = best >= (isRewritten ? 0 : MIN_LIKENESS) ? next + scores.indexOf(best) : undefined;
    found.set(at, successor);
    next = successor === undefined ? next : successor + 1;
  }
  return found;
}

/** The share of the old paragraph's words that the new one has; -1 when one cannot stand where the other does. */
function likeness(old: Block, current: Block): number {
  if (old.run.container !== current.run.container) return -1;
  const wordsOf = ({ run }: Block): string[] => run.raw.toLowerCase().match(/[\u2e80-\ud7ff]|[\p{L}\p{N}]+/gu) ?? [];
  const [words, others] = [wordsOf(old), new Set(wordsOf(current))];
  return words.filter((word) => others.has(word)).length / Math.max(1, words.length);
}

/** Brings back what the person changed between paragraphs, such as a slug or a code sample. */
function withOwnGaps(merged: Outline, before: Outline, person: Outline): Outline {
  const [old, own] = [gapsOf(before), gapsOf(person)];
  const counterpart = (at: number): string | undefined =>
    at === old.length - 1 ? own.at(-1) : at === 0 || old.length === own.length ? own[at] : undefined;
  const edits = new Map<string, string | undefined>();
  // A gap that occurs twice cannot be told by its text.
  for (const [at, gap] of old.entries()) edits.set(gap, edits.has(gap) ? undefined : counterpart(at));
  const restore = (gap: string): string => (gap.trim() ? (edits.get(gap) ?? gap) : gap);
  const blocks = merged.blocks.map((block, at) => ({
    ...block,
    gap: at === 0 && block.gap === old[0] ? (own[0] ?? '') : restore(block.gap),
  }));
  return { blocks, tail: merged.tail === before.tail ? person.tail : merged.tail };
}

function gapsOf({ blocks, tail }: Outline): string[] {
  return [...blocks.map(({ gap }) => gap), tail];
}

function gapLines(outline: Outline): string[] {
  return gapsOf(outline)
    .flatMap((gap) => gap.match(/[\p{L}\p{N}][^\n]*/gu) ?? [])
    .map((line) => withoutAnchors(line).trim());
}
