import { isObject, type Json, type JsonObject, type Path, valueAt, walk } from '../lib/json.ts';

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

/** Whether a value is a document of ProseMirror, Lexical, Slate or Portable Text. */
export function isRichText(value: Json | undefined): boolean {
  if (isObject(value))
    return (value.type === 'doc' && Array.isArray(value.content)) || valueAt(value, ['root', 'type']) === 'root';
  const isBlock = (node: Json): boolean =>
    isObject(node) &&
    (node._type ?? node.type) !== undefined &&
    typeof valueAt(node, ['children', 0, 'text']) === 'string';
  return Array.isArray(value) && value.some(isBlock);
}

/** A stretch of text in one style. `path` leads to its string. */
export type Run = { path: Path; text: string; isStyled: boolean };

/** The texts of a rich-text document, paragraph by paragraph. */
export function paragraphsOf(document: Json | undefined): Run[][] {
  const paragraphs = new Map<string, Run[]>();
  const holders = new Set<string>();
  for (const [path, node] of walk(document)) {
    if (!isObject(node) || typeof node.text !== 'string') continue;
    // The words of a link are one level further down than those around it.
    const outer = path.slice(0, -4).join('/');
    const isWrapped = path.length > 4 && holders.has(outer);
    const holder = isWrapped ? outer : path.slice(0, -2).join('/');
    holders.add(holder);
    const runs = paragraphs.get(holder) ?? [];
    paragraphs.set(holder, runs);
    runs.push({ path: [...path, 'text'], text: node.text, isStyled: isWrapped || isStyled(node) });
  }
  return [...paragraphs.values()];
}

function isStyled({ marks, format, bold, italic, code }: JsonObject): boolean {
  return Boolean((Array.isArray(marks) && marks.length > 0) || format || bold || italic || code);
}

/** ProseMirror, alone in keeping children in `content`, refuses a document that has an empty text node. */
export function withoutEmptyTexts(node: Json): Json {
  if (!isObject(node) || !Array.isArray(node.content)) return node;
  return { ...node, content: node.content.filter((it) => valueAt(it, ['text']) !== '').map(withoutEmptyTexts) };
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
