import { DragomanError } from '../../base/errors.ts';
import { isLocale } from '../../base/locale.ts';
import { yieldToRequests } from '../../base/scheduler.ts';
import { type Decoded, decodeUpload } from './decode.ts';

const CHARACTERS_AT_ONCE = 32_768;
const MAX_DEPTH = 200;
/** The most that one unit of a file may have, since each is built in memory whole. */
const MAX_PER_UNIT = { elements: 300_000, attributes: 600_000 };
/** The name of a format in messages, where that is not the name of its root element. */
const FORMAT_BY_ROOT: Record<string, string> = {
  martif: 'TBX',
  worksheet: 'xlsx',
  sst: 'xlsx',
  workbook: 'xlsx',
  Relationships: 'xlsx',
};

/** `name` has no namespace prefix. Only an element that was asked for, or is inside one, has its children. */
export type XmlElement = {
  name: string;
  attributes: Record<string, string | undefined>;
  children: (XmlElement | string)[];
  parent?: XmlElement;
  line: number;
};

/**
 * Decodes a document and checks that it is well-formed, so that a truncated file is refused before any of it is used.
 * `units` names the elements that will be read from it, which are checked for size.
 */
export async function openXml(bytes: Buffer, root: string, units: string[], encoding?: string): Promise<Decoded> {
  const declared = /^\s*<\?xml[^>]*encoding\s*=\s*["'](?!utf)([\w-]+)/i.exec(bytes.toString('latin1', 0, 200))?.[1];
  const { text, assumed } = await decodeUpload(bytes, { encoding: encoding ?? declared, localesIn });
  if (!text.trim()) throw new DragomanError('invalid', 'The file is empty');
  for await (const _ of elementsOf(text, root, units));
  return { text, assumed };
}

/** Streams the elements with one of these names. The document type is skipped, so no entity is fetched or expanded. */
export async function* elementsOf(text: string, root: string, names: string[]): AsyncGenerator<XmlElement> {
  const { SaxesParser } = await import('saxes');
  const parser = new SaxesParser();
  const found: XmlElement[] = [];
  let open: XmlElement | undefined;
  let kept: XmlElement | undefined;
  let depth = 0;
  const add = (child: XmlElement | string): unknown => kept && open?.children.push(child);
  const refuse = (reason: string): never => {
    throw new DragomanError(
      'invalid',
      `The file is not ${FORMAT_BY_ROOT[root] ?? root.toUpperCase()}: ${reason} (line ${parser.line})`,
    );
  };
  parser.on('error', ({ message }) => refuse(message.replace(/^\d+:\d+: |\.$/g, '')));
  let counts = { elements: 0, attributes: 0 };
  const count = (what: keyof typeof counts): void => {
    if (++counts[what] <= MAX_PER_UNIT[what]) return;
    const { name = 'element', line = parser.line } = kept ?? {};
    throw new DragomanError('too-large', `The ${name} at line ${line} has more than ${MAX_PER_UNIT[what]} ${what}`);
  };
  parser.on('attribute', () => count('attributes'));
  parser.on('text', add);
  parser.on('cdata', add);
  parser.on('opentag', ({ name, attributes }) => {
    const element = { name: name.replace(/^.*:/, ''), attributes, children: [], parent: open, line: parser.line };
    if (!open && element.name !== root) refuse(`it starts with <${name}>`);
    if (++depth > MAX_DEPTH) refuse(`it has more than ${MAX_DEPTH} levels`);
    count('elements');
    add(element);
    open = element;
    if (!kept && names.includes(element.name)) kept = element;
  });
  parser.on('closetag', () => {
    if (kept && kept === open) {
      found.push(kept);
      kept = undefined;
    }
    if (!kept) counts = { elements: 0, attributes: 0 };
    open = open?.parent;
    depth--;
  });
  for (let at = text.search(/\S/); at < text.length; at += CHARACTERS_AT_ONCE) {
    parser.write(text.slice(at, at + CHARACTERS_AT_ONCE));
    yield* found.splice(0);
    await yieldToRequests();
  }
  parser.close();
}

export function childrenOf(element: XmlElement, ...names: string[]): XmlElement[] {
  return element.children.filter((child) => typeof child !== 'string').filter(({ name }) => names.includes(name));
}

export function textIn({ children }: XmlElement): string {
  return children.map((child) => (typeof child === 'string' ? child : textIn(child))).join('');
}

function localesIn(text: string): string[] {
  const found = new Set<string | undefined>();
  for (const [, code] of text.matchAll(/lang(?:uage)?\s*=\s*["']([\w-]+)/gi)) found.add(code);
  return [...found].filter(isLocale);
}
