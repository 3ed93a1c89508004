import { type Part, rawOf, type TextRun, textPart } from '../core/parts.ts';
import { type PlaceholderFinder, protectPlaceholders } from '../core/placeholders.ts';

/** A stretch of a paragraph as the value spells it. */
export interface Stretch {
  raw: string;
  /** Set for what no service sees, such as a tag or an address. Its `spelling` works next to any words. */
  held?: { kind: string; spelling: string };
}

/** A string of JSON and, when that is the key of a plain value, the value. */
const JSON_PROPERTY = /"((?:[^"\\]|\\.)*)"(?::("(?:[^"\\]|\\.)*"|[\w.+-]+))?/g;
const PROSE_KEY = /^(?:text|value|alt|altText|caption|title)$/;

/** Tells the words of a paragraph from all that is held back from translation. The stretches add up to its `raw`. */
export function stretchesOf(run: TextRun, find: PlaceholderFinder): Stretch[] {
  const parts = protectPlaceholders(run.parts, (text) => find(text, run.serializer.tags ?? false));
  const stretches = parts.flatMap((part) => stretchesOfPart(part, find));
  // A quoted value of front matter is not spelled by its parts.
  return stretches.map(({ raw }) => raw).join('') === run.raw ? stretches : [{ raw: run.raw }];
}

/** The same for a paragraph of rich text, whose `raw` is JSON. Each property that is no prose is held back. */
export function stretchesOfJson({ raw: json }: TextRun, find: PlaceholderFinder): Stretch[] {
  const stretches: Stretch[][] = [];
  let at = 0;
  for (const { 0: raw, 1: key = '', 2: value, index } of json.matchAll(JSON_PROPERTY)) {
    if (value === undefined) continue;
    stretches.push([{ raw: json.slice(at, index) }]);
    if (PROSE_KEY.test(key) && value.startsWith('"')) {
      stretches.push([{ raw: `"${key}":"` }], stretchesInString(JSON.parse(value), find), [{ raw: '"' }]);
    } else stretches.push([{ raw, held: { kind: key, spelling: raw } }]);
    at = index + raw.length;
  }
  return [...stretches.flat(), { raw: json.slice(at) }];
}

function stretchesInString(text: string, find: PlaceholderFinder): Stretch[] {
  return protectPlaceholders([textPart(text)], (words) => find(words, false)).flatMap((part) =>
    stretchesOfPart({ ...part, raw: JSON.stringify(part.raw).slice(1, -1) }, find),
  );
}

function stretchesOfPart({ kind, name = '', raw, text, inner, rewritten }: Part, find: PlaceholderFinder): Stretch[] {
  if (kind === 'text' || kind === 'line') return [{ raw }];
  // A placeholder's first sign tells its syntax, and an address has none.
  const held = (spelling: string): Stretch['held'] => ({ kind: kind + name + (/^\W/.exec(text)?.[0] ?? ''), spelling });
  if (!inner) return [{ raw, held: held(rewritten ?? raw) }];
  if (inner.map(rawOf).join('') !== raw) return [{ raw }];
  return inner.flatMap((chunk) =>
    typeof chunk === 'string' ? { raw: chunk, held: held(chunk) } : stretchesOf(chunk, find),
  );
}
