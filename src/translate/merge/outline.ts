/**
 * The block structure of a value: which paragraphs form a row, an item or a list. Readers give only a flat list of
 * runs, and a merge needs the nesting to keep a row's cells together when a person has sorted the rows.
 */
import type { FormatName } from '../formats/format.ts';
import { isBlock } from '../formats/html/elements.ts';

/**
 * - An `item` is a row or a list item: what it holds belongs together.
 * - A `slot` is a fixed part of its parent, such as a cell or a JSON property. It stays when its text goes.
 * - A `heading` starts a section among its siblings.
 */
export type Role = 'item' | 'slot' | 'heading';

/** A range of the value's text. Only blocks of the same `kind` can be versions of each other. */
export interface Block {
  kind: string;
  role?: Role;
  from: number;
  to: number;
  /** The range of its content. If absent, that runs from its first child or run to its last. */
  inside?: [from: number, to: number];
  /** What goes between two children if no version of the value shows it. */
  separator?: string;
  children: Block[];
}

/** Finds the blocks of a text in which each run is blanked out with `x`. */
export type Outliner = (masked: string) => Block[];

const MAX_DEPTH = 100;

/** A format that has no row here is merged as a flat list of paragraphs. */
const OUTLINERS: Record<string, () => Promise<Outliner>> = {
  text: async () => outlineText,
  html: async () => outlineHtml,
  xml: async () => (masked) => outlineTags(masked, () => true),
  markdown: () => markdownOutliner(false),
  mdx: () => markdownOutliner(true),
  icu: async () => outlineIcu,
  json: async () => outlineJson,
  'rich-text': async () => outlineJson,
};

export async function outlinerFor(format: FormatName): Promise<Outliner> {
  return (await OUTLINERS[format]?.()) ?? (() => []);
}

function block(kind: string, from: number, to: number, more?: Partial<Block>): Block {
  return { kind, from, to, children: [], ...more };
}

/** A row whose cells lie between the given separators. */
function row(line: string, from: number, separator: string): Block {
  let at = from;
  const cells = line.split(separator).map((cell) => {
    at += cell.length + 1;
    return block('cell', at - cell.length - 1, at - 1, { role: 'slot', inside: [at - cell.length - 1, at - 1] });
  });
  // A bar at either end of the line has no cell beyond it.
  const children = separator === '|' ? cells.filter((cell) => cell.from < cell.to) : cells;
  return block('row', from, from + line.length, { role: 'item', separator, children });
}

/** Lines with a bullet form a list, and lines with tabs a table. */
function outlineText(masked: string): Block[] {
  const lists: Block[] = [];
  let previous: Block | undefined;
  for (const { 0: line, index } of masked.matchAll(/[^\r\n]+/g)) {
    const [kind, to] = [/\S\t/.test(line) ? 'table' : 'list', index + line.length];
    if (kind === 'list' && !/^\s*(?:[-*•>]|\d{1,3}[.)]) /.test(line)) {
      previous = undefined;
      continue;
    }
    if (previous?.kind !== kind) {
      previous = block(kind, index, to, { separator: '\n' });
      lists.push(previous);
    }
    previous.to = to;
    previous.children.push(kind === 'table' ? row(line, index, '\t') : block('item', index, to, { role: 'item' }));
  }
  return lists;
}

const TAG =
  /<!--.*?(?:-->|$)|<(pre|script|style|textarea)\b.*?(?:<\/\1\s*>|$)|<(\/?)([\w:.-]+)(?:"[^"]*"|'[^']*'|[^<>"'])*>/gis;
const VOID = /^(?:hr|meta|col)$/;
const CLOSED_BY_SIBLING = /^(?:paragraph|item|d[dt]|cell|row|option)$/;
/** Elements that a person or an editor may turn into one another share a kind. */
const ELEMENTS: [names: RegExp, kind: string, role?: Role][] = [
  [/^p$/, 'paragraph'],
  [/^h[1-6]$/, 'paragraph', 'heading'],
  [/^[uo]l$/, 'list'],
  [/^li$/, 'item', 'item'],
  [/^tr$/, 'row', 'item'],
  [/^t[dh]$/, 'cell', 'slot'],
  [/^dt$/, 'dt', 'heading'],
];

function outlineHtml(masked: string, offset = 0): Block[] {
  return outlineTags(masked, isBlock, offset);
}

function outlineTags(masked: string, isStructure: (name: string) => boolean, offset = 0): Block[] {
  const top: Block[] = [];
  const open: { name: string; element: Block; content: number }[] = [];
  const closeFrom = (depth: number, contentEnd: number, end: number): void => {
    for (const [at, { element, content }] of open.splice(depth).entries())
      Object.assign(element, { to: at === 0 ? end : contentEnd, inside: [content, contentEnd] });
  };
  for (const { 0: tag, 1: opaque, 2: slash, 3: spelled, index } of masked.matchAll(TAG)) {
    const [from, to, name] = [offset + index, offset + index + tag.length, (spelled ?? opaque ?? '').toLowerCase()];
    if (!name || !isStructure(name)) continue;
    if (slash) {
      const depth = open.findLastIndex((one) => one.name === name);
      if (depth >= 0) closeFrom(depth, from, to);
      continue;
    }
    const [, kind = name, role] = ELEMENTS.find(([names]) => names.test(name)) ?? [];
    if (CLOSED_BY_SIBLING.test(kind) && open.at(-1)?.element.kind === kind) closeFrom(open.length - 1, from, from);
    if (open.length === MAX_DEPTH) continue;
    const element = block(kind, from, to, { role, separator: '' });
    (open.at(-1)?.element.children ?? top).push(element);
    if (!opaque && !VOID.test(name) && !tag.endsWith('/>')) open.push({ name, element, content: to });
  }
  closeFrom(0, offset + masked.trimEnd().length, offset + masked.trimEnd().length);
  return top;
}

