/**
 * Reads HTML from another program's clipboard. It keeps structure, emphasis, links and images, and builds every tag
 * anew, so no attribute, style or script comes along.
 */
import { type DefaultTreeAdapterTypes as Html, parse } from 'parse5';
import { Fragment, type Node } from 'prosemirror-model';
import { BOX_TAGS, TEXT_BLOCK_TAGS } from '../html/elements.ts';
import { filled, imageTag, schema } from '../visual/schema.ts';
import { type ListItem, nestLists, readMarker } from './lists.ts';
import { inlineStyleSheets } from './style-sheet.ts';
import { attribute, css, isSafeAddress, marksOf, type Style, styleOf } from './styles.ts';

const SKIPPED = /^(head|script|style|template|noscript|title|iframe|object|svg|xml|select|textarea|v:.*|w:sdtpr)$/;
const OTHER_BLOCKS = /^(main|nav|form|details|summary|address|fieldset|center|pre|hr)$/;
/** Word's classes for the mark of a reviewer's comment, and for a tracked deletion. */
const REVIEW_MARKS = /^(MsoCommentReference|msocomanchor|msoDel)$/;

type Pasted = {
  blocks: Node[];
  /** The `data:` address of each image that came as bytes, by the `upload` of its node. */
  embedded: Map<string, string>;
  /** How many images point to files that a web page cannot read, as Word's do. */
  unreadable: number;
};

export function readPasted(html: string): Pasted {
  const pasted: Pasted = { blocks: [], embedded: new Map(), unreadable: 0 };
  // Windows puts a header before the markup, and cells that are copied without their table need one to be parsed.
  const markup = html.replace(/^Version:[^<]*/, '').replace(/\0+$/, '');
  const isTablePart = /^\s*(?:<meta[^>]*>\s*)*<t(?:[rdh]|body|head)\b/i.test(markup);
  const page = parse(isTablePart ? `<table>${markup}` : markup);
  inlineStyleSheets(page);
  pasted.blocks = new Collector(pasted).blocksOf(page.childNodes, {});
  return pasted;
}

/** Collects the blocks of one container. */
class Collector {
  readonly #pasted: Pasted;
  readonly #parts: (Node | ListItem)[] = [];
  #inline: Node[] = [];
  #tag = 'p';

  constructor(pasted: Pasted) {
    this.#pasted = pasted;
  }

  blocksOf(children: Html.ChildNode[], style: Style): Node[] {
    this.#addAll(children, style);
    this.#endParagraph();
    return nestLists(this.#parts);
  }

  #inner(children: Html.ChildNode[], style: Style): Node[] {
    return new Collector(this.#pasted).blocksOf(children, style);
  }

  #addAll(children: Html.ChildNode[], style: Style): void {
    for (const child of children) {
      if ('value' in child) this.#addText(child.value, style);
      else if ('tagName' in child && !isHidden(child)) this.#addElement(child, styleOf(child, style));
    }
  }

