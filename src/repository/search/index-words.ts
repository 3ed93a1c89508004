/** The indexing side of full-text search: the words and weights that are stored with each node. */
import { decodeHTML } from 'entities/decode';
import { isObject, type JsonValue } from '../../base/json.ts';
import { pauseIfLarge } from '../../base/turns.ts';
import { isRichText } from '../../shared/rich-text.ts';
import { wordsOf } from '../../shared/words.ts';
import { type ContentNode, contentOf } from '../node.ts';
import type { NodeRecord } from '../records.ts';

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

/** Each alternative stops at the next `<`, `(` or line end, or takes all the rest, so that time stays linear. */
const HIDDEN =
  /<(script|style)\b[\s\S]*?(?:<\/\1\s*>|$)|<!--[\s\S]*?(?:-->|$)|\]\([^()\n]*\)|\b(?:https?:\/\/|data:|node:\/\/)[^\s<>"']+/gi;
const TAG = /<\/?([a-z][\w:-]*)(?:[\s/](?:"[^"<]*"|'[^'<]*'|[^<>"'])*)?>/gi;
const INSIDE_WORDS = new Set('a abbr b code del em i ins mark s small span strong sub sup u wbr'.split(' '));

/** The texts that a reader would see in a value: no tags, attributes, link targets, keys or rich-text structure. */
function visibleTexts(value: JsonValue | undefined): string[] {
  if (typeof value === 'string') return [stripMarkup(value)];
  if (typeof value !== 'object' || value === null) return [];
  if (isRichText(value)) return [richText(value)];
  return Object.entries(value).flatMap(([key, child]) => (key.startsWith('_') ? [] : visibleTexts(child)));
}

function stripMarkup(text: string): string {
  const bare = text
    .replace(HIDDEN, ' ')
    .replace(TAG, (_, name: string) => (INSIDE_WORDS.has(name.toLowerCase()) ? '' : ' '));
  return bare.includes('&') ? decodeHTML(bare) : bare;
}

function richText(value: JsonValue | undefined): string {
  if (Array.isArray(value)) return value.map(richText).join('');
  if (!isObject(value)) return '';
  return typeof value.text === 'string' ? value.text : ` ${Object.values(value).map(richText).join('')} `;
}
