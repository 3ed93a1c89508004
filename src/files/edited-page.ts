import type { Field } from '../translate/field.ts';
import { type Block, outlineOf, spellBlock, wordingOf } from '../translate/formats/edits/outline.ts';
import { formatOf, readerFor } from '../translate/formats/read.ts';

export interface EditedPage {
  /** The new source. */
  field: Field;
  oldSource: string;
  edited: string;
  /** The machine's translation of the old source. Sentences that it never translated are as in the source. */
  oldMachine: string;
}

/** How many new paragraphs are tried as the successor of an old one. */
const CANDIDATES = 20;

/**
 * Finds the paragraphs that a person wrote and whose source has changed since. `source` is the new source with the
 * old wording in those, so that translating and merging it keeps them. `dropsEdits` says that the source has lost a
 * paragraph that a person wrote.
 */
export async function holdBack({
  field,
  oldSource,
  edited,
  oldMachine,
}: EditedPage): Promise<{ source: string; dropsEdits: boolean }> {
  const reader = await readerFor(await formatOf(field.value, field.format));
  const blocksOf = (text: string): Block[] => outlineOf(reader(text, field).chunks).blocks;
  const { blocks, tail } = outlineOf(reader(field.value, field).chunks);
  const [old, machine] = [blocksOf(oldSource), blocksOf(oldMachine)];
  const inTarget = new Set(blocksOf(edited).map(keyOf));
  const inOldSource = new Set(old.map(wordingOf));
  const wordings = blocks.map(wordingOf);
  const places = new Map(wordings.map((wording, at) => [wording, at]));
  const held = new Map<number, Block>();
  let [next, dropsEdits] = [0, false];
  for (const [at, block] of old.entries()) {
    const place = places.get(wordingOf(block));
    if (place !== undefined) {
      next = (wordings[next] === wordingOf(block) ? next : place) + 1;
      continue;
    }
    // Its successor is among the new paragraphs that follow the last unchanged one.
    const following = blocks.slice(next, next + CANDIDATES);
    const end = following.findIndex((it) => inOldSource.has(wordingOf(it)));
    const scores = following
      .slice(0, end < 0 ? undefined : end)
      .map((it) => (it.run.place === block.run.place ? likeness(block, it) : -1));
    const best = Math.max(-1, ...scores);
    const isLastOfItsRun = old[at + 1] === undefined || places.has(wordingOf(old[at + 1] as Block));
    const successor = best >= (isLastOfItsRun ? 0 : 0.2) ? next + scores.indexOf(best) : undefined;
    if (successor !== undefined) next = successor + 1;
    const translated = machine.length === old.length ? machine[at] : undefined;
    if (translated && inTarget.has(keyOf(translated))) continue;
    if (successor === undefined) dropsEdits = true;
    else held.set(successor, block);
  }
  const spelled = blocks.map((block, at) => block.gap + spellBlock({ ...block, run: (held.get(at) ?? block).run }));
  return { source: held.size > 0 ? spelled.join('') + tail : String(field.value), dropsEdits };
}

/** In-page links follow their headings, which is no edit. */
function keyOf(block: Block): string {
  return wordingOf(block).replace(/(?<=\]\(|href=")#[^\s)"]*/g, '');
}

/** The share of the old paragraph's words that the new one has. */
function likeness(old: Block, current: Block): number {
  const wordsOf = (block: Block): string[] =>
    block.run.raw.toLowerCase().match(/[\u2e80-\ud7ff]|[\p{L}\p{N}]+/gu) ?? [];
  const [words, others] = [wordsOf(old), new Set(wordsOf(current))];
  return words.filter((word) => others.has(word)).length / Math.max(1, words.length);
}