  #addText(value: string, style: Style): void {
    for (const [at, line] of (style.keepsSpaces ? value.split('\n') : [value]).entries()) {
      if (at > 0) this.#inline.push(schema.node('break'));
      // Programs write runs of spaces with no-break spaces. One that stands between two words is meant.
      const text = line.replace(/[ \t\r\n\u00a0]{2,}|^\u00a0$|[\t\r\n]/g, ' ');
      const last = this.#inline.at(-1);
      const followsSpace = !last || last.type === schema.nodes.break || last.text?.endsWith(' ');
      const shown = followsSpace ? text.replace(/^ /, '') : text;
      if (shown) this.#inline.push(schema.text(shown, marksOf(style)));
    }
  }

  #addElement(element: Html.Element, style: Style): void {
    const { tagName: tag, childNodes } = element;
    if (tag === 'br') this.#inline.push(schema.node('break'));
    else if (tag === 'img') this.#addImage(element, style);
    else if (isBlock(element)) {
      this.#endParagraph();
      this.#addBlock(element, style);
    } else this.#addAll(childNodes, style);
  }

  #addBlock(element: Html.Element, style: Style): void {
    const { tagName: tag, childNodes } = element;
    const heading = headingOf(element);
    const [, list, level] = /^(l\d+) level([1-9])/.exec(css(element, 'mso-list')?.replace(/\s+/g, ' ') ?? '') ?? [];
    if (tag === 'ul' || tag === 'ol') this.#addList(element, style, 1, attribute(element, 'data-listid') ?? element);
    else if (tag === 'table') this.#addTable(element, style);
    else if (tag === 'hr') this.#parts.push(schema.node('rule'));
    else if (tag === 'blockquote') this.#parts.push(schema.node('quote', null, filled(this.#inner(childNodes, style))));
    else if (tag === 'pre' && !list) {
      const text = textOf(element).replace(/\n$/, '');
      if (text) this.#parts.push(schema.node('code', null, schema.text(text)));
    } else if (list && !heading) {
      const marker = takeMarker(element);
      this.#parts.push({ ...readMarker(marker), list, level: Number(level), blocks: this.#inner(childNodes, style) });
    } else {
      const outer = this.#tag;
      this.#tag = heading ?? outer;
      this.#addAll(childNodes, heading ? { ...style, isHeading: true } : style);
      this.#endParagraph();
      this.#tag = outer;
    }
  }

  /** Google Docs puts an inner list beside the items, and Word for the web gives each item a list and a level. */
  #addList(element: Html.Element, style: Style, level: number, list: unknown): void {
    const number = Number(attribute(element, 'start')) || undefined;
    for (const child of element.childNodes) {
      const isElement = 'tagName' in child;
      if (isElement && isHidden(child)) continue;
      if (isElement && /^[uo]l$/.test(child.tagName)) this.#addList(child, styleOf(child, style), level + 1, list);
      else {
        const isItem = isElement && child.tagName === 'li';
        const blocks = isItem ? this.#inner(child.childNodes, styleOf(child, style)) : this.#inner([child], style);
        const own = (name: string): string | undefined => (isItem ? attribute(child, name) : undefined);
        const stated = Math.max(Number(own('data-aria-level')) || level, 1);
        if (isItem || blocks.length > 0)
          this.#parts.push({ tag: element.tagName, list: own('data-listid') ?? list, level: stated, number, blocks });
      }
    }
  }

  #addTable(table: Html.Element, style: Style): void {
    for (const caption of elementsIn(table, /^caption$/)) this.#parts.push(...this.#inner(caption.childNodes, style));
    const cellOf = (cell: Html.Element, row: Html.Element): Node => {
      const isHeading = cell.tagName === 'th';
      const span = (name: string): number =>
        Math.min(Math.max(Number.parseInt(attribute(cell, name) ?? '', 10) || 1, 1), 100);
      const blocks = this.#inner(cell.childNodes, { ...styleOf(cell, styleOf(row, style)), isHeading });
      const attrs = { colspan: span('colspan'), rowspan: span('rowspan') };
      return schema.node(isHeading ? 'header' : 'cell', attrs, filled(blocks));
    };
    const rows = elementsIn(table, /^t(head|body|foot)$/)
      .flatMap((section) => elementsIn(section, /^tr$/))
      .filter((row) => !isHidden(row))
      .map((row) =>
        schema.node(
          'row',
          null,
          elementsIn(row, /^t[dh]$/).map((cell) => cellOf(cell, row)),
        ),
      );
    if (rows.some((row) => row.childCount > 0)) this.#parts.push(schema.node('table', null, rows));
  }

  #addImage(image: Html.Element, style: Style): void {
    const [src = '', alt = ''] = [attribute(image, 'src')?.trim(), attribute(image, 'alt')];
    const marks = marksOf({ href: style.href });
    if (/^data:image\/[\w+.-]+;base64,/i.test(src)) {
      const upload = String(Math.random());
      this.#pasted.embedded.set(upload, src);
      this.#inline.push(schema.node('image', { upload, alt }, [], marks));
    } else if (src && isSafeAddress(src))
      this.#inline.push(schema.node('image', { source: imageTag(src, alt) }, [], marks));
    else this.#pasted.unreadable++;
  }

  /** Empty paragraphs, and line breaks at the ends of one, are only spacing and are left out. */
  #endParagraph(): void {
    const nodes = this.#inline;
    this.#inline = [];
    const isBlank = (node: Node | undefined): boolean => node?.type === schema.nodes.break || node?.text?.trim() === '';
    while (isBlank(nodes[0])) nodes.shift();
    while (isBlank(nodes.at(-1))) nodes.pop();
    const last = nodes.at(-1);
    if (!last) return;
    if (last.text) nodes.splice(-1, 1, schema.text(last.text.trimEnd(), last.marks));
    this.#parts.push(schema.node('paragraph', { tag: this.#tag }, Fragment.fromArray(nodes)));
  }
}

/** Slack, for one, ends a paragraph with a `<span>` that is displayed as a block. */
function isBlock(element: Html.Element): boolean {
  const { tagName: tag } = element;
  return TEXT_BLOCK_TAGS.has(tag) || BOX_TAGS.has(tag) || OTHER_BLOCKS.test(tag) || css(element, 'display') === 'block';
}

/** Whether an element is no part of the text: it is not shown, or it belongs to a review of the document. */
function isHidden(element: Html.Element): boolean {
  const isReview =
    REVIEW_MARKS.test(attribute(element, 'class') ?? '') || css(element, 'mso-element') === 'comment-list';
  return isReview || SKIPPED.test(element.tagName) || css(element, 'display') === 'none';
}

function headingOf(element: Html.Element): string | undefined {
  if (/^h[1-6]$/.test(element.tagName)) return element.tagName;
  const level = attribute(element, 'role') === 'heading' && attribute(element, 'aria-level');
  if (level && /^[1-6]$/.test(level)) return `h${level}`;
  return attribute(element, 'class') === 'MsoTitle' ? 'h1' : undefined;
}

function elementsIn(parent: Html.Element, tags: RegExp): Html.Element[] {
  return parent.childNodes.filter((it): it is Html.Element => 'tagName' in it && tags.test(it.tagName));
}

function textOf(node: Html.ChildNode): string {
  if (node.nodeName === 'br') return '\n';
  return 'value' in node ? node.value : 'tagName' in node ? node.childNodes.map(textOf).join('') : '';
}

/** Removes the bullet or number that Word writes out at the start of a list item, and returns its text. */
function takeMarker({ childNodes }: Html.Element): string {
  const commentAt = (text: string): number => childNodes.findIndex((it) => 'data' in it && it.data.includes(text));
  const [from, to] = [commentAt('supportLists'), commentAt('[endif]')];
  if (from >= 0 && to > from)
    return childNodes
      .splice(from, to - from)
      .map(textOf)
      .join('')
      .trim();
  for (const [at, child] of childNodes.entries()) {
    if (!('tagName' in child)) continue;
    const marker = css(child, 'mso-list') === 'ignore' ? childNodes.splice(at, 1).map(textOf)[0] : takeMarker(child);
    if (marker) return marker.trim();
  }
  return '';
}
