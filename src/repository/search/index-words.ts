import { wordsOf } from '../../base/words.ts';
import type { ContentNode } from '../node.ts';
import type { NodeRecord } from '../records.ts';
import { visibleTexts } from './visible-text.ts';

/** BM25's saturation and length weighting, against a fixed typical length so that no other node is needed. */
const [SATURATION, LENGTH_WEIGHT, TYPICAL_LENGTH] = [1.2, 0.5, 200];
const TOP_WEIGHT = 35;
/** Keeps the largest node, with its words, within the size of a MongoDB document. */
const MOST_WORDS = 50_000;

/** A word of the title is indexed a second time in this form, which no folded word can have. */
export function titleWord(word: string): string {
  return `ß${word}`;
}

/** What a node is found by. Definitions are found by their title alone. */
export function indexWords(node: ContentNode): Pick<NodeRecord, 'words' | 'weights'> {
  const inTitle = visibleTexts(node.title).flatMap((text) => wordsOf(text, 'index'));
  const entries = node._type.startsWith('d:') ? [] : Object.entries(node);
  const rest = entries.flatMap(([key, value]) => (key === 'title' || key.startsWith('_') ? [] : visibleTexts(value)));
  const all = [...inTitle, ...inTitle.map(titleWord), ...wordsOf(rest.join(' '), 'index')];
  const counts = new Map<string, number>();
  for (const word of all) {
    const count = counts.get(word) ?? 0;
    if (count > 0 || counts.size < MOST_WORDS) counts.set(word, count + 1);
  }
  const damping = SATURATION * (1 - LENGTH_WEIGHT + (LENGTH_WEIGHT * all.length) / TYPICAL_LENGTH);
  const weights = [...counts.values()].map((count) =>
    Math.round((TOP_WEIGHT * count) / (count + damping)).toString(36),
  );
  return { words: [...counts.keys()], weights: weights.join('') };
}

export function weightOf({ words, weights }: NodeRecord, word: string): number {
  return Number.parseInt(weights?.[words?.indexOf(word) ?? -1] ?? '0', 36);
}
