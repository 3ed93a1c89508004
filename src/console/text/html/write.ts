import type { Attrs, Fragment, Node } from 'prosemirror-model';
import { schema, spelledText, writeMarked } from '../visual/schema.ts';
import { attributeOf, escapeText, withAttribute } from './tags.ts';

export const BLANK_LINE = /\n[ \t\r]*\n/;

/** The source of each paragraph that was read. An edit makes new content, so any that is found here is untouched. */
export const untouched = new WeakMap<Fragment, string>();

/** Serializes a document, or the content of one of its containers. What was not edited keeps its bytes. */
export function writeHtml(parent: Node): string {
  if (parent.type === schema.nodes.table) return writeRows(parent.children) + parent.attrs.end;
  const blankLine = parent.type === schema.topNodeType ? separatorIn(parent) : undefined;
  const blocks = parent.children.map((node, index) => {
    const { tag, open, before, lead, trail } = node.attrs;
    const isNew = tag === 'p' && open === null && !lead;
    const previous = parent.maybeChild(index - 1)?.attrs;
    if (node.type !== schema.nodes.paragraph || !(tag === '' || isNew)) return before + lead + writeBlock(node) + trail;
    const inner = writeText(node);
    // Among paragraphs that only blank lines separate, a new one is written in the same way.
    if (blankLine) {
      const needsGap = previous && (isNew || previous.tag === '' || previous.open === null) && !BLANK_LINE.test(before);
      return (needsGap ? blankLine : before) + inner;
    }
    // Text outside any element needs a tag once it is split, or the two halves would be joined again.
    const isBare = isNew
      ? isLoneText(node, parent)
      : previous?.tag !== '' || (parent.type === schema.topNodeType && BLANK_LINE.test(before));
    return before + (isBare ? inner : `<p>${inner}</p>`);
  });
  return blocks.join('') + parent.attrs.end;
}

/** The blank line between two texts that stand in no element, if the document separates paragraphs in that way. */
function separatorIn({ children }: Node): string | undefined {
  const isBareText = (node: Node | undefined): boolean => node?.attrs.tag === '' && node.textContent !== '';
  const read = children.filter(({ attrs }) => attrs.open !== null);
  return read.find((it, at) => isBareText(it) && isBareText(read[at - 1]) && BLANK_LINE.test(it.attrs.before))?.attrs
    .before;
}

/** Whether a new paragraph needs no tag: it is empty and alone, or is the only text of a list item or table cell. */
function isLoneText(node: Node, parent: Node): boolean {
  if (parent.childCount === 1 && node.content.size === 0) return true;
  const others = parent.children.filter((it) => it !== node);
  return /^(item|cell|header)$/.test(parent.type.name) && others.every(({ type }) => type === schema.nodes.list);
}

function writeBlock(node: Node): string {
  if (node.isAtom) return node.attrs.source;
  let open = opening(node.attrs);
  for (const name of ['colspan', 'rowspan']) {
    const span: number | undefined = node.attrs[name];
    if (span && span !== (Number(attributeOf(open, name)) || 1))
      open = withAttribute(open, name, span > 1 ? String(span) : undefined);
  }
  return open + (node.isTextblock ? writeText(node) : writeHtml(node)) + closing(node.attrs);
}

/** Writes rows in their sections. A new row joins the section of a neighbour with the same kind of cells. */
function writeRows(rows: readonly Node[]): string {
  const isHeader = (row: Node): boolean => row.children.every(({ type }) => type === schema.nodes.header);
  const groups: { section: Attrs; html: string }[] = [];
  for (const [at, row] of rows.entries()) {
    const last = groups.at(-1);
    const next: Attrs | undefined = rows.slice(at).find(({ attrs }) => attrs.section)?.attrs.section;
    const leavesHead = last?.section.tag === 'thead' && !isHeader(row) && next?.index !== last.section.index;
    const tag = at === 0 && rows.length > 1 && isHeader(row) ? 'thead' : 'tbody';
    const section: Attrs = row.attrs.section ??
      (leavesHead ? undefined : last?.section) ??
      next ?? { tag, index: tag, before: '', end: '' };
    const { before, lead, trail } = row.attrs;
    const html = before + lead + writeBlock(row) + trail;
    if (last && last.section.index === section.index) last.html += html;
    else groups.push({ section, html });
  }
  return groups.map(({ section: it, html }) => it.before + opening(it) + html + it.end + closing(it)).join('');
}

/** The inner HTML of a paragraph. */
export function writeText({ attrs, content, children }: Node): string {
  const inner =
    untouched.get(content) ??
    writeMarked(children, {
      open: (mark) => opening(mark.attrs),
      close: (mark) => closing(mark.attrs),
      write: (node) => (node.isText ? spelledText(node, escapeText) : node.attrs.source),
    });
  return attrs.start + inner + attrs.end;
}

function opening({ tag, open }: Attrs): string {
  return open ?? `<${tag}>`;
}

function closing({ tag, close }: Attrs): string {
  return close ?? `</${tag}>`;
}
