import { jsonrepair } from 'jsonrepair';
import { isObject, type JsonValue, tryParseJson } from '../../../shared/json.ts';

type NumberedText = { id: number; text: string };

/** Where the JSON starts within chatter or a code fence. */
const START = /(?:\[\s*)?\{\s*["'“]?(?:translations|segments|id|text|\d+)["'”]?\s*:/;

/**
 * The marks around a model's reasoning, where a server leaves it in the reply. The first is often missing, because the
 * model's chat template has already written it.
 */
const REASONING_START =
  /^\s*(?:<(?:\w+:)?(?:think|thinking|thought|reasoning)>|\[THINK\]|◁think▷|<\|channel\|>analysis)/i;
const REASONING_END = /<\/(?:\w+:)?(?:think|thinking|thought|reasoning)>|\[\/THINK\]|◁\/think▷|<\|channel\|>final/i;

/** The end of an object whose last value is whole. */
const ENTRY_END = /(?:(?<!\\)["'”]|\bid["'”]?\s*:\s*\d+)\s*(?:,\s*)?\}/g;

/** Extracts the numbered texts from a model's reply, also when the JSON is malformed or surrounded by prose. */
export function readEntries(reply: string): NumberedText[] {
  const intact = tryParseJson(reply);
  const candidates = intact === undefined ? listIn(repair(reply)).filter(isUndamaged) : listIn(intact);
  return candidates.flatMap((entry) => {
    if (!isObject(entry) || typeof entry.text !== 'string' || !/^\d+$/.test(String(entry.id))) return [];
    return [{ id: Number(entry.id), text: entry.text }];
  });
}

/**
 * Parses malformed JSON. It first drops everything after the last complete entry, because `jsonrepair` would close a
 * truncated string and pass half a sentence off as a translation.
 */
function repair(reply: string): JsonValue | undefined {
  const answer = reply.split(REASONING_END).at(-1) ?? '';
  // Reasoning that never ended has only drafts in it.
  if (REASONING_START.test(answer)) return undefined;
  const start = answer.search(START);
  const end = [...answer.matchAll(ENTRY_END)].at(-1);
  if (start < 0 || !end) return undefined;
  try {
    return JSON.parse(jsonrepair(answer.slice(start, end.index + end[0].length)));
  } catch {
    return undefined;
  }
}

/**
 * Detects an entry with an unescaped quote: `jsonrepair` truncates its text there and turns the rest into extra keys.
 */
function isUndamaged(entry: JsonValue): boolean {
  return isObject(entry) && Object.keys(entry).length === 2;
}

/** Finds the entries in the requested shape, or in a near miss: a bare list, a bare entry, or texts keyed by id. */
function listIn(json: JsonValue | undefined): JsonValue[] {
  if (Array.isArray(json)) return json;
  if (!isObject(json)) return [];
  if ('id' in json) return [json];
  const wrapped = json.translations ?? json.segments;
  return wrapped ? listIn(wrapped) : Object.entries(json).map(([id, text]) => ({ id, text }));
}
