/** The indexing side of full-text search: the words and weights that are stored with each node. */
import { decodeHTML } from 'entities/decode';
import { pauseIfLarge } from '../../base/scheduler.ts';
import type { Dialect } from '../../shared/dialects/dialect.ts';
import { isObject, type JsonValue } from '../../shared/json.ts';
import { dialectOf } from '../../shared/rich-text.ts';
import { isTextKey } from '../../shared/text-keys.ts';
import { wordsOf } from '../../shared/words.ts';
import type { ContentNode } from '../node.ts';
import type { NodeRecord } from '../records.ts';

/** The parameters of BM25 ranking (k1, b). A fixed average length lets a node be weighted without reading others. */
const [SATURATION, LENGTH_WEIGHT, TYPICAL_LENGTH] = [1.2, 0.5, 200];
/** A weight is stored as one base-36 digit. */
const DIGITS = '0123456789abcdefghijklmnopqrstuvwxyz';
const MAX_WEIGHT = DIGITS.length - 1;
/** Keeps the largest node, with its words, within the size of a MongoDB document. */
const MAX_INDEXED_WORDS = 50_000;
/** Splits a long text into chunks that end between words, so that other requests can be served between chunks. */
const CHUNK = /[\s\S]{1,10000}[^\s。，]*/g;

/** The form in which a word of the title is indexed a second time. Folding turns `ß` into `ss`, so no word clashes. */
export function titleWord(word: string): string {
  return `ß${word}`;
}

/** The search words of a node, with their weights. For a definition, only the title is indexed. */
export async function indexWords(node: ContentNode): Promise<Pick<NodeRecord, 'words' | 'weights'>> {
  const tallies = new Map<string, { count: number }>();
  let length = 0;
  const add = (word: string): void => {
    const tally = tallies.get(word);
    if (tally) tally.count++;
    else if (tallies.size < MAX_INDEXED_WORDS) tallies.set(word, { count: 1 });
    length++;
  };
  const addAll = async (text: string, toTerm?: (word: string) => string): Promise<void> => {
    for (const chunk of text.match(CHUNK) ?? []) {
      await pauseIfLarge(text.length);
      for (const word of wordsOf(chunk, 'index')) add(toTerm ? toTerm(word) : word);
    }
  };
  const title = visibleTexts(node.title).join(' ');
  await addAll(title);
  await addAll(title, titleWord);
  const others = node._type.startsWith('d:') ? [] : Object.keys(node).filter((key) => !/^(_|title$)/.test(key));
  await addAll(others.flatMap((key) => visibleTexts(node[key])).join(' '));
  const damping = SATURATION * (1 - LENGTH_WEIGHT + (LENGTH_WEIGHT * length) / TYPICAL_LENGTH);
  const weights = [...tallies.values()].map(
    ({ count }) => DIGITS[Math.round((MAX_WEIGHT * count) / (count + damping))],
  );
  return { words: [...tallies.keys()], weights: weights.join('') };
}

/** The stored weight of a word in a node, or 0 if the node lacks it. */
export function weightOf({ words, weights }: NodeRecord, word: string): number {
  return Number.parseInt(weights?.[words?.indexOf(word) ?? -1] ?? '0', 36);
}

/**
 * Scripts, styles, comments, Markdown link targets and URLs. Each alternative either stops at the next delimiter or
 * consumes the rest of the text, which keeps matching linear in time.
 */
const INVISIBLE_MARKUP =
  /<(script|style)\b[\s\S]*?(?:<\/\1\s*>|$)|<!--[\s\S]*?(?:-->|$)|\]\([^()\n]*\)|\b(?:https?:\/\/|data:|node:\/\/)[^\s<>"']+/gi;
const TAG = /<\/?([a-z][\w:-]*)(?:[\s/](?:"[^"<]*"|'[^'<]*'|[^<>"'])*)?>/gi;
/** Tags that can stand inside a word, so they are removed without leaving a space. */
const INLINE_TAGS = new Set('a abbr b code del em i ins mark s small span strong sub sup u wbr'.split(' '));

/** The texts that a reader would see in a value: no tags, attributes, link targets, keys or rich-text structure. */
function visibleTexts(value: JsonValue | undefined): string[] {
  if (typeof value === 'string') return [stripMarkup(value)];
  if (typeof value !== 'object' || value === null) return [];
  const dialect = dialectOf(value);
  if (dialect) return [richText(dialect.tree?.from(value) ?? value, dialect)];
  return Object.entries(value).flatMap(([key, child]) => (key.startsWith('_') ? [] : visibleTexts(child)));
}

function stripMarkup(text: string): string {
  const bare = text
    .replace(INVISIBLE_MARKUP, ' ')
    .replace(TAG, (_, name: string) => (INLINE_TAGS.has(name.toLowerCase()) ? '' : ' '));
  return bare.includes('&') ? decodeHTML(bare) : bare;
}

/** The text of a document's leaves and fields. Leaves are joined without a space, as a mark may end inside a word. */
function richText(value: JsonValue | undefined, dialect: Dialect, key = ''): string {
  if (typeof value === 'string')
    return dialect.htmlFields?.test(key) || isTextKey(key) ? ` ${stripMarkup(value)} ` : '';
  if (Array.isArray(value)) return value.map((item) => richText(item, dialect, key)).join('');
  if (!isObject(value)) return '';
  const text = value[dialect.textKey];
  const isLeaf = typeof text === 'string' && !dialect.htmlFields && !(dialect.childrenKey in value);
  return isLeaf
    ? text
    : ` ${Object.entries(value)
        .map(([name, child]) => richText(child, dialect, name))
        .join('')} `;
}
