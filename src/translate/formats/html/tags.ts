import { type Chunk, hasLetter, type Part, toRun } from '../core/parts.ts';
import { type Attributes, holdsText, kindIfKept, kindOfTag } from './elements.ts';
import { HTML_ATTRIBUTE, readHtmlText } from './text.ts';

const ATTRIBUTE = /([^\s"'<>/=]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s"'>]+)))?/g;
const OF_INTEREST = /alt|title|placeholder|label|translate|content|value/i;

type Attribute = { name: string; start: number; end: number; quote: keyof typeof HTML_ATTRIBUTE };

/** A start or end tag. When `kept`, nothing in its element is translated. */
export type Tag = Part & { name: string; kept?: boolean };

/** Reads one tag. `masked` is the same tag with its template expressions blanked out. */
export function readTag(raw: string, masked: string): Tag {
  const [start = '', slash, spelled = ''] = /^<(\/?)([^\s/>]*)/.exec(masked) ?? [];
  const name = spelled.toLowerCase();
  if (slash) return { kind: 'close', raw, text: '', name };
  const attributes = OF_INTEREST.test(masked) ? readAttributes(masked, start.length) : [];
  const values = new Map(attributes.map((one) => [one.name, raw.slice(one.start, one.end)]));
  const attribute: Attributes = (wanted) => values.get(wanted);
  const kept = kindIfKept(name, attribute);
  const tag: Tag = { kind: kept ?? kindOfTag(name, masked.endsWith('/>')), raw, text: '', name, kept: !!kept };
  if (kept && name !== 'textarea') return tag;
  const inner: Chunk[] = [];
  let at = 0;
  for (const { name: key, start, end, quote } of attributes) {
    const value = raw.slice(start, end);
    // Without quotes, `{…}` is an expression of JSX or of a template.
    if (!holdsText(name, key, attribute) || !hasLetter(value) || (quote === 'none' && /[{"]/.test(value))) continue;
    inner.push(raw.slice(at, start), toRun(readHtmlText(value, masked.slice(start, end), true), HTML_ATTRIBUTE[quote]));
    at = end;
  }
  return inner.length > 0 ? { ...tag, inner: [...inner, raw.slice(at)] } : tag;
}

function readAttributes(tag: string, from: number): Attribute[] {
  const attributes: Attribute[] = [];
  ATTRIBUTE.lastIndex = from;
  for (let match = ATTRIBUTE.exec(tag); match; match = ATTRIBUTE.exec(tag)) {
    const [, name = '', double, single, bare] = match;
    const value = double ?? single ?? bare;
    if (value === undefined) continue;
    const quote = double !== undefined ? '"' : single !== undefined ? "'" : 'none';
    const end = ATTRIBUTE.lastIndex - (quote === 'none' ? 0 : 1);
    attributes.push({ name: name.toLowerCase(), start: end - value.length, end, quote });
  }
  return attributes;
}

/** Widens a tag to take in `rest`, the content and end tag of a kept element. */
export function withRest<T extends Part>(tag: T, rest: string): T {
  return { ...tag, raw: tag.raw + rest, inner: tag.inner && [...tag.inner, rest] };
}
