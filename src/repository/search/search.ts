import { DragomanError } from '../../base/errors.ts';
import { wordsOf } from '../../shared/words.ts';
import type { Page } from '../../store/list.ts';
import type { Filter, Store } from '../../store/store.ts';
import type { ContentNode } from '../node.ts';
import { NODES, type NodeRecord } from '../records.ts';
import { titleWord, weightOf } from './index-words.ts';

const MOST_WORDS = 64;
/** Scoring reads each match, so only this many of a tier are scored. Any others follow them, oldest first. */
const SCORED = 500;

function searchWords(search: string): string[] {
  const words = [...new Set(wordsOf(search, 'query'))];
  if (words.length > MOST_WORDS) throw new DragomanError('too-large', `Past the limit of ${MOST_WORDS} words a search`);
  return words;
}

/** A search with no word in it finds nothing. */
export function searchCondition(search: string): Filter {
  const words = searchWords(search);
  return words.length > 0 ? { words: { $all: words } } : { _id: { $in: [] } };
}

/** First the matches that have every word in their title, then the others, each by how much the words count in them. */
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
    const start = Math.max(skip - total, 0);
    const end = Math.min(start + limit - records.length, count);
    total += count;
    if (start < Math.min(end, SCORED)) {
      const scored = (await store.query(NODES, { filter: tier, limit: SCORED })).map(({ data }) => ({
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
    const from = Math.max(start, SCORED);
    if (from < end)
      records.push(
        ...(await store.query(NODES, { filter: tier, skip: from, limit: end - from })).map(({ data }) => data),
      );
  }
  return { rows: records.map(({ node }) => node), total_rows: total };
}
