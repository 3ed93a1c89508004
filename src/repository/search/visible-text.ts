import { decodeHTML } from 'entities/decode';
import { isObject, type JsonValue } from '../../base/json.ts';
import { isRichText } from '../../shared/rich-text.ts';

/** Each alternative stops at the next `<`, `(` or line end, or takes all the rest, so that time stays linear. */
const HIDDEN =
  /<(script|style)\b[\s\S]*?(?:<\/\1\s*>|$)|<!--[\s\S]*?(?:-->|$)|\]\([^()\n]*\)|\b(?:https?:\/\/|data:|node:\/\/)[^\s<>"']+/gi;
const TAG = /<\/?([a-z][\w:-]*)(?:[\s/](?:"[^"<]*"|'[^'<]*'|[^<>"'])*)?>/gi;
const INSIDE_WORDS = new Set('a abbr b code del em i ins mark s small span strong sub sup u wbr'.split(' '));

/** The texts that a reader would see in a value: no tags, attributes, link targets, keys or rich-text structure. */
export function visibleTexts(value: JsonValue | undefined): string[] {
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
