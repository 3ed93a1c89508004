import type { Mark, Node } from 'prosemirror-model';
import { type Dialect, padInlines } from '../../../shared/dialects/dialect.ts';
import type { JsonObject, JsonValue } from '../../../shared/json.ts';
import { isEqual } from '../../lib/json.ts';
import { attributeOf } from '../html/tags.ts';
import { linkMark, schema } from '../visual/schema.ts';
import { type Element, mark, type Vocabulary } from './vocabulary.ts';

/** The JSON of each block that was read. An edit makes a new node, so one that is found here is untouched. */
export const untouched = new WeakMap<Node, JsonObject>();

const TAGS: Record<string, string> = { code: 'pre', rule: 'hr', cell: 'td', header: 'th' };

/** Writes the blocks of a document as JSON. An element that the dialect lacks is written as the nearest that it has. */
export function writeBlocks(doc: Node, dialect: Dialect, vocabulary: Vocabulary): JsonObject[] {
  const { childrenKey, textKey } = dialect;
  const has = (tag: string): boolean => vocabulary.write({ tag }, undefined) !== undefined;
  const isWrapper = ({ attrs }: Mark): boolean => attrs.origin?.wraps || (attrs.tag === 'a' && has('a'));
  const withChildren = (node: JsonObject, children: JsonValue[]): JsonObject =>
    children.length === 0 && vocabulary.omitsEmptyChildren
      ? node
      : { ...node, [childrenKey]: vocabulary.isNormalized ? joinTexts(children as JsonObject[], textKey) : children };
  /** Blocks that were put in an item or a cell that can hold only text. They follow its list or table. */
  const displaced: JsonObject[] = [];
  const isDisplaced = ({ type }: Node): boolean => Boolean(vocabulary.isNormalized) && type === schema.nodes.keptBlock;
  const leaf = (text: string, marks: readonly Mark[]): JsonObject => ({
    ...vocabulary.writeLeaf(marks),
    [textKey]: text,
  });

  /** Gathers the nodes that share a wrapper, such as a link, in one node. */
  function inlines(nodes: readonly Node[]): JsonObject[] {
    const written: JsonObject[] = [];
    for (let at = 0; at < nodes.length; ) {
      const first = nodes[at] as Node;
      const wrapper = first.marks.find(isWrapper);
      if (!wrapper) {
        written.push(...inline(first));
        at++;
        continue;
      }
      const inner: Node[] = [];
      for (let node = nodes[at]; node && wrapper.isInSet(node.marks); node = nodes[++at])
        inner.push(node.mark(wrapper.removeFromSet(node.marks)));
      const { tag, open, origin } = wrapper.attrs;
      const shell = vocabulary.write({ tag, href: attributeOf(open, 'href') }, origin?.wraps) ?? origin?.wraps;
      written.push(withChildren(shell, inlines(inner)));
    }
    return written;
  }

  function inline(node: Node): JsonObject[] {
    const { source, origin } = node.attrs;
    const marks = node.marks.filter(({ type }) => type === schema.marks.element);
    if (node.isText) return [leaf(node.text ?? '', marks)];
    if (node.type === schema.nodes.keptInline) return [JSON.parse(source)];
    if (node.type === schema.nodes.break)
      return [(source !== '\n' && vocabulary.write({ tag: 'br' }, origin ?? undefined)) || leaf('\n', marks)];
    if (!source) return [];
    const [src = '', alt = ''] = [attributeOf(source, 'src'), attributeOf(source, 'alt')];
    const image = vocabulary.write({ tag: 'img', src, alt }, origin ?? undefined);
    return image ? [image] : marks.length > 0 ? [] : inlines([schema.text(alt || src || 'Image', [linkMark(src)])]);
  }

  function textBlock(node: Node, shell: JsonObject): JsonObject[] {
    const write = (nodes: readonly Node[]): JsonObject => {
      const children = inlines(nodes);
      const bareLeaf = leaf('', []);
      return withChildren(shell, vocabulary.padsInlines ? padInlines(children, { ...dialect, bareLeaf }) : children);
    };
    const at = vocabulary.hasBlockImages ? node.children.findIndex(({ type }) => type === schema.nodes.image) : -1;
    if (at < 0) return [write(node.children)];
    const [before, after] = [node.children.slice(0, at), node.type.create(node.attrs, node.children.slice(at + 1))];
    return [
      ...(before.length > 0 ? [write(before)] : []),
      ...inline(node.child(at)),
      ...(after.childCount > 0 ? textBlock(after, shell) : []),
    ];
  }

  function block(node: Node): JsonObject[] {
    const known = untouched.get(node);
    if (known) return [known];
    if (node.type === schema.nodes.keptBlock) return [JSON.parse(node.attrs.source)];
    const { open, origin, colspan, rowspan } = node.attrs;
    const tag: string = TAGS[node.type.name] ?? node.attrs.tag;
    const element: Element = { tag, start: Number(attributeOf(open, 'start') ?? 1), colspan, rowspan };
    const holdsText = vocabulary.holdsText?.test(tag);
    const shell = tag === 'div' ? origin?.node : vocabulary.write(element, originOf(node, tag));
    if (!shell && node.isTextblock)
      return block(
        schema.node(
          'paragraph',
          null,
          node.children.map((it) => it.mark([mark('code')])),
        ),
      );
    if (!shell) return node.children.flatMap(block);
    if (node.isLeaf) return [shell];
    if (node.isTextblock) return textBlock(node, shell);
    // A quote that holds text directly has one paragraph, and no other blocks.
    if (holdsText && tag === 'blockquote')
      return node.children.flatMap((it) =>
        it.isTextblock
          ? textBlock(it, vocabulary.write(element, originOf(it, tag) ?? origin?.node) ?? shell)
          : block(it),
      );
    if (holdsText && tag === 'li' && node.children.every(isDisplaced)) return flatten(node);
    const children = holdsText ? flatten(node) : node.children.flatMap(block);
    if (node.type === schema.nodes.list && children.length === 0) return [];
    return [withChildren(shell, vocabulary.normalize?.(children, element) ?? children)];
  }

  /** The JSON whose other properties a node keeps when it is written with this tag. */
  function originOf(node: Node, tag: string): JsonObject | undefined {
    const { origin } = node.attrs;
    if (origin && kindOf(origin.tag) === kindOf(tag)) return origin.node;
    if (!vocabulary.sharedProperties) return undefined;
    const text = tag === 'li' && vocabulary.holdsText?.test(tag) ? node.firstChild : node;
    return text?.isTextblock ? text.attrs.origin?.node : undefined;
  }

  /** The content of a cell or item that holds text directly, with line breaks between blocks. An item keeps its lists. */
  function flatten(parent: Node): JsonObject[] {
    const written: JsonObject[] = [];
    let followsText = false;
    parent.descendants((node) => {
      const isInnerList = node.type === schema.nodes.list && parent.type === schema.nodes.item;
      if (isDisplaced(node)) {
        displaced.push(...block(node));
        return false;
      }
      if (isInnerList || node.isLeaf) written.push(...block(node));
      else if (node.isTextblock)
        written.push(...inlines([...(followsText ? [schema.node('break')] : []), ...node.children]));
      else return true;
      followsText = node.isTextblock;
      return false;
    });
    return written;
  }

  const holdsItemText = vocabulary.holdsText?.test('li') ?? false;
  return splitAround(doc, (it) => holdsItemText && isDisplaced(it)).flatMap((node) => [
    ...block(node),
    ...displaced.splice(0),
  ]);
}

