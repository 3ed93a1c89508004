import { type Attrs, type DOMOutputSpec, Schema, type TagParseRule } from 'prosemirror-model';
import { drawnAs, TEXT_BLOCK_TAGS } from '../html-tags.ts';

/**
 * Each element keeps its tags as they were written, in `open` and `close`, and the white space around it. They are
 * never drawn, only written back. An element that the editor made has none.
 */
function element(tag: string): Record<string, { default: unknown }> {
  const none = { default: null };
  return { tag: { default: tag }, open: none, close: none, before: { default: '' }, end: { default: '' } };
}

/** What was drawn, by a mark that no other page can guess, so that cutting and pasting keeps the written tags. */
const drawn = new Map<string, { type: string; attrs: Attrs }>();
const marks = new WeakMap<Attrs, string>();

function stamp(type: string, attrs: Attrs): Record<string, string> {
  const id = marks.get(attrs) ?? crypto.getRandomValues(new Uint32Array(2)).join('-');
  marks.set(attrs, id);
  drawn.set(id, { type, attrs });
  return { 'data-kept': id };
}

function pasted(type: string, tags: string[] = []): TagParseRule[] {
  const own = (dom: HTMLElement): Attrs | false => {
    const known = drawn.get(dom.dataset.kept ?? '');
    return known?.type === type && known.attrs;
  };
  return [{ tag: '[data-kept]', priority: 60, getAttrs: own }, ...tags.map((tag) => ({ tag, attrs: { tag } }))];
}

function container(type: string): (node: { attrs: Attrs }) => DOMOutputSpec {
  return ({ attrs }) => [drawnAs(attrs.tag) || 'div', stamp(type, attrs), 0];
}

function kept(type: string, tag: string): (node: { attrs: Attrs }) => DOMOutputSpec {
  return ({ attrs }) => [tag, { ...stamp(type, attrs), class: 'kept', title: attrs.source.slice(0, 300) }, attrs.label];
}

export function escapeText(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;').replaceAll('\u00a0', '&nbsp;');
}

export function hrefAttribute(href: string): string {
  return `href="${escapeText(href).replaceAll('"', '&quot;')}"`;
}

function pastedLink(dom: HTMLElement): Attrs | false {
  const href = dom.getAttribute('href') ?? '';
  return /^(https?:|mailto:|tel:|[/#])/i.test(href) && { tag: 'a', open: `<a ${hrefAttribute(href)}>`, close: '</a>' };
}

const OPAQUE = { source: {}, label: {}, before: { default: '' } };

export const schema = new Schema({
  nodes: {
    doc: { content: 'block+', attrs: { end: { default: '' } } },
    /** With an empty `tag`, it is text that stands in no element of its own. */
    paragraph: {
      group: 'block',
      content: 'inline*',
      attrs: element('p'),
      toDOM: container('paragraph'),
      parseDOM: pasted('paragraph', [...TEXT_BLOCK_TAGS]),
    },
    list: {
      group: 'block',
      content: 'item+',
      attrs: element('ul'),
      toDOM: container('list'),
      parseDOM: pasted('list', ['ul', 'ol']),
    },
    item: {
      content: 'block+',
      defining: true,
      attrs: element('li'),
      toDOM: container('item'),
      parseDOM: pasted('item', ['li']),
    },
    /** Any other container. Deleting at its edge does not dissolve it. */
    box: {
      group: 'block',
      content: 'block+',
      isolating: true,
      attrs: element('blockquote'),
      toDOM: container('box'),
      parseDOM: pasted('box', ['blockquote']),
    },
    /** What the editor does not understand is one piece, which can be moved or deleted but not changed. */
    keptBlock: {
      group: 'block',
      atom: true,
      attrs: OPAQUE,
      toDOM: kept('keptBlock', 'div'),
      parseDOM: pasted('keptBlock'),
    },
    text: { group: 'inline' },
    keptInline: {
      group: 'inline',
      inline: true,
      atom: true,
      attrs: OPAQUE,
      toDOM: kept('keptInline', 'span'),
      parseDOM: pasted('keptInline'),
    },
    break: {
      group: 'inline',
      inline: true,
      attrs: { source: { default: '<br>' } },
      toDOM: () => ['br'],
      parseDOM: [{ tag: 'br' }],
    },
  },
  marks: {
    /** One type for all inline elements, so that they keep the order in which they were nested. */
    element: {
      excludes: '',
      attrs: element('strong'),
      toDOM: ({ attrs }) => [
        attrs.tag === 'a' ? 'span' : attrs.tag,
        { ...stamp('element', attrs), ...(attrs.tag === 'a' && { class: 'link', title: attrs.open }) },
        0,
      ],
      parseDOM: [
        ...pasted('element', ['strong', 'b', 'em', 'i', 'code', 'sub', 'sup']),
        { tag: 'a', getAttrs: pastedLink },
      ],
    },
  },
});
