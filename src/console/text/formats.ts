import type { Json } from '../lib/json.ts';
import { isRichText } from './rich-text.ts';
import { paragraphsOf } from './runs.ts';

type TextFormat = 'text' | 'html' | 'markdown' | 'rich-text';

const HTML = /<\/(?:p|div|h[1-6]|li|a|b|i|em|strong|span|td|blockquote)>|<br ?\/?>/i;
const MARKDOWN = /^(?:#{1,6} \S|```)|\]\([^\s()]{1,500}\)|\*\*[^\s*][^\n*]{0,500}\*\*/m;

/** How to show a value: as its schema declares, or else as it looks. */
export function formatOf(value: Json | undefined, declared?: Json): TextFormat {
  if (isRichText(value)) return 'rich-text';
  if (declared === 'html' || declared === 'markdown') return declared;
  if (declared !== undefined || typeof value !== 'string') return 'text';
  return MARKDOWN.test(value) ? 'markdown' : HTML.test(value) ? 'html' : 'text';
}

/** The words that a reader sees, for comparing and looking up. It is only ever shown as text. */
export function plainText(value: Json | undefined, format = formatOf(value)): string {
  if (format === 'rich-text')
    return paragraphsOf(value)
      .map((runs) => runs.map(({ text }) => text).join(''))
      .join('\n');
  if (typeof value !== 'string') return JSON.stringify(value, null, 2) ?? '';
  if (format !== 'html') return value;
  const bare = value.replace(/<(?:\/(?:p|div|h\d|li|tr|blockquote)|br ?\/?)>\s*/gi, '\n').replace(/<[^<>]*>/g, '');
  return decodeEntities(bare).trim();
}

export function decodeEntities(text: string): string {
  const parser = new DOMParser();
  return text.replace(
    /&#?\w{1,32};/g,
    (entity) => parser.parseFromString(`<i>${entity}`, 'text/html').body.textContent,
  );
}