/** The blocks of a document, with each edited list or quote cut in two around the blocks that it cannot hold. */
export function splitAround(doc: Node, isForeign: (node: Node) => boolean): Node[] {
  const contentOf = (child: Node): readonly Node[] => (child.type === schema.nodes.item ? child.children : [child]);
  const isOut = (child: Node): boolean => contentOf(child).every(isForeign);
  return doc.children.flatMap((parent) => {
    if (!/^(list|quote)$/.test(parent.type.name) || untouched.has(parent) || !parent.children.some(isOut))
      return [parent];
    const blocks: Node[] = [];
    for (const child of parent.children) {
      const last = blocks.at(-1);
      if (isOut(child)) blocks.push(...contentOf(child));
      else if (last?.type === parent.type) blocks[blocks.length - 1] = last.copy(last.content.addToEnd(child));
      else blocks.push(parent.type.create(parent.attrs, child));
    }
    return blocks;
  });
}

/** Joins neighbouring texts that differ in nothing else. */
function joinTexts(nodes: JsonObject[], textKey: string): JsonObject[] {
  const joined: JsonObject[] = [];
  for (const node of nodes) {
    const [last, text] = [joined.at(-1), node[textKey]];
    if (typeof text === 'string' && typeof last?.[textKey] === 'string' && isEqual({ ...last, [textKey]: text }, node))
      joined[joined.length - 1] = { ...node, [textKey]: last[textKey] + text };
    else joined.push(node);
  }
  return joined;
}

/** All headings are of one kind, and so are all lists. A node keeps its other properties within its kind. */
function kindOf(tag: string): string {
  return tag.replace(/^h\d$/, 'heading').replace(/^[uo]l$/, 'list');
}
