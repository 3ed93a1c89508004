import type { Problem } from '../../base/errors.ts';
import { canonicalLocale } from '../../base/locale.ts';
import { checker, refuseProblems } from '../../base/validation.ts';
import { type Tagged, textOf, tokensMatch, toPieces, toTagged } from '../../shared/tagged.ts';
import { wordsOf } from '../../shared/words.ts';
import type { Filter } from '../../store/store.ts';
import type { SourceSegment } from '../../translate/memory.ts';
import { closedObject, LOCALE, optionalLocale, text } from '../schemas.ts';
import type { TranslatedSegment } from './entry.ts';

const MAX_ENTRIES_AT_ONCE = 10_000;
const MAX_SEARCH_LENGTH = 2000;
/** Far more than a sentence has, and few enough to parse while requests wait. */
const MAX_MARKUP = 10_000;
const MARKUP = /<\/?\d+\/?>|[&<>]/;
const STRING = { type: 'string' };
const APPROVALS = 'The list of memory entries';

export type MemoryCriteria = Partial<Record<keyof typeof CRITERIA, string>>;
export type MatchRequest = Omit<SourceSegment, 'context'> & { minScore?: number; limit?: number };

export const APPROVALS_SCHEMA = {
  type: 'array',
  maxItems: MAX_ENTRIES_AT_ONCE,
  items: {
    type: 'object',
    properties: { from: LOCALE, to: LOCALE, source: STRING, target: STRING, context: STRING },
    required: ['from', 'to', 'source', 'target'],
  },
};

export const CORRECTION_SCHEMA = { type: 'object', properties: { target: STRING }, required: ['target'] };

export const CRITERIA = {
  text: { ...text(MAX_SEARCH_LENGTH), description: 'Words that an entry has all of, in its source or target' },
  from: LOCALE,
  to: LOCALE,
  origin: { enum: ['machine', 'approved'] },
  by: STRING,
  before: { type: 'string', anyOf: [{ format: 'date' }, { format: 'date-time' }] },
};

export const MATCH_REQUEST_SCHEMA = closedObject(
  {
    from: LOCALE,
    to: LOCALE,
    source: text(MAX_SEARCH_LENGTH),
    minScore: { type: 'number', minimum: 0.1, maximum: 1 },
    limit: { type: 'integer', minimum: 1, maximum: 50 },
  },
  ['from', 'to', 'source'],
);

const checkApprovals = checker<TranslatedSegment[]>(APPROVALS, APPROVALS_SCHEMA);
const checkCriteria = checker<MemoryCriteria>('The memory search', closedObject(CRITERIA));
const checkMatchRequest = checker<MatchRequest>('The request for matches', MATCH_REQUEST_SCHEMA);
export const checkCorrection = checker<{ target: string }>('The correction', CORRECTION_SCHEMA);

/**
 * Validates and normalizes translations to approve. Like a service's reply, each must have text and its source's
 * tokens.
 */
export function readApprovals(input: unknown): TranslatedSegment[] {
  const entries = checkApprovals(input).map((it) => ({ ...normalizeSegment(it), target: normalizeTagged(it.target) }));
  refuseProblems(APPROVALS, entries.flatMap(problemsOf));
  return entries;
}

/** `readApprovals` for entries that a request spells out. One with too much markup is refused before it is parsed. */
export function readRequestedApprovals(input: unknown): TranslatedSegment[] {
  const message = `must have at most ${MAX_MARKUP.toLocaleString('en')} tokens and characters such as & and <`;
  const problems = checkApprovals(input).flatMap((entry, at) =>
    (['source', 'target'] as const)
      .filter((side) => entry[side].split(MARKUP, MAX_MARKUP + 2).length > MAX_MARKUP + 1)
      .map((side) => ({ path: `[${at}]/${side}`, code: 'too-large', message })),
  );
  refuseProblems(APPROVALS, problems);
  return readApprovals(input);
}

export function readMatchRequest(input: unknown): MatchRequest {
  const request = checkMatchRequest(input);
  const { from, to, source } = normalizeSegment(request);
  return { ...request, from, to, source };
}

/** Validates search criteria and converts them to a store filter. */
export function filterOf(project: string, criteria: unknown): Filter {
  const { text, before, from, to, origin, by } = checkCriteria(criteria);
  const words = [...new Set(wordsOf(text ?? '', 'query'))];
  const equal = Object.entries({ project, from: optionalLocale(from), to: optionalLocale(to), origin, by });
  return {
    ...Object.fromEntries(equal.filter(([, value]) => value !== undefined)),
    // Text without a word matches nothing. Otherwise pruning by "?" would delete everything.
    ...(text && { words: words.length > 0 ? { $all: words } : { $in: [] } }),
    ...(before && { modified: { $lt: Date.parse(before) } }),
  };
}

function normalizeSegment({ from, to, source, context }: SourceSegment): SourceSegment {
  return { from: canonicalLocale(from), to: canonicalLocale(to), source: normalizeTagged(source), context };
}

/** Normalizes a segment to the form that segmentation produces, so that a typed `Q&A` matches `Q&amp;A`. */
function normalizeTagged(sentence: string): Tagged {
  return toTagged(toPieces(sentence.trim().toWellFormed()));
}

function problemsOf(entry: TranslatedSegment, at: number): Problem[] {
  const empty = (['source', 'target'] as const).find((side) => !textOf(toPieces(entry[side])).trim());
  if (empty) return [{ path: `[${at}]/${empty}`, code: 'empty', message: 'must have some text' }];
  if (tokensMatch(toPieces(entry.source), toPieces(entry.target))) return [];
  const message = 'must have each token of the source once, properly nested, and no other';
  return [{ path: `[${at}]/target`, code: 'tokens', message }];
}
