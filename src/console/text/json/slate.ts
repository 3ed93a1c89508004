import { padInlines, typeOf } from '../../../shared/dialects/dialect.ts';
import { slate as dialect } from '../../../shared/dialects/slate.ts';
import { type JsonObject, type JsonValue, own } from '../../../shared/json.ts';
import { withValue } from '../../lib/json.ts';
import { type Conventions, childrenOf, conventionsOf, holdsText, tagOf } from './slate-names.ts';
import { keyFor, mark, type Vocabulary } from './vocabulary.ts';

const MARKS: Record<string, string> = {
  bold: 'strong',
  italic: 'em',
  underline: 'u',
  strikethrough: 's',
  code: 'code',
  subscript: 'sub',
  superscript: 'sup',
};
/** The `type` of the item that only the tree has, around a list that stands directly in another. */
const HOLDER = '@item';

export function slate(document: JsonValue): Vocabulary {
  const conventions = conventionsOf(document);
  const { names, itemText, hasTypedLeaves, textHolders } = conventions;
  const bareLeaf = { ...(hasTypedLeaves && { type: 'text' }), text: '' };
  const pad = (children: JsonObject[]): JsonObject[] => padInlines(children, { ...dialect, bareLeaf }) as JsonObject[];
  const tagIn = (node: JsonObject): string | undefined =>
    node.type === HOLDER ? 'li' : node.children && typeOf(node) === itemText ? 'p' : tagOf(node);
  return {
    name: 'Slate',
    tree: {
      from: (nodes) => nodes.map(withHolders),
      toBlocks: (nodes) => withUniqueIds(nodes.flatMap((node) => arrange(node, conventions, pad))),
    },
    holdsText: new RegExp(`^(${textHolders.join('|')})$`),
    padsInlines: true,
    sharedProperties: true,
    isNormalized: true,
    read(node) {
      const tag = tagIn(node);
      const { url, href = '', colSpan = 1, rowSpan = 1 } = node;
      return tag ? { tag, href: String(url ?? href), colspan: Number(colSpan), rowspan: Number(rowSpan) } : undefined;
    },
    write({ tag, href = '', colspan = 1, rowspan = 1 }, origin) {
      const name = own(names, tag);
      if (name === undefined) return undefined;
      if (origin && tag === 'a' && href !== (origin.url ?? origin.href ?? ''))
        return { ...origin, ['href' in origin ? 'href' : 'url']: href, ...(origin.linkType && { linkType: 'custom' }) };
      const spans = {
        ...(colspan !== (origin?.colSpan ?? 1) && { colSpan: colspan }),
        ...(rowspan !== (origin?.rowSpan ?? 1) && { rowSpan: rowspan }),
      };
      if (origin && tagIn({ ...origin, children: [] }) === tag) return { ...origin, ...spans };
      return {
        ...withType(origin?.type === 'heading' ? withValue(origin, ['level'], undefined) : (origin ?? {}), name),
        ...spans,
        ...(tag === 'a' && { url: href }),
        ...(name === 'heading' && { level: Number(tag[1]) }),
        ...(name === 'list' && { format: tag === 'ol' ? 'ordered' : 'unordered' }),
      };
    },
    readMarks({ text: _text, type: _type, ...others }) {
      const known = Object.entries(MARKS).filter(([name]) => others[name] === true);
      for (const [name] of known) delete others[name];
      return [...(Object.keys(others).length > 0 ? [mark('span', others)] : []), ...known.map(([, tag]) => mark(tag))];
    },
    writeLeaf: (marks) =>
      Object.assign(
        { ...bareLeaf },
        ...marks.map(({ attrs }) => attrs.origin),
        ...marks.flatMap(({ attrs }) => keyFor(MARKS, attrs.tag) ?? []).map((name) => ({ [name]: true })),
      ),
    normalize: (children, { tag }) => (textHolders.includes(tag) && !children.some(isList) ? pad(children) : children),
  };
}

function isList(node: JsonObject): boolean {
  return /^[uo]l$/.test(tagOf(node) ?? '');
}

function hasText(node: JsonObject): boolean {
  return Boolean(node.text) || childrenOf(node).some(hasText);
}

function withType(node: JsonObject, type: string): JsonObject {
  return withValue(node, ['type'], type || undefined);
}

function withHolders(node: JsonObject): JsonObject {
  if (!Array.isArray(node.children)) return node;
  const children = childrenOf(node).map(withHolders);
  const held = (child: JsonObject): JsonObject => (isList(child) ? { type: HOLDER, children: [child] } : child);
  return { ...node, children: isList(node) ? children.map(held) : children };
}

/** Names the text of items, and places inner lists, as the document's conventions ask. */
function arrange(
  node: JsonObject,
  conventions: Conventions,
  pad: (inline: JsonObject[]) => JsonObject[],
  isInItem = false,
): JsonObject[] {
  if (!Array.isArray(node.children)) return [node];
  if (/^code[-_]block$/.test(typeOf(node)) && !holdsText(node))
    return [{ ...node, children: codeLines(node, typeOf(node).replace('block', 'line')) }];
  const { names, itemText, wrapsInnerLists } = conventions;
  const isItem = node.type === HOLDER || tagOf(node) === 'li';
  const children = childrenOf(node).flatMap((child) => arrange(child, conventions, pad, isItem));
  const isText = itemText !== undefined && (typeOf(node) === itemText || (isInItem && tagOf(node) === 'p'));
  if (isText) return [withType({ ...node, children }, isInItem ? itemText : (names.p ?? ''))];
  if (!isItem) return [{ ...node, children }];
  const item = (content: JsonObject[]): JsonObject => ({ ...node, type: names.li, children: content });
  if (children.every(isList)) return node.type === HOLDER ? children : [item(children)];
  if (itemText !== undefined || !children.some(isList)) return [item(children)];
  // An element holds either text or blocks, so an item's text and its inner lists are parted.
  const parts: JsonObject[][] = [];
  for (const child of children) {
    if (isList(child) || parts.at(-1)?.some(isList) !== false) parts.push([child]);
    else parts.at(-1)?.push(child);
  }
  return parts.flatMap((part) => (!part.some(isList) ? [item(pad(part))] : wrapsInnerLists ? [item(part)] : part));
}

/** A block of code holds only lines, so each paragraph, heading or item that was put in it becomes one. */
function codeLines(parent: JsonObject, type: string): JsonObject[] {
  return childrenOf(parent).flatMap((node): JsonObject[] => {
    if (!holdsText(node)) return codeLines(node, type);
    return [tagOf(node) || node.type === 'lic' ? withType(node, type) : node];
  });
}

/** Removes the `id` from the second half of an element that was split. Plate gives it a new one. */
function withUniqueIds(nodes: JsonObject[], seen = new Set<JsonValue>()): JsonObject[] {
  // The `id` of a mention or an image may be that of what it refers to. Those are inline, or have no text.
  const areBlocks = !nodes.some(({ text }) => typeof text === 'string');
  const textTypes = new Set(areBlocks ? nodes.filter(hasText).map(typeOf) : []);
  return nodes.map((node) => {
    const id = tagOf(node) || node.type === 'lic' || textTypes.has(typeOf(node)) ? node.id : undefined;
    const own = id !== undefined && seen.has(id) ? withValue(node, ['id'], undefined) : node;
    if (id !== undefined) seen.add(id);
    return Array.isArray(node.children) ? { ...own, children: withUniqueIds(childrenOf(node), seen) } : own;
  });
}
