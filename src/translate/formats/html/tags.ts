import { type Chunk, hasLetter, type Part, toRun } from '../core/parts.ts';
import { type AttributeLookup, holdsText, kindIfKept, kindOfTag, type TagRules } from './elements.ts';
import { HTML_ATTRIBUTE, readHtmlText } from './text.ts';

const ATTRIBUTE = /([^\s"'<>/=]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s"'>]+)))?/g;
/** `<Card>`, `<my-card>` and `<x:card>`, but not `<P>`. */
const COMPONENT = /^[A-Z].*[a-z]|[-:.]/;

type AttributeRange = { name: string; start: number; end: number; quote: keyof typeof HTML_ATTRIBUTE };

/** A start or end tag. `kept` means that the element's content is not translated. */
export type Tag = Part & { name: string; kept?: boolean };

/** Parses one tag; its translatable attributes become `inner` runs. `masked` has template expressions blanked out. */
export function readTag(raw: string, masked: string, rules: TagRules): Tag {
  const [start = '', slash, spelled = ''] = /^<(\/?)([^\s/>]*)/.exec(masked) ?? [];
  const name = spelled.toLowerCase();
  if (slash) return { kind: 'close', raw, text: '', name };
  const attributes = masked.includes('=') ? readAttributes(masked, start.length) : [];
  const values = new Map(attributes.map((one) => [one.name.toLowerCase(), raw.slice(one.start, one.end)]));
  const attribute: AttributeLookup = (wanted) => values.get(wanted);
  const kept = kindIfKept(name, attribute);
  const tag: Tag = { kind: kept ?? kindOfTag(name, masked.endsWith('/>')), raw, text: '', name, kept: !!kept };
  if (kept && name !== 'textarea') return tag;
  const ownRules = { isComponent: COMPONENT.test(spelled), ...rules };
  const inner: Chunk[] = [];
  let at = 0;
  for (const { name: key, start, end, quote } of attributes) {
    const value = raw.slice(start, end);
    // Without quotes, `{…}` is an expression of JSX or of a template.
    if (!hasLetter(value) || (quote === 'none' && /[{"]/.test(value))) continue;
    if (!holdsText(name, key, attribute, ownRules)) continue;
    inner.push(raw.slice(at, start), toRun(readHtmlText(value, masked.slice(start, end), true), HTML_ATTRIBUTE[quote]));
    at = end;
  }
  return inner.length > 0 ? { ...tag, inner: [...inner, raw.slice(at)] } : tag;
}

function readAttributes(tag: string, from: number): AttributeRange[] {
  const attributes: AttributeRange[] = [];
  ATTRIBUTE.lastIndex = from;
  for (let match = ATTRIBUTE.exec(tag); match; match = ATTRIBUTE.exec(tag)) {
    const [, name = '', double, single, bare] = match;
    const value = double ?? single ?? bare;
    if (value === undefined) continue;
    const quote = double !== undefined ? '"' : single !== undefined ? "'" : 'none';
    const end = ATTRIBUTE.lastIndex - (quote === 'none' ? 0 : 1);
    attributes.push({ name, start: end - value.length, end, quote });
  }
  return attributes;
}

/** Extends the start tag of an untranslated element over `rest`: its content and end tag. */
export function withRest<T extends Part>(tag: T, rest: string): T {
  return { ...tag, raw: tag.raw + rest, inner: tag.inner && [...tag.inner, rest] };
}
