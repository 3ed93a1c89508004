/** Reads and changes a start tag as text, so that what is not changed keeps its spelling. */
import { decodeHTMLAttribute } from 'entities/decode';

const ATTRIBUTE = /\s+([^\s=/>]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]*)))?/g;

export function escapeText(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;').replaceAll('\u00a0', '&nbsp;');
}

function find(tag: string, name: string): RegExpExecArray | undefined {
  return [...tag.matchAll(ATTRIBUTE)].find((match) => match[1]?.toLowerCase() === name);
}

export function attributeOf(tag: string | null | undefined, name: string): string | undefined {
  const match = find(tag ?? '', name);
  return match && decodeHTMLAttribute(match.slice(2).join(''));
}

/** The tag with an attribute set, or removed if `value` is `undefined`. */
export function withAttribute(tag: string, name: string, value: string | undefined): string {
  const written = value === undefined ? '' : ` ${name}="${escapeText(value).replaceAll('"', '&quot;')}"`;
  const old = find(tag, name);
  if (old) return tag.slice(0, old.index) + written + tag.slice(old.index + old[0].length);
  const last = [...tag.matchAll(ATTRIBUTE)].at(-1);
  const end = last ? last.index + last[0].length : tag.search(/\s*\/?>$/);
  return tag.slice(0, end) + written + tag.slice(end);
}

export function startTag(name: string, attributes: Record<string, string | undefined>): string {
  return Object.entries(attributes).reduce((tag, [key, value]) => withAttribute(tag, key, value), `<${name}>`);
}
