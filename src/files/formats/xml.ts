import { SaxesParser } from 'saxes';
import { asUtf8, errorAt, type TextFile, XML_ENCODING } from '../text-file.ts';
import { type EntrySpan, toEntries, verbatim } from './entries.ts';
import type { FilePair } from './format.ts';
import type { Container, Tree } from './tree.ts';

/** An element with its place in the file. Its content is between `innerStart` and `innerEnd`. */
export interface XmlSpan {
  name: string;
  attributes: Record<string, string | undefined>;
  start: number;
  innerStart: number;
  innerEnd: number;
  end: number;
  isEmptyTag: boolean;
  children: XmlSpan[];
  /** The text directly inside it, decoded. */
  text: string;
}

const COMMENT = /<!--((?:(?!-->)[\s\S])*)-->/g;
const DOCTYPE = /<!DOCTYPE[^[>]*(?:\[[\s\S]*?\]\s*)?>/;

/** Parses a document whose root is named `rootName`. Entities that it declares are not expanded. */
export function parseXml(file: TextFile, rootName: string): XmlSpan {
  const { text } = file;
  const parser = new SaxesParser();
  const open: XmlSpan[] = [];
  let root: XmlSpan | undefined;
  const addText = (piece: string): void => {
    const parent = open.at(-1);
    if (parent) parent.text += piece;
  };
  parser.on('error', ({ message }) => {
    throw errorAt(file, Math.max(0, parser.position - 1), `not valid XML: ${message.replace(/^\d+:\d+: |\.$/g, '')}`);
  });
  parser.on('doctype', (doctype) => {
    for (const [, name = ''] of doctype.matchAll(/<!ENTITY\s+([\w.-]+)/g)) parser.ENTITIES[name] = `&${name};`;
  });
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('opentag', ({ name, attributes, isSelfClosing: isEmptyTag }) => {
    const end = parser.position;
    const start = text.lastIndexOf('<', end - 1);
    const element = {
      name,
      attributes,
      start,
      innerStart: end,
      innerEnd: end,
      end,
      isEmptyTag,
      children: [],
      text: '',
    };
    open.at(-1)?.children.push(element);
    open.push(element);
    root ??= element;
  });
  parser.on('closetag', () => {
    const element = open.pop();
    if (!element || element.isEmptyTag) return;
    element.end = parser.position;
    element.innerEnd = text.lastIndexOf('<', element.end - 1);
  });
  parser.write(text).close();
  if (root?.name === rootName) return root;
  throw errorAt(file, root?.start ?? 0, `<${rootName}> was expected`);
}

/** The children of an element as a container that prints the whole element. Throws if two have the same key. */
export function toXmlEntries(file: TextFile, element: XmlSpan, spans: readonly EntrySpan[]): Container {
  const seen = new Set<string | number>();
  for (const { key, start, role } of spans) {
    if (!role && seen.has(key)) throw errorAt(file, start, `the key ${JSON.stringify(key)} is there twice`);
    if (!role) seen.add(key);
  }
  const entries = toEntries(file.text, [element.innerStart, element.innerEnd], spans, COMMENT);
  const tail = element.isEmptyTag
    ? `\n</${element.name}>`
    : entries.tail + file.text.slice(element.innerEnd, element.end);
  return { ...entries, head: startTagOf(file, element) + entries.head, tail };
}

export function toXmlTree(file: TextFile, root: XmlSpan, spans: readonly EntrySpan[]): Tree {
  return {
    before: file.text.slice(0, root.start),
    root: toXmlEntries(file, root, spans),
    after: file.text.slice(root.end),
  };
}

/** An element that is no message. */
export function otherEntry(
  { text }: TextFile,
  { name, attributes, start, end }: XmlSpan,
  role: 'note' | 'ignored',
): EntrySpan {
  return { key: `<${name} ${attributes.name}>`, role, start, end, label: '', node: verbatim(text.slice(start, end)) };
}

/** The start tag of an element, in the form that lets content follow it. */
export function startTagOf({ text }: TextFile, { start, innerStart }: XmlSpan): string {
  return text.slice(start, innerStart).replace(/\s*\/>$/, '>');
}

export function escapeText(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
}

/** Makes a target declare the encoding that it is saved in, and the namespaces and entities that it takes from its source. */
export function withDeclarations(text: string, { source, target }: FilePair, rootName: string): string {
  const rootTag = new RegExp(`<!--[\\s\\S]*?-->|(<${rootName}(?:\\s[^>]*?)?)(?=/?>)`, 'g');
  const tagIn = (xml: string): RegExpExecArray | undefined => [...xml.matchAll(rootTag)].find((match) => match[1]);
  const { 0: tag = '', index = 0 } = tagIn(text) ?? {};
  const namespaces = [...(tagIn(source.text)?.[0] ?? '').matchAll(/\sxmlns:([\w-]+)\s*=\s*(?:"[^"]*"|'[^']*')/g)]
    .filter(([, prefix]) => !tag.includes(`xmlns:${prefix}`) && new RegExp(`[<\\s]${prefix}:\\w`).test(text))
    .map(([declaration]) => ` ${declaration.trim()}`);
  const doctype = DOCTYPE.test(text) ? undefined : DOCTYPE.exec(source.text)?.[0];
  const prolog = text.slice(0, index) + (doctype ? `${doctype}\n` : '');
  const isUtf16 = target?.style.encoding.startsWith('utf-16');
  const declared = isUtf16 ? prolog : prolog.replace(XML_ENCODING, asUtf8);
  return declared + tag + namespaces.join('') + text.slice(index + tag.length);
}
