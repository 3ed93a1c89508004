import { decodeHTML } from 'entities/decode';
import type { DefaultTreeAdapterTypes as Html } from 'parse5';
import type { Attrs, Fragment, Mark, Node } from 'prosemirror-model';
import { TableMap } from 'prosemirror-tables';
import { filled, schema } from '../visual/schema.ts';
import { BOX_TAGS, INLINE_TAGS, TEXT_BLOCK_TAGS } from './elements.ts';
import { maskSelfClosed, parseHtml } from './parse.ts';
import { attributeOf } from './tags.ts';
import { BLANK_LINE, untouched, writeHtml } from './write.ts';

const KEPT_BLOCK = /^(pre|hr|script|style|iframe|video|audio|form|details|nav|main|colgroup|address|fieldset)$/;
const LINE_END = /([ \t]*[\r\n][ \t\r\n]*)/;
const BARE = { tag: '', open: '', close: '' };

/** Part of a run of inline content: a node, or the source of a text. */
type Piece = Html.ChildNode | string;

/**
 * Parses HTML for the visual editor. Returns `undefined` if writing it back would change more than entities and line
 * ends.
 */
export function readHtml(source: string): Node | undefined {
  const masked = maskSelfClosed(source);
  // In HTML, `<a href="x"/>` may be a start tag with a stray slash, which has an end tag further on.
  return readAs(source, masked) ?? (masked === source ? undefined : readAs(source, source));
}

/** `parsed` is the text that is given to the parser. It has the same positions as `source`. */
function readAs(source: string, parsed: string): Node | undefined {
  const reader = new Reader(source);
  const { nodes, end } = reader.blocks(parseHtml(parsed), 'doc');
  const doc = schema.node('doc', { end }, filled(nodes));
  if (!reader.isFaithful || meaning(writeHtml(doc)) !== meaning(source)) return undefined;
  for (const [content, text] of reader.texts) if (content.size > 0) untouched.set(content, text);
  return writeHtml(doc) === source ? doc : undefined;
}

function meaning(html: string): string {
  return decodeHTML(html).replace(/\r\n?/g, '\n');
}

class Reader {
  /** The content of each paragraph, with its source. */
  readonly texts: [Fragment, string][] = [];
  /** False once the parser has skipped something within a text, such as a stray end tag. */
  isFaithful = true;
  readonly #source: string;

  constructor(source: string) {
    this.#source = source;
  }

