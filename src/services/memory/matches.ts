import { diffArrays } from 'diff';
import type { FuzzyMatch } from '../../shared/replies/services.ts';
import type { Store } from '../../store/store.ts';
import { MEMORY, toMemoryEntry, wordsIn } from './entry.ts';
import type { MatchRequest } from './requests.ts';

export type { FuzzyMatch } from '../../shared/replies/services.ts';

const KEY_WORDS = 8;
const CANDIDATES_PER_QUERY = 50;

/**
 * Finds fuzzy matches for a source segment, best first, with approved entries before machine ones of equal score. It
 * reads a bounded number of candidates through the word index.
 */
export async function fuzzyMatches(
  store: Store,
  project: string,
  { from, to, source, minScore = 0.6, limit = 5 }: MatchRequest,
): Promise<FuzzyMatch[]> {
  const words = wordsIn(source);
  const found = await Promise.all(
    wordGroups(words).map(($all) =>
      store.query(MEMORY, { filter: { words: { $all }, project, from, to }, limit: CANDIDATES_PER_QUERY }),
    ),
  );
  const candidates = new Map(found.flat().map((record) => [record.id, toMemoryEntry(record.data)]));
  return [...candidates.values()]
    .map((entry) => ({
      ...entry,
      score: entry.source === source ? 1 : similarity(words, wordsIn(entry.source), minScore),
    }))
    .filter(({ score }) => score >= minScore)
    .sort((a, b) => b.score - a.score || a.origin.localeCompare(b.origin))
    .slice(0, limit);
}

/**
 * Builds the index queries: a candidate must contain every word of at least one group. The longest words are used, as
 * they tend to be the rarest. The groups are all of those words, all but one, and pairs; large groups find the closest
 * matches among many similar entries, and pairs find looser ones.
 */
function wordGroups(words: readonly string[]): string[][] {
  const keys = [...new Set(words)].sort((a, b) => b.length - a.length).slice(0, KEY_WORDS);
  const allButOne = keys.map((_, at) => keys.toSpliced(at, 1));
  const pairs = keys.flatMap((_, at) => (at % 2 === 0 && keys.length > 3 ? [keys.slice(at, at + 2)] : []));
  return [keys, ...allButOne, ...pairs].filter((group) => group.length > 0);
}

/**
 * The share of words in the longest common subsequence, capped at 0.99. It is 0 when it would fall below `minScore`.
 */
function similarity(a: string[], b: string[], minScore: number): number {
  const total = a.length + b.length;
  const changes = diffArrays(a, b, { maxEditLength: Math.ceil(total * (1 - minScore)) }) ?? [];
  const common = changes.reduce((sum, { added, removed, count }) => (added || removed ? sum : sum + count), 0);
  return Math.min(0.99, Math.round((200 * common) / total) / 100);
}
