import type { Mark, Node } from 'prosemirror-model';
import { TableMap } from 'prosemirror-tables';
import { type Dialect, listAt, typeOf } from '../../../shared/dialects/dialect.ts';
import { isObject, type JsonObject, type JsonValue } from '../../../shared/json.ts';
import { isEqual, objectAt } from '../../lib/json.ts';
import { humanize } from '../../lib/wording.ts';
import { startTag } from '../html/tags.ts';
import { filled, imageTag, schema } from '../visual/schema.ts';
import type { Vocabulary } from './vocabulary.ts';
import { untouched } from './write.ts';

const CONTAINERS: Record<string, string> = {
  ul: 'list',
  ol: 'list',
  li: 'item',
  blockquote: 'quote',
  table: 'table',
  tr: 'row',
  td: 'cell',
  th: 'header',
};

/**
 * Reads the blocks of a rich-text JSON document. Each node's JSON, without its children, is kept as its `origin`.
 * Throws if there is text that the visual editor could not show or could not write back.
 */
export function readBlocks(
  blocks: JsonObject[],
  { childrenKey, textKey }: Dialect,
  vocabulary: Vocabulary,
): readonly Node[] {
  const childrenOf = (node: JsonValue): JsonObject[] =>
    listAt(node, childrenKey).map((child) => (isObject(child) ? child : refuse()));
  const originOf = ({ [childrenKey]: _, ...rest }: JsonObject): JsonObject => rest;
  const isLeaf = (node: JsonObject): boolean => typeof node[textKey] === 'string' && !Array.isArray(node[childrenKey]);
  const hasText = (node: JsonObject): boolean => (isLeaf(node) ? node[textKey] !== '' : childrenOf(node).some(hasText));
  const kept = (node: JsonObject): JsonObject => ({
    source: JSON.stringify(node),
    label: humanize(typeOf(node) || Object.keys(objectAt(node, 'insert'))[0] || 'Other'),
  });

  function inline(node: JsonObject, outer: Mark[]): Node[] {
    if (isLeaf(node) && /^(|text|extended-text|span)$/.test(typeOf(node))) {
      const own = vocabulary.readMarks(node);
      const written = { ...vocabulary.writeLeaf(own), [textKey]: node[textKey] };
      if (!Object.entries(node).every(([key, value]) => isEqual(value, written[key] ?? []))) refuse();
      const marks = [...outer, ...own];
      return String(node[textKey])
        .split(/(\n)/)
        .flatMap((part) =>
          part === '\n' ? schema.node('break', { source: part }, [], marks) : part ? schema.text(part, marks) : [],
        );
    }
    const { tag, href, src = '', alt = '' } = vocabulary.read(node) ?? {};
    const origin = originOf(node);
    if (tag === 'br') return [schema.node('break', { origin }, [], outer)];
    if (tag === 'img') return [schema.node('image', { source: imageTag(src, alt), origin }, [], outer)];
    if (isLeaf(node) || !hasText(node)) return [schema.node('keptInline', kept(node), [], outer)];
    // An unknown element around text, such as a link to an entry, is a wrapper like any other.
    const wrapper = schema.mark('element', {
      tag: tag ?? 'span',
      open: tag === 'a' ? startTag(tag, { href }) : null,
      origin: { wraps: origin },
    });
    return childrenOf(node).flatMap((child) => inline(child, [...outer, wrapper]));
  }

  function paragraph(children: JsonObject[], attrs: object): Node {
    return schema.node(
      'paragraph',
      attrs,
      children.flatMap((child) => inline(child, [])),
    );
  }

  function block(node: JsonObject): Node {
    const read = convert(node);
    untouched.set(read, node);
    return read;
  }

  function convert(node: JsonObject): Node {
    const { tag = '', start = 1, colspan = 1, rowspan = 1 } = vocabulary.read(node) ?? {};
    const [origin, children] = [originOf(node), childrenOf(node)];
    if (isLeaf(node)) refuse();
    if (/^(p|h[1-6])$/.test(tag)) return paragraph(children, { tag, origin: { tag, node: origin } });
    if (tag === 'img') return paragraph([node], {});
    const attrs = {
      tag,
      origin: { tag, node: origin },
      open: tag === 'ol' ? startTag(tag, { start: String(start) }) : null,
      colspan,
      rowspan,
    };
    if (tag === 'hr') return schema.node('rule', attrs);
    if (tag === 'pre')
      return schema.node(
        'code',
        attrs,
        children.flatMap((it) => (it[textKey] ? schema.text(String(it[textKey])) : [])),
      );
    if (!tag && !hasText(node)) return schema.node('keptBlock', kept(node));
    const isBlock = (child: JsonObject): boolean =>
      !isLeaf(child) && !/^(a|br)$/.test(vocabulary.read(child)?.tag ?? '');
    const holdsText = tag
      ? vocabulary.holdsText?.test(tag) && !children.some((it) => /^[uo]l$/.test(vocabulary.read(it)?.tag ?? ''))
      : !children.every(isBlock);
    if (holdsText && !tag) return paragraph(children, { tag: 'div', origin: { tag: 'div', node: origin } });
    // The text of an item or a quote takes the properties with it when it leaves.
    const inherits = vocabulary.sharedProperties && /^(li|blockquote)$/.test(tag);
    const content = holdsText ? [paragraph(children, inherits ? { origin: attrs.origin } : {})] : children.map(block);
    const container = schema.node(CONTAINERS[tag] ?? 'box', { ...attrs, tag: tag || 'div' }, filled(content));
    return tag === 'table' && TableMap.get(container).problems ? refuse() : container;
  }

  return filled(blocks.map(block));
}

export function refuse(): never {
  throw new RangeError('The visual editor cannot show this document');
}
