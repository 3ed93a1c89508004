import { pauseIfLarge } from '../../base/turns.ts';
import { wordsOf } from '../../shared/words.ts';
import { type ContentNode, contentOf } from '../node.ts';
import type { NodeRecord } from '../records.ts';
import { visibleTexts } from './visible-text.ts';

/** BM25's saturation and length weighting, against a fixed typical length so that no other node is needed. */
const [SATURATION, LENGTH_WEIGHT, TYPICAL_LENGTH] = [1.2, 0.5, 200];
const TOP_WEIGHT = 35;
/** Keeps the largest node, with its words, within the size of a MongoDB document. */
const MOST_WORDS = 50_000;
/** Requests are answered between the pieces of a long text, which end only where a word does. */
const PIECE = /[\s\S]{1,10000}[^\s。，]*/g;

/** A word of the title is indexed a second time in this form, which no folded word can have. */
export function titleWord(word: string): string {
  return `ß${word}`;
}

/** What a node is found by. Definitions are found by their title alone. */
export async function indexWords(node: ContentNode): Promise<Pick<NodeRecord, 'words' | 'weights'>> {
  const counts = new Map<string, number>();
  let length = 0;
  const count = async (texts: string[], spell = (word: string): string => word): Promise<void> => {
    const text = texts.join(' ');
    for (const piece of text.match(PIECE) ?? []) {
      await pauseIfLarge(text.length);
      for (const word of wordsOf(piece, 'index').map(spell)) {
        const before = counts.get(word) ?? 0;
        if (before > 0 || counts.size < MOST_WORDS) counts.set(word, before + 1);
        length++;
      }
    }
  };
  const { title, ...rest } = node;
  const inTitle = visibleTexts(title);
  await count(inTitle);
  await count(inTitle, titleWord);
  if (!node._type.startsWith('d:')) await count(Object.values(contentOf(rest)).flatMap(visibleTexts));
  const damping = SATURATION * (1 - LENGTH_WEIGHT + (LENGTH_WEIGHT * length) / TYPICAL_LENGTH);
  const weights = [...counts.values()].map((count) =>
    Math.round((TOP_WEIGHT * count) / (count + damping)).toString(36),
  );
  return { words: [...counts.keys()], weights: weights.join('') };
}

export function weightOf({ words, weights }: NodeRecord, word: string): number {
  return Number.parseInt(weights?.[words?.indexOf(word) ?? -1] ?? '0', 36);
}