  blocks(children: Html.ChildNode[], parent: string): { nodes: Node[]; end: string } {
    const nodes: Node[] = [];
    let loose: Piece[] = [];
    let before = '';
    /** Makes a paragraph of the text since the last block. White space alone goes before the next block. */
    const flush = (): void => {
      if (loose.every(isSpace)) before += loose.join('');
      else {
        nodes.push(this.#paragraph({ ...BARE, before }, loose, parent === 'doc'));
        before = '';
      }
      loose = [];
    };
    for (let at = 0; at < children.length; at++) {
      const child = children[at] as Html.ChildNode;
      const commented = this.#commented(children, at);
      if (commented || isBlock(child) || (child.nodeName === '#comment' && loose.every(isSpace))) {
        flush();
        nodes.push(this.#block(commented?.block ?? child, { before, ...commented?.attrs }));
        before = '';
        at = commented?.last ?? at;
      } else if (parent === 'doc' && 'value' in child) {
        // Outside any element, a blank line separates paragraphs, as it does in WordPress.
        for (const part of this.#text(child).split(LINE_END)) {
          if (BLANK_LINE.test(part)) flush();
          if (BLANK_LINE.test(part)) before += part;
          else if (part) loose.push(part);
        }
      } else loose.push(this.#piece(child));
    }
    flush();
    return { nodes, end: before };
  }

  /** The one block between a pair of comments that starts at `at`, such as `<!-- wp:x -->` and `<!-- /wp:x -->`. */
  #commented(
    children: Html.ChildNode[],
    at: number,
  ): { block: Html.ChildNode; attrs: Attrs; last: number } | undefined {
    const first = children[at];
    if (!first || !('data' in first)) return undefined;
    const [block, last] = children.slice(at + 1, at + 5).filter((it) => !isSpace(it));
    if (!block || !isBlock(block) || !last || !('data' in last)) return undefined;
    const opening = first.data.trim();
    if (![`/${opening.split(/\s/)[0]}`, opening.replace('-begin:', '-end:')].includes(last.data.trim()))
      return undefined;
    const [end, middle] = [children.indexOf(last, at), children.indexOf(block, at)];
    const join = (from: number, to: number): string =>
      children
        .slice(from, to)
        .map((it) => this.#slice(it))
        .join('');
    return { block, attrs: { lead: join(at, middle), trail: join(middle + 1, end + 1) }, last: end };
  }

  #block(node: Html.ChildNode, around: Attrs): Node {
    if (node.nodeName === 'hr') return schema.node('rule', { ...around, source: this.#slice(node) });
    const code = 'tagName' in node && node.tagName === 'pre' && this.#code(node, around);
    if (code) return code;
    if (!('tagName' in node) || !(TEXT_BLOCK_TAGS.has(node.tagName) || BOX_TAGS.has(node.tagName)))
      return schema.node('keptBlock', { ...this.#opaque(node), ...around });
    const { tagName, childNodes } = node;
    const attrs = { ...this.#tags(node), ...around };
    if (TEXT_BLOCK_TAGS.has(tagName))
      return this.#paragraph(
        attrs,
        childNodes.map((it) => this.#piece(it)),
      );
    const { nodes, end } = this.blocks(childNodes, tagName);
    const box = schema.node(tagName === 'blockquote' ? 'quote' : 'box', { ...attrs, end }, filled(nodes));
    if (tagName === 'table') return asTable(box) ?? box;
    return /^[uo]l$/.test(tagName) && holdsOnly(box, /^li$/)
      ? retyped(box, 'list', {}, (item) => retyped(item, 'item'))
      : box;
  }

  /** A `<pre>` that holds only text, or only a `<code>` that does. */
  #code(pre: Html.Element, around: Attrs): Node | undefined {
    const [, open, text, close] =
      /^(<pre[^<>]*>(?:<code[^<>]*>|\r?\n)?)([^<]*)((?:<\/code>)?<\/pre>)$/i.exec(this.#slice(pre)) ?? [];
    if (text === undefined) return undefined;
    const node = schema.node('code', { ...around, open, close }, text ? schema.text(meaning(text)) : []);
    this.texts.push([node.content, text]);
    return node;
  }

  /** `showsLineEnds` makes a line break of each line end. Otherwise it is shown as the space that a browser shows. */
  #paragraph(attrs: Attrs, given: Piece[], showsLineEnds = false): Node {
    const pieces = given.flatMap((it): Piece[] => (typeof it === 'string' ? it.split(LINE_END).filter(Boolean) : [it]));
    const start = isLineEnd(pieces[0]) ? pieces.shift() : '';
    const end = isLineEnd(pieces.at(-1)) ? pieces.pop() : '';
    const node = schema.node('paragraph', { ...attrs, start, end }, this.#inline(pieces, [], showsLineEnds));
    this.texts.push([node.content, pieces.map((it) => (typeof it === 'string' ? it : this.#slice(it))).join('')]);
    return node;
  }

  #inline(pieces: Piece[], marks: Mark[], showsLineEnds: boolean): Node[] {
    const nodes: Node[] = [];
    const addBreak = (source: string): number => nodes.push(schema.node('break', { source }, [], marks));
    for (const piece of pieces) {
      if (typeof piece === 'string') {
        for (const part of piece.split(LINE_END).filter(Boolean)) {
          if (!isLineEnd(part)) nodes.push(...textsOf(part, marks));
          else if (nodes.at(-1)?.type === schema.nodes.break) addBreak(nodes.pop()?.attrs.source + part);
          else if (showsLineEnds) addBreak(part);
          else nodes.push(schema.text(' ', [...marks, schema.mark('spelling', { source: part })]));
        }
      } else if (this.#nameOf(piece) === 'br') addBreak(this.#slice(piece));
      else if (piece.nodeName === 'img') nodes.push(schema.node('image', { source: this.#slice(piece) }, [], marks));
      else if (!('tagName' in piece) || !INLINE_TAGS.has(piece.tagName) || piece.childNodes.length === 0)
        nodes.push(schema.node('keptInline', this.#opaque(piece), [], marks));
      else {
        const inner = piece.childNodes.map((it) => this.#piece(it));
        nodes.push(...this.#inline(inner, [...marks, schema.mark('element', this.#tags(piece))], showsLineEnds));
      }
    }
    return nodes;
  }

  #piece(node: Html.ChildNode): Piece {
    return 'value' in node ? this.#text(node) : node;
  }

  #text(node: Html.TextNode): string {
    const source = this.#slice(node);
    if (meaning(source) !== node.value) this.isFaithful = false;
    return source;
  }

  #tags({ tagName, sourceCodeLocation: at }: Html.Element): Attrs {
    return { tag: tagName, open: this.#between(at?.startTag), close: this.#between(at?.endTag) };
  }

  #opaque(node: Html.ChildNode): Attrs {
    const source = this.#slice(node);
    if ('data' in node) return { source, label: node.data.trim().split(/\s/)[0]?.slice(0, 30) || 'Comment' };
    const name = this.#nameOf(node);
    return { source, label: name === 'a' ? '#' : `<${name}>` };
  }

  /** A node's name in the source, which for a masked tag is not the one that the parser saw. */
  #nameOf(node: Html.ChildNode): string {
    return (node.nodeName === 'br' && /^<(\w+)/.exec(this.#slice(node))?.[1]?.toLowerCase()) || node.nodeName;
  }

  #slice(node: Html.ChildNode): string {
    return this.#between(node.sourceCodeLocation);
  }

  #between(at: { startOffset: number; endOffset: number } | null | undefined): string {
    return at ? this.#source.slice(at.startOffset, at.endOffset) : '';
  }
}

/**
 * The text that a source stands for. A character notes its spelling if `escapeText` would write it otherwise: most
 * entities, and a no-break space that is not one.
 */
function textsOf(source: string, marks: Mark[]): Node[] {
  return source.split(/(&(?!(?:amp|lt|gt|nbsp);)#?\w+;|\u00a0)/).flatMap((part, at) => {
    const shown = decodeHTML(part);
    const spelling =
      at % 2 === 1 && (shown !== part || part === '\u00a0') ? [schema.mark('spelling', { source: part, shown })] : [];
    return part ? schema.text(shown, [...marks, ...spelling]) : [];
  });
}

/** A table whose rows and columns can be changed. One with a caption, or with rows of unequal length, stays a box. */
function asTable(box: Node): Node | undefined {
  const isRegular = (section: Node): boolean =>
    !section.attrs.lead && holdsOnly(section, /^tr$/) && section.children.every((row) => holdsOnly(row, /^t[dh]$/));
  if (!holdsOnly(box, /^t(head|body|foot)$/) || !box.children.every(isRegular)) return undefined;
  const asCell = (cell: Node): Node => {
    const span = (name: string): number => Math.min(Number(attributeOf(cell.attrs.open, name)) || 1, 1000);
    return retyped(cell, cell.attrs.tag === 'th' ? 'header' : 'cell', {
      colspan: Math.max(1, Math.floor(span('colspan'))),
      rowspan: Math.max(1, Math.floor(span('rowspan'))),
    });
  };
  const rows = box.children.flatMap((section, index) =>
    section.children.map((row) => retyped(row, 'row', { section: { ...section.attrs, index } }, asCell)),
  );
  const table = schema.node('table', box.attrs, rows);
  return TableMap.get(table).problems ? undefined : table;
}

function retyped(box: Node, type: string, attrs: Attrs = {}, convert = (child: Node): Node => child): Node {
  return schema.node(type, { ...box.attrs, ...attrs }, box.children.map(convert));
}

function holdsOnly(box: Node, tags: RegExp): boolean {
  return box.children.every(({ type, attrs }) => type === schema.nodes.box && tags.test(attrs.tag));
}

function isLineEnd(piece: Piece | undefined): boolean {
  return typeof piece === 'string' && isSpace(piece) && /[\r\n]/.test(piece);
}

function isSpace(piece: Piece): boolean {
  return /^[ \t\r\n]*$/.test(typeof piece === 'string' ? piece : 'value' in piece ? piece.value : '.');
}

function isBlock({ nodeName }: Html.ChildNode): boolean {
  return TEXT_BLOCK_TAGS.has(nodeName) || BOX_TAGS.has(nodeName) || KEPT_BLOCK.test(nodeName);
}
