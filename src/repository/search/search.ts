/** The query side of full-text search: the condition that finds matches, and their ranking. */
import { DragomanError } from '../../base/errors.ts';
import { wordsOf } from '../../shared/words.ts';
import type { Page } from '../../store/list.ts';
import type { Filter, Store } from '../../store/store.ts';
import type { ContentNode } from '../node.ts';
import { NODES, type NodeRecord } from '../records.ts';
import { titleWord, weightOf } from './index-words.ts';

const MAX_SEARCH_WORDS = 64;
/** Scoring has to read each match, so only this many in a tier are scored. The rest follow in order of id. */
const MAX_SCORED = 500;

function searchWords(search: string): string[] {
  const words = [...new Set(wordsOf(search, 'query'))];
  if (words.length > MAX_SEARCH_WORDS)
    throw new DragomanError('too-large', `Past the limit of ${MAX_SEARCH_WORDS} words a search`);
  return words;
}

/**
 * Matches the records that contain every word of the search; with `matchesPrefix`, its last word may be the start of a
 * longer one. A search without words matches nothing.
 */
export function searchCondition(search: string, matchesPrefix = false): Filter {
  const words = searchWords(search);
  if (words.length === 0) return { _id: { $in: [] } };
  if (!matchesPrefix) return { words: { $all: words } };
  // A word has only letters, digits and marks, so it needs no escaping.
  const last = wordsOf(search, 'query').at(-1);
  return { $and: words.map((word) => ({ words: word === last ? { $regex: `^${word}` } : word })) };
}

/**
 * One page of matches by relevance, in two tiers: first those with every word in their title, then the others. Within a
 * tier, matches are sorted by the summed weights of the words.
 */
export async function rankedPage(
  store: Store,
  filter: Filter,
  { skip, limit }: Page,
  search: string,
): Promise<{ rows: ContentNode[]; total_rows: number }> {
  const words = searchWords(search);
  if (words.length === 0) return { rows: [], total_rows: 0 };
  const score = (record: NodeRecord): number =>
    [...words, ...words.map(titleWord)].reduce((sum, word) => sum + weightOf(record, word), 0);
  const inTitle = { words: { $all: words.map(titleWord) } };
  const records: NodeRecord[] = [];
  let total = 0;
  for (const tier of [{ $and: [filter, inTitle] }, { $and: [filter, { $nor: [inTitle] }] }]) {
    const count = await store.count(NODES, tier);
    // The part of this tier that falls on the requested page.
    const start = Math.max(skip - total, 0);
    const end = Math.min(start + limit - records.length, count);
    total += count;
    if (start < Math.min(end, MAX_SCORED)) {
      const scored = (await store.query(NODES, { filter: tier, limit: MAX_SCORED })).map(({ data }) => ({
        data,
        score: score(data),
      }));
      records.push(
        ...scored
          .sort((a, b) => b.score - a.score)
          .slice(start, end)
          .map(({ data }) => data),
      );
    }
    const from = Math.max(start, MAX_SCORED);
    if (from < end)
      records.push(
        ...(await store.query(NODES, { filter: tier, skip: from, limit: end - from })).map(({ data }) => data),
      );
  }
  return { rows: records.map(({ node }) => node), total_rows: total };
}
