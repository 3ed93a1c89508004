import { detectFormat, type FormatName } from '../../shared/detect-format.ts';
import type { JsonValue } from '../../shared/json.ts';
import { isRichText } from '../../shared/rich-text.ts';
import { paragraphsOf, treeOf } from './runs.ts';

type TextFormat = 'text' | 'html' | 'markdown' | 'rich-text';

/** An ICU message is shown as plain text, and MDX as Markdown. */
const SHOWN_AS: Record<FormatName, TextFormat> = {
  text: 'text',
  icu: 'text',
  json: 'text',
  xml: 'text',
  slug: 'text',
  direction: 'text',
  html: 'html',
  markdown: 'markdown',
  mdx: 'markdown',
  'rich-text': 'rich-text',
};

/** How to show a value: as its schema declares, or else in the format that the server detects. */
export function formatOf(value: JsonValue | undefined, declared?: JsonValue): TextFormat {
  if (isRichText(value)) return 'rich-text';
  if (declared === 'html' || declared === 'markdown') return declared;
  if (declared === 'mdx') return 'markdown';
  if (declared !== undefined || typeof value !== 'string') return 'text';
  return SHOWN_AS[detectFormat(value)];
}

/** A value's visible text without markup, for diffs and look-ups. The result must never be rendered as HTML. */
export function plainText(value: JsonValue | undefined, format = formatOf(value)): string {
  if (format === 'rich-text')
    return paragraphsOf(treeOf(value ?? null))
      .map((runs) => runs.map(({ text }) => text).join(''))
      .join('\n');
  if (typeof value !== 'string') return JSON.stringify(value, null, 2) ?? '';
  if (format !== 'html') return value;
  const bare = value.replace(/<(?:\/(?:p|div|h\d|li|tr|blockquote)|br ?\/?)>\s*/gi, '\n').replace(/<[^<>]*>/g, '');
  return decodeEntities(bare).trim();
}

function decodeEntities(text: string): string {
  const parser = new DOMParser();
  return text.replace(
    /&#?\w{1,32};/g,
    (entity) => parser.parseFromString(`<i>${entity}`, 'text/html').body.textContent,
  );
}