const FRONT_MATTER = /^(\ufeff?(---|\+\+\+)[ \t]*\r?\n)(.*?)\r?\n(?:\2|\.\.\.)[ \t]*(?=[\r\n]|$)/s;

async function markdownOutliner(mdx: boolean): Promise<Outliner> {
  const { parseBlocks } = await import('../formats/markdown/parsers.ts');
  return (masked) => {
    const [front = '', opening = '', , keys = ''] = FRONT_MATTER.exec(masked) ?? [];
    const lines = [...keys.matchAll(/[^\r\n]+/g)].map(({ 0: line, index }) =>
      block(/^[^:=]*[:=]/.exec(line)?.[0] ?? 'line', opening.length + index, opening.length + index + line.length),
    );
    const stack = [block('', 0, 0)];
    if (front) stack[0]?.children.push(block('front matter', 0, front.length, { children: lines, separator: '\n' }));
    parseBlocks(masked.slice(front.length).replace(/[\r\ufeff]/g, ' '), mdx).iterate({
      enter(node) {
        if (node.name === 'Document') return true;
        if (/Mark(?:er)?$/.test(node.name)) return false;
        const from = front.length + node.from;
        const found = markdownBlock(node.name, masked.slice(from, front.length + node.to).trimEnd(), from);
        stack.at(-1)?.children.push(found);
        const isContainer = /List|Blockquote|^Table$/.test(node.name);
        if (isContainer) stack.push(found);
        return isContainer;
      },
      leave: () => stack.length > 1 && stack.pop(),
    });
    return stack[0]?.children ?? [];
  };
}

function markdownBlock(name: string, text: string, from: number): Block {
  const to = from + text.length;
  if (/^Table(?:Header|Row|Delimiter)$/.test(name)) return { ...row(text, from, '|'), kind: name };
  if (name === 'HTMLBlock') return block(name, from, to, { children: outlineHtml(text, from), separator: '\n' });
  if (name === 'ListItem') return block('item', from, to, { role: 'item', separator: '\n\n  ' });
  if (name === 'CodeBlock') return block(name, from - 4, to);
  if (name.endsWith('List')) return block('list', from, to, { separator: '\n' });
  if (name.includes('Heading')) return block('paragraph', from, to, { role: 'heading' });
  if (/^(?:Paragraph|Task)$/.test(name)) return block('paragraph', from, to, { separator: '\n' });
  return block(name, from, to, { separator: name === 'Blockquote' ? '\n>\n> ' : '\n' });
}

function outlineIcu(masked: string): Block[] {
  const stack = [block('', 0, 0)];
  for (const { 0: found, 1: choice, 2: key, index } of masked.matchAll(
    /(\{[^{},]+, \w+,(?: offset:\d+)?)| (\S+) \{|\}/g,
  )) {
    const [top, to] = [stack.at(-1), index + found.length];
    if (choice ?? key) {
      const inner = block(choice ?? key ?? '', index, to, {
        role: key ? 'slot' : undefined,
        separator: key ? ' ' : '',
      });
      top?.children.push(inner);
      stack.push(inner);
    } else if (top) Object.assign(stack.pop() ?? {}, { inside: [top.to, index], to });
  }
  return stack[0]?.children ?? [];
}

const JSON_TOKEN = /("(?:[^"\\]|\\.)*")(\s*:)?|[[\]{}]|[^\s,[\]{}"]+/g;
const CELL_TYPE = /^"[\w-]*(?:cell|table[-_]?header)"$|^"t[dh]"$/i;

function outlineJson(masked: string): Block[] {
  const root = block('', 0, 0);
  const stack = [root];
  const end = (contentEnd: number, to: number): void => {
    const top = stack.length > 1 ? stack.pop() : undefined;
    if (top) Object.assign(top, { inside: [top.to, contentEnd], to });
  };
  for (const { 0: token, 1: text, 2: colon, index } of masked.matchAll(JSON_TOKEN)) {
    const [top = root, to] = [stack.at(-1), index + token.length];
    if (colon || token === '{' || token === '[') {
      const role = colon ? 'slot' : top.kind === '[' ? 'item' : undefined;
      const inner = block(text ?? token, index, to, { role, separator: ',' });
      top.children.push(inner);
      stack.push(inner);
      continue;
    }
    if (token === '}' || token === ']') end(index, to);
    else if (!/^x+$/.test(token)) top.children.push(block('value', index, to));
    if (/^"(?:_?type|nodeType)"$/.test(top.kind) && CELL_TYPE.test(token))
      Object.assign(stack.at(-2) ?? {}, { role: 'slot' });
    // A property ends with its value.
    if (stack.at(-1)?.kind.startsWith('"')) end(to, to);
  }
  return root.children;
}
