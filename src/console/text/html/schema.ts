import { type Attrs, type DOMOutputSpec, Schema, type TagParseRule } from 'prosemirror-model';
import { renderedTag, TEXT_BLOCK_TAGS } from '../html-tags.ts';

/**
 * The attributes of an element node. `open` and `close` hold its tags exactly as written, and `before` and `end` the
 * white space before it and before its closing tag. They are only written back, never rendered. Elements created in the
 * editor have null tags.
 */
function element(tag: string): Record<string, { default: unknown }> {
  const none = { default: null };
  return { tag: { default: tag }, open: none, close: none, before: { default: '' }, end: { default: '' } };
}

/**
 * The attributes of each rendered node, by a random id that is put in its `data-kept`. Pasting looks them up, so cut
 * and paste keeps the original tags, and HTML from another page cannot supply any.
 */
const renderedNodes = new Map<string, { type: string; attrs: Attrs }>();
const ids = new WeakMap<Attrs, string>();

function idAttribute(type: string, attrs: Attrs): Record<string, string> {
  const id = ids.get(attrs) ?? crypto.getRandomValues(new Uint32Array(2)).join('-');
  ids.set(attrs, id);
  renderedNodes.set(id, { type, attrs });
  return { 'data-kept': id };
}

/** Parse rules for pasting: nodes copied from this editor, then plain elements with one of `tags`. */
function pasteRules(type: string, tags: string[] = []): TagParseRule[] {
  const own = (dom: HTMLElement): Attrs | false => {
    const known = renderedNodes.get(dom.dataset.kept ?? '');
    return known?.type === type && known.attrs;
  };
  return [{ tag: '[data-kept]', priority: 60, getAttrs: own }, ...tags.map((tag) => ({ tag, attrs: { tag } }))];
}

function container(type: string): (node: { attrs: Attrs }) => DOMOutputSpec {
  return ({ attrs }) => [renderedTag(attrs.tag) || 'div', idAttribute(type, attrs), 0];
}

function kept(type: string, tag: string): (node: { attrs: Attrs }) => DOMOutputSpec {
  return ({ attrs }) => [
    tag,
    { ...idAttribute(type, attrs), class: 'kept', title: attrs.source.slice(0, 300) },
    attrs.label,
  ];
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
      parseDOM: pasteRules('paragraph', [...TEXT_BLOCK_TAGS]),
    },
    list: {
      group: 'block',
      content: 'item+',
      attrs: element('ul'),
      toDOM: container('list'),
      parseDOM: pasteRules('list', ['ul', 'ol']),
    },
    item: {
      content: 'block+',
      defining: true,
      attrs: element('li'),
      toDOM: container('item'),
      parseDOM: pasteRules('item', ['li']),
    },
    /** Any other container. Deleting at its edge does not merge it with its neighbour. */
    box: {
      group: 'block',
      content: 'block+',
      isolating: true,
      attrs: element('blockquote'),
      toDOM: container('box'),
      parseDOM: pasteRules('box', ['blockquote']),
    },
    /** Markup that the editor does not support. It can be moved or deleted as a whole, but not changed. */
    keptBlock: {
      group: 'block',
      atom: true,
      attrs: OPAQUE,
      toDOM: kept('keptBlock', 'div'),
      parseDOM: pasteRules('keptBlock'),
    },
    text: { group: 'inline' },
    keptInline: {
      group: 'inline',
      inline: true,
      atom: true,
      attrs: OPAQUE,
      toDOM: kept('keptInline', 'span'),
      parseDOM: pasteRules('keptInline'),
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
        { ...idAttribute('element', attrs), ...(attrs.tag === 'a' && { class: 'link', title: attrs.open }) },
        0,
      ],
      parseDOM: [
        ...pasteRules('element', ['strong', 'b', 'em', 'i', 'code', 'sub', 'sup']),
        { tag: 'a', getAttrs: pastedLink },
      ],
    },
  },
});
