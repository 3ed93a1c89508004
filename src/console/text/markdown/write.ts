import type { Node } from 'prosemirror-model';
import { attributeOf } from '../html/tags.ts';
import { BLANK_LINE, writeHtml } from '../html/write.ts';
import { schema } from '../visual/schema.ts';
import { fenceFor, writeInline } from './write-inline.ts';

/** The source of each top-level block that was read, and the block that stood before it. */
export const untouchedBlocks = new WeakMap<Node, { source: string; previous: Node | undefined }>();

const ALIGNMENTS: Record<string, string> = { left: ':---', center: ':---:', right: '---:' };

/** Serializes a document. Blocks that were not edited keep their bytes. */
export function writeMarkdown(doc: Node): string {
  const lineEnd: string = doc.attrs.origin?.lineEnd ?? '\n';
  let text = '';
  let previous: Node | undefined;
  for (const node of doc.children) {
    const known = untouchedBlocks.get(node);
    const source = known?.source ?? writeBlock(node).replace(/\r?\n/g, lineEnd);
    if (!source) continue;
    const { before } = node.attrs;
    const isInPlace = known && known.previous === previous;
    const isApart = BLANK_LINE.test(before) || (before.includes('\n') && /^h\d$/.test(previous?.attrs.tag));
    text += (isInPlace || (previous && isApart) ? before : previous ? lineEnd.repeat(2) : '') + source;
    previous = node;
  }
  return text + doc.attrs.end;
}

function writeBlock(node: Node): string {
  const { tag, origin, source } = node.attrs;
  switch (node.type.name) {
    case 'paragraph': {
      const text = writeInline(node, /^h\d$/.test(tag));
      return text && /^h\d$/.test(tag) ? `${'#'.repeat(Number(tag[1]))} ${text.replace(/ (#+)$/, ' \\$1')}` : text;
    }
    case 'code': {
      const fence =
        origin?.markup && !node.textContent.includes(origin.markup) ? origin.markup : fenceFor(node.textContent, 3);
      return `${fence}${origin?.info ?? ''}\n${node.textContent}\n${fence}`;
    }
    case 'quote':
      return writeBlocks(node).replace(/^(?=(.?))/gm, (_, first) => (first ? '> ' : '>'));
    case 'list':
      return writeList(node);
    case 'table':
      return writeTable(node);
    case 'rule':
      return '***';
    default:
      return source ?? writeBlocks(node);
  }
}

/** In a tight list item, a blank line stands only where two blocks would otherwise run together. */
function writeBlocks(parent: Node, isTight = false): string {
  return parent.children.reduce((text, node, at) => {
    const block = writeBlock(node);
    const interrupts = node.type !== schema.nodes.paragraph && /^(?:(?:[-*+]|1[.)]) \S|```|~~~|>)/.test(block);
    const previous = parent.maybeChild(at - 1)?.type;
    const follows = isTight && (previous === schema.nodes.code || (interrupts && previous === schema.nodes.paragraph));
    return text && block ? text + (follows ? '\n' : '\n\n') + block : text + block;
  }, '');
}

function writeList({ attrs: { tag, open, origin }, children }: Node): string {
  const start = Number(attributeOf(open, 'start') ?? 1);
  const markup = (allowed: string): string =>
    origin?.markup && allowed.includes(origin.markup) ? origin.markup : allowed.charAt(0);
  const items = children.map((item, index) => {
    const marker = tag === 'ol' ? `${start + index}${markup('.)')} ` : `${markup('-*+')} `;
    return (
      marker + writeBlocks(item, !origin?.isLoose).replace(/\n(?=.)/g, `\n${' '.repeat(marker.length)}`)
    ).trimEnd();
  });
  return items.join(origin?.isLoose ? '\n\n' : '\n');
}

/** A table that Markdown cannot express, with merged cells or with lists in them, is written as HTML. */
function writeTable(table: Node): string {
  const isPlain = ({ attrs, children }: Node): boolean =>
    attrs.colspan === 1 && attrs.rowspan === 1 && children.every(({ type }) => type === schema.nodes.paragraph);
  if (!table.children.every((row) => row.children.every(isPlain)))
    return `<table>${writeHtml(table).replace(/\n\s*\n/g, '\n')}</table>`;
  const cellText = (cell: Node): string =>
    cell.children.map((it) => writeInline(it, true).replaceAll('|', '\\|')).join('<br>');
  const rule = table.child(0).children.map(({ attrs }) => ALIGNMENTS[attrs.origin?.align] ?? '---');
  const rows = table.children.map((row) => row.children.map(cellText)).toSpliced(1, 0, rule);
  return rows.map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}
