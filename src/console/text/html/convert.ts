import { decodeHTML } from 'entities/decode';
import { type DefaultTreeAdapterTypes as Html, parseFragment } from 'parse5';
import type { Attrs, Mark, Node } from 'prosemirror-model';
import { BOX_TAGS, INLINE_TAGS, TEXT_BLOCK_TAGS } from '../html-tags.ts';
import { escapeText, schema } from './schema.ts';

const KEPT_BLOCK = /^(pre|hr|script|style|iframe|video|audio|form|details|nav|main|colgroup|address|fieldset)$/;

/** The source of each paragraph that was read. An edit makes a new node, so one that is found here is untouched. */
const untouched = new WeakMap<Node, string>();

/**
 * Parses HTML for the visual editor. Returns `undefined` if writing it back would change more than entities and line
 * ends.
 */
export function readHtml(source: string): Node | undefined {
  const reader = new Reader(source);
  const { nodes, end } = reader.blocks(parseFragment(source, { sourceCodeLocationInfo: true }).childNodes);
  const doc = schema.node('doc', { end }, nodes);
  const meaning = (html: string): string => decodeHTML(html).replace(/\r\n?/g, '\n');
  if (meaning(writeHtml(doc)) !== meaning(source)) return undefined;
  for (const [node, text] of reader.paragraphs) untouched.set(node, text);
  return doc;
}

class Reader {
  readonly paragraphs: [Node, string][] = [];
  readonly #source: string;

  constructor(source: string) {
    this.#source = source;
  }

  blocks(children: Html.ChildNode[], inList = false): { nodes: Node[]; end: string } {
    const nodes: Node[] = [];
    let loose: Html.ChildNode[] = [];
    /** Wraps the text between two blocks in a paragraph. If it is only white space, returns it instead. */
    const flush = (): string => {
      const run = loose;
      loose = [];
      if (run.every(isSpace)) return run.map((node) => this.#slice(node)).join('');
      nodes.push(this.#paragraph({ tag: '', open: '', close: '' }, run));
      return '';
    };
    for (const child of children) {
      if (isBlock(child) || (child.nodeName === '#comment' && loose.every(isSpace))) {
        const before = flush();
        nodes.push(this.#block(child, before, inList));
      } else loose.push(child);
    }
    const end = flush();
    return { nodes: nodes.length > 0 ? nodes : [schema.node('paragraph')], end };
  }

  #block(node: Html.ChildNode, before: string, inList: boolean): Node {
    if (!('tagName' in node) || !(TEXT_BLOCK_TAGS.has(node.tagName) || BOX_TAGS.has(node.tagName)))
      return schema.node('keptBlock', { ...this.#opaque(node), before });
    const attrs = { ...this.#tags(node), before };
    if (TEXT_BLOCK_TAGS.has(node.tagName)) return this.#paragraph(attrs, node.childNodes);
    const items = node.childNodes.filter((child) => !isSpace(child));
    const isList = /^[uo]l$/.test(node.tagName) && items.length > 0 && items.every((it) => it.nodeName === 'li');
    const { nodes, end } = this.blocks(node.childNodes, isList);
    return schema.node(inList ? 'item' : isList ? 'list' : 'box', { ...attrs, end }, nodes);
  }

  #paragraph(attrs: Attrs, children: Html.ChildNode[]): Node {
    const node = schema.node(
      'paragraph',
      attrs,
      children.flatMap((child) => this.#inline(child, [])),
    );
    this.paragraphs.push([node, children.map((child) => this.#slice(child)).join('')]);
    return node;
  }

  #inline(node: Html.ChildNode, marks: Mark[]): Node[] {
    if ('value' in node) return [schema.text(node.value, marks)];
    if (node.nodeName === 'br') return [schema.node('break', { source: this.#slice(node) }, [], marks)];
    if (!('tagName' in node) || !INLINE_TAGS.has(node.tagName) || node.childNodes.length === 0)
      return [schema.node('keptInline', this.#opaque(node), [], marks)];
    const inner = [...marks, schema.mark('element', this.#tags(node))];
    return node.childNodes.flatMap((child) => this.#inline(child, inner));
  }

  #tags({ tagName, sourceCodeLocation: at }: Html.Element): Attrs {
    return { tag: tagName, open: this.#between(at?.startTag), close: this.#between(at?.endTag) };
  }

  #opaque(node: Html.ChildNode): Attrs {
    const names: Record<string, string> = { img: 'Image', '#comment': 'Comment' };
    return { source: this.#slice(node), label: names[node.nodeName] ?? `<${node.nodeName}>` };
  }

  #slice(node: Html.ChildNode): string {
    return this.#between(node.sourceCodeLocation);
  }

  #between(at: { startOffset: number; endOffset: number } | null | undefined): string {
    return at ? this.#source.slice(at.startOffset, at.endOffset) : '';
  }
}

function isSpace(node: Html.ChildNode): boolean {
  return 'value' in node && /^[ \t\r\n]*$/.test(node.value);
}

function isBlock({ nodeName }: Html.ChildNode): boolean {
  return TEXT_BLOCK_TAGS.has(nodeName) || BOX_TAGS.has(nodeName) || KEPT_BLOCK.test(nodeName);
}

/** Serializes a document. Paragraphs that were not edited keep their source byte for byte. */
export function writeHtml(parent: Node): string {
  return (
    parent.children.map((node, index) => node.attrs.before + writeBlock(node, parent, index)).join('') +
    parent.attrs.end
  );
}

function writeBlock(node: Node, parent: Node, index: number): string {
  if (node.isAtom) return node.attrs.source;
  if (!node.isTextblock) return opening(node.attrs) + writeHtml(node) + closing(node.attrs);
  const inner = untouched.get(node) ?? writeInline(node);
  const { tag, open } = node.attrs;
  // Text outside any element needs a tag once it is split, or the two halves would be joined again.
  if (tag === '' && parent.maybeChild(index - 1)?.attrs.tag === '') return `<p>${inner}</p>`;
  const needsNoTag = tag === 'p' && open === null && parent.childCount === 1 && (!inner || parent.type.name === 'item');
  return needsNoTag ? inner : opening(node.attrs) + inner + closing(node.attrs);
}

function writeInline(paragraph: Node): string {
  let html = '';
  let open: readonly Mark[] = [];
  const moveTo = (marks: readonly Mark[]): void => {
    let shared = 0;
    while (open[shared] && marks[shared]?.eq(open[shared] as Mark)) shared++;
    for (const { attrs } of open.slice(shared).reverse()) html += closing(attrs);
    for (const { attrs } of marks.slice(shared)) html += opening(attrs);
    open = marks;
  };
  for (const node of paragraph.children) {
    moveTo(node.marks);
    html += node.isText ? escapeText(node.text ?? '') : node.attrs.source;
  }
  moveTo([]);
  return html;
}

function opening({ tag, open }: Attrs): string {
  return open ?? `<${tag}>`;
}

function closing({ tag, close }: Attrs): string {
  return close ?? `</${tag}>`;
}
