import { decodeXML } from 'entities/decode';
import { DragomanError } from '../../../base/errors.ts';
import type { Path } from '../../../shared/json.ts';
import { embed } from '../core/embed.ts';
import { append, type Chunk, decodeParts, markupPart, type Part, textPart, toRun } from '../core/parts.ts';
import { readTag } from '../html/tags.ts';
import { HTML_TEXT, readHtmlText } from '../html/text.ts';
import { type JsonTextRules, under } from './json.ts';

const TOKEN =
  /<!\[CDATA\[[\s\S]*?\]\]>|<!--[\s\S]*?-->|<\?[\s\S]*?\?>|<!DOCTYPE[^[>]*(?:\[[^\]]*\])?\s*>|<(\/?)([\p{L}_][\p{L}\w:.-]*)(?:\s(?:"[^"<]*"|'[^'<]*'|[^"'<>])*)?\/?>|[^<]+/uy;
const ENTITY = /&(?:#\d+|#x[\da-fA-F]+|amp|lt|gt|quot|apos);/g;
/** An attribute that says what a generic element holds, as in `<field name="title">`. */
const NAMING = /\s(?:[\w-]+:)?(?:name|key|index|alias)=["']([^"']+)/;
const OPTS_OUT = /\s(?:its:)?translat(?:e|able)=["'](?:no|false)["']/;
/** Elements that only wrap a value, and so say nothing of what it is. */
const WRAPPER = /^(?:value|item|string|entry|data)$/i;
const ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;' };
const PATH_LENGTH = 8;

/** A start tag knows the index of its end tag, and whether text and elements stand directly inside it. */
type XmlToken = {
  kind: 'start' | 'end' | 'empty' | 'text' | 'cdata' | 'other';
  raw: string;
  name: string;
  end?: number;
  hasText?: boolean;
  hasElements?: boolean;
};

/** The tokens of an XML document, or undefined if it is not well formed. */
export function tokenizeXml(xml: string): XmlToken[] | undefined {
  const tokens: XmlToken[] = [];
  const open: XmlToken[] = [];
  for (TOKEN.lastIndex = 0; TOKEN.lastIndex < xml.length; ) {
    const [raw, slash, name = ''] = TOKEN.exec(xml) ?? [];
    if (raw === undefined) return undefined;
    const unnamed = raw.startsWith('<![') ? 'cdata' : raw.startsWith('<') ? 'other' : 'text';
    const token: XmlToken = {
      kind: !name ? unnamed : slash ? 'end' : raw.endsWith('/>') ? 'empty' : 'start',
      raw,
      name,
    };
    const parent = open.at(-1);
    if (token.kind === 'end') {
      if (!parent || open.pop()?.name !== name) return undefined;
      parent.end = tokens.length;
    } else if (token.kind === 'text' && raw.trim() !== '') {
      if (!parent) return undefined;
      parent.hasText = true;
    } else if (name && parent) parent.hasElements = true;
    if (token.kind === 'start') open.push(token);
    tokens.push(token);
  }
  return open.length === 0 ? tokens : undefined;
}

/**
 * Splits XML around its prose. An element with only text is a value of its own, judged by its name like a key of JSON.
 * An element with text among its children is one paragraph, in which they are inline markup.
 */
export function readXmlText(
  xml: string,
  readString: JsonTextRules['readString'],
  textKeys: readonly string[] | undefined,
): Chunk[] {
  const tokens = tokenizeXml(xml);
  if (!tokens) throw new DragomanError('invalid', 'The value is not well-formed XML');
  const chunks: Chunk[] = [];
  const keys: string[] = [];
  for (let at = 0, token = tokens[0]; token; token = tokens[++at]) {
    const { kind, raw, name, end = at } = token;
    const path: Path = keys.slice(-PATH_LENGTH).filter(Boolean);
    const container = `xml/${path.at(-1)}`;
    if (kind === 'text' || kind === 'cdata') append(chunks, under(container, readValue(token, path, readString)));
    else if (kind === 'start' || kind === 'empty') {
      const tag = readStart(tokens, at, textKeys);
      chunks.push(tag.inner ? toRun([tag], HTML_TEXT, `${container}<${name}>`) : tag.raw);
      if (tag.kind !== 'open') at = end;
      else if (token.hasText && token.hasElements) {
        chunks.push(toRun(readMixed(tokens, at + 1, end, textKeys), HTML_TEXT, `xml/${name}`), tokens[end]?.raw ?? '');
        at = end;
      } else keys.push(NAMING.exec(raw)?.[1] ?? (WRAPPER.test(name) ? '' : name.replace(/^.*:/, '')));
    } else {
      if (kind === 'end') keys.pop();
      chunks.push(raw);
    }
  }
  return chunks;
}

function readValue({ kind, raw }: XmlToken, path: Path, readString: JsonTextRules['readString']): Chunk[] {
  const isCdata = kind === 'cdata';
  // An entity that a DTD defines cannot be decoded, and escaping it again would change it.
  if (!isCdata && raw.replace(ENTITY, '').includes('&')) return [toRun(readText(raw), HTML_TEXT)];
  const source = isCdata ? [textPart(raw.slice(9, -3))] : decodeParts(raw, ENTITY, (it) => textPart(it, decodeXML(it)));
  const inner = readString(source.map(({ text }) => text).join(''), path);
  if (!inner) return [raw];
  if (!isCdata) return embed(source, inner, (text) => text.replace(/[&<>]/g, (found) => ESCAPES[found] ?? found));
  return ['<![CDATA[', ...embed(source, inner, (text) => text.replaceAll(']]>', ']]]]><![CDATA[>')), ']]>'];
}

/** Text in which each entity that HTML does not know is a word of its own. */
function readText(raw: string): Part[] {
  return readHtmlText(raw, raw).map((part) => (/^&\w+;$/.test(part.text) ? markupPart('word', part.raw) : part));
}

/** The start tag at `at`. If its element is empty or must not be translated, the part is the whole element. */
function readStart(tokens: readonly XmlToken[], at: number, textKeys: readonly string[] | undefined): Part {
  const { kind, raw = '', name, end = at } = tokens[at] ?? {};
  if (OPTS_OUT.test(raw) || /^(?:code|pre|script|style|programlisting|codeblock)$/.test(name ?? '')) {
    const element = tokens.slice(at, end + 1).map((token) => token.raw);
    return markupPart('word', element.join(''));
  }
  const { inner } = readTag(raw, raw, { textKeys, isComponent: true });
  return { ...markupPart(kind === 'empty' ? 'word' : 'open', raw, name), inner };
}

function readMixed(tokens: readonly XmlToken[], from: number, to: number, textKeys?: readonly string[]): Part[] {
  const parts: Part[] = [];
  for (let at = from, token = tokens[at]; token && at < to; token = tokens[++at]) {
    const { kind, raw, name, end = at } = token;
    if (kind === 'text') append(parts, readText(raw));
    else if (kind === 'start' || kind === 'empty') {
      const tag = readStart(tokens, at, textKeys);
      parts.push(tag);
      if (tag.kind !== 'open') at = end;
    } else parts.push(markupPart(kind === 'end' ? 'close' : 'mark', raw, name));
  }
  return parts;
}
