/** The document of the visual editor. Each format reads its values into it, and writes them back from it. */
import { type AttributeSpec, type DOMOutputSpec, type Mark, type Node, type NodeSpec, Schema } from 'prosemirror-model';
import { renderedTag } from '../html/elements.ts';
import { attributeOf, startTag } from '../html/tags.ts';

const EMPTY = { default: '' };
const NONE = { default: null };

/**
 * What surrounds a block in its source: `before` is the white space before it, and `lead` and `trail` are the block
 * comments around it, such as WordPress writes. `origin` is for a format's own notes.
 */
const BLOCK = { before: EMPTY, lead: EMPTY, trail: EMPTY, origin: NONE };

/**
 * `open` and `close` hold an element's tags exactly as written, and are null for one that was made in the editor.
 * `start` and `end` are the white space just inside them. All are only written back, never rendered.
 */
function element(tag: string): Record<string, AttributeSpec> {
  return { ...BLOCK, tag: { default: tag }, open: NONE, close: NONE, start: EMPTY, end: EMPTY };
}

function container({ attrs }: Node): DOMOutputSpec {
  return [renderedTag(attrs.tag) || 'div', 0];
}

function list({ attrs }: Node): DOMOutputSpec {
  return [attrs.tag, { start: attributeOf(attrs.open, 'start') }, 0];
}

function cell(tag: string, tableRole: string): NodeSpec {
  return {
    content: 'block+',
    isolating: true,
    tableRole,
    attrs: { ...element(tag), colspan: { default: 1 }, rowspan: { default: 1 }, colwidth: NONE },
    toDOM: ({ attrs: { colspan, rowspan } }) => [tag, { colspan, rowspan }, 0],
  };
}

function kept(tag: string): NodeSpec {
  return {
    atom: true,
    attrs: { ...BLOCK, source: {}, label: {} },
    toDOM: ({ attrs }) => [tag, { class: 'kept', title: attrs.source.slice(0, 300) }, attrs.label],
  };
}

export const schema = new Schema({
  nodes: {
    doc: { content: 'block+', attrs: { end: EMPTY, origin: NONE } },
    /** A paragraph or a heading. With an empty `tag`, it is text that stands in no element of its own. */
    paragraph: { group: 'block', content: 'inline*', attrs: element('p'), toDOM: container, parseDOM: [{ tag: 'p' }] },
    code: {
      group: 'block',
      content: 'text*',
      marks: '',
      code: true,
      defining: true,
      attrs: element('pre'),
      toDOM: () => ['pre', ['code', 0]],
    },
    list: { group: 'block', content: 'item+', attrs: element('ul'), toDOM: list },
    item: { content: 'block+', defining: true, attrs: element('li'), toDOM: container },
    quote: { group: 'block', content: 'block+', defining: true, attrs: element('blockquote'), toDOM: container },
    /** Any other container. Deleting at its edge does not merge it with its neighbour. */
    box: { group: 'block', content: 'block+', isolating: true, attrs: element('div'), toDOM: container },
    table: {
      group: 'block',
      content: 'row+',
      isolating: true,
      tableRole: 'table',
      attrs: element('table'),
      toDOM: () => ['div', { class: 'table-scroll' }, ['table', ['tbody', 0]]],
    },
    /** `section` has the attributes of the `thead`, `tbody` or `tfoot` that the row is in, and its `index`. */
    row: {
      content: '(cell | header)*',
      tableRole: 'row',
      attrs: { ...element('tr'), section: NONE },
      toDOM: container,
    },
    cell: cell('td', 'cell'),
    header: cell('th', 'header_cell'),
    rule: { group: 'block', attrs: { ...BLOCK, source: { default: '<hr>' } }, toDOM: () => ['hr'] },
    /** Markup that the editor does not support. It can be moved or deleted as a whole, but not changed. */
    keptBlock: { ...kept('div'), group: 'block' },
    text: { group: 'inline' },
    keptInline: { ...kept('span'), group: 'inline', inline: true },
    /** `source` is the `<img>` tag. While its file is on the way it has none, but an `upload` id and its `alt`. */
    image: {
      group: 'inline',
      inline: true,
      draggable: true,
      attrs: { source: EMPTY, upload: NONE, alt: EMPTY, origin: NONE },
      toDOM: ({ attrs }) => ['span', attributeOf(attrs.source, 'alt') ?? ''],
    },
    break: {
      group: 'inline',
      inline: true,
      attrs: { source: { default: '<br>' }, origin: NONE },
      leafText: () => '\n',
      toDOM: () => ['br'],
      parseDOM: [{ tag: 'br' }],
    },
  },
  marks: {
    /** One type for all inline elements, so that they keep the order in which they were nested. */
    element: {
      excludes: '',
      attrs: { tag: { default: 'strong' }, open: NONE, close: NONE, origin: NONE },
      toDOM: ({ attrs }) =>
        attrs.tag === 'a' ? ['span', { class: 'link', title: attributeOf(attrs.open, 'href') }, 0] : [attrs.tag, 0],
    },
    /** On a character that its source spells differently: an entity, an escape, or a space that is a line end there. */
    spelling: { inclusive: false, attrs: { source: {}, shown: { default: ' ' } }, toDOM: () => ['span', 0] },
  },
});

export function linkMark(href: string, title?: string): Mark {
  return schema.mark('element', { tag: 'a', open: startTag('a', { href, title }), close: '</a>' });
}

export function imageTag(src: string, alt: string, title?: string): string {
  return startTag('img', { src, alt, title });
}

/** The blocks of a container, which must have at least one. */
export function filled(blocks: readonly Node[]): readonly Node[] {
  return blocks.length > 0 ? blocks : [schema.node('paragraph')];
}

/** Calls `open` and `close` where marks begin and end, properly nested, and joins what they and `write` return. */
export function writeMarked(
  nodes: readonly Node[],
  { open, close, write }: { open(mark: Mark): string; close(mark: Mark): string; write(node: Node): string },
): string {
  let text = '';
  let active: readonly Mark[] = [];
  // A mark that was read and one that was added beside it are one element if they are written alike.
  const written = (mark: Mark | undefined): string | undefined => mark && open(mark) + close(mark);
  const moveTo = (marks: readonly Mark[]): void => {
    let shared = 0;
    while (active[shared] && written(active[shared]) === written(marks[shared])) shared++;
    for (const mark of active.slice(shared).reverse()) text += close(mark);
    for (const mark of marks.slice(shared)) text += open(mark);
    active = marks;
  };
  for (const node of nodes) {
    moveTo(node.marks.filter(({ type }) => type === schema.marks.element));
    text += write(node);
  }
  moveTo([]);
  return text;
}

/** A text with the spelling that it had in its source. All other characters go through `encode`. */
export function spelledText({ text = '', marks }: Node, encode: (text: string) => string): string {
  const spelling = schema.marks.spelling.isInSet(marks)?.attrs;
  if (!spelling) return encode(text);
  // Two line ends in a row would be a blank line.
  const once = spelling.shown === ' ' ? text.replace(/ {2,}/g, ' ') : text;
  return once.split(spelling.shown).map(encode).join(spelling.source);
}
