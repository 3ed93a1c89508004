import { listAt } from '../../../shared/dialects/dialect.ts';
import { type JsonObject, type JsonValue, own } from '../../../shared/json.ts';
import { objectAt } from '../../lib/json.ts';
import { attributeOf, startTag } from '../html/tags.ts';
import { schema } from '../visual/schema.ts';
import { keyFor, mark, type Vocabulary } from './vocabulary.ts';

const MARKS: Record<string, string> = {
  strong: 'strong',
  em: 'em',
  underline: 'u',
  'strike-through': 's',
  code: 'code',
};
/** The `_type` of the containers that only the tree has. */
const GROUP = '@group';
const MAX_LEVEL = 20;

/** The stored block that each block of a tree was made from. */
const stored = new WeakMap<JsonObject, JsonObject>();

/** Portable Text is flat: a block states its list and level, and its spans name their links by key. */
export const portableText = (): Vocabulary => ({
  name: 'Portable Text',
  tree: { from: nest, toBlocks: (blocks) => withKeys(flatten(blocks, {}), 'b') },
  read({ _type, tag, style }) {
    if (_type === GROUP) return { tag: String(tag) };
    return _type === 'block' ? { tag: /^h[1-6]$/.test(String(style)) ? String(style) : 'p' } : undefined;
  },
  write({ tag }, origin) {
    if (/^([uo]l|li|blockquote)$/.test(tag)) return { _type: GROUP, tag };
    if (tag === 'p') return { _type: 'block', style: 'normal', ...origin };
    return /^h\d$/.test(tag) ? { _type: 'block', ...origin, style: tag } : undefined;
  },
  readMarks: (leaf) =>
    listAt(leaf, 'marks').map((origin) => {
      const { _type, href } = objectAt(origin);
      if (_type !== 'link' || typeof href !== 'string') return mark(own(MARKS, String(origin)) ?? 'span', origin);
      return schema.mark('element', { tag: 'a', origin, open: startTag('a', { href }) });
    }),
  writeLeaf: (marks) => ({
    _type: 'span',
    marks: marks.flatMap(({ attrs: { tag, open, origin } }) =>
      tag === 'a'
        ? { _type: 'link', ...origin, href: attributeOf(open, 'href') }
        : (origin ?? keyFor(MARKS, tag) ?? []),
    ),
  }),
});

function group(tag: string, ...children: JsonObject[]): JsonObject {
  return { _type: GROUP, tag, children };
}

/** Puts blocks in lists and quotes, and each link's definition in the spans that name it. */
function nest(document: JsonValue): JsonObject[] {
  const top: JsonObject[] = [];
  for (const block of [document].flat().map((it) => objectAt(it))) {
    if (block._type !== 'block') {
      top.push(block);
      continue;
    }
    const { listItem, level = 1, markDefs: _, ...rest } = block;
    const defined = (key: JsonValue): JsonValue =>
      listAt(block, 'markDefs').find((it) => objectAt(it)._key === key) ?? key;
    const children = listAt(block, 'children').map((child) => {
      const { _key, ...span } = objectAt(child);
      return span._type === 'span' ? { ...span, marks: listAt(span, 'marks').map(defined) } : child;
    });
    const isQuote = block.style === 'blockquote';
    const node = { ...rest, ...(isQuote && { style: 'normal' }), children };
    stored.set(node, block);
    const wrapped = isQuote ? group('blockquote', node) : node;
    const tag = listItem === 'number' ? 'ol' : 'ul';
    let siblings = top;
    for (let depth = 1; listItem && depth < Math.min(Number(level), MAX_LEVEL); depth++) {
      // A level that was skipped gets an item with no text of its own.
      if (!/^[uo]l$/.test(String(siblings.at(-1)?.tag))) siblings.push(group(tag, group('li')));
      siblings = listAt(listAt(siblings.at(-1), 'children').at(-1), 'children') as JsonObject[];
    }
    if (!listItem) top.push(wrapped);
    else if (siblings.at(-1)?.tag === tag) listAt(siblings.at(-1), 'children').push(group('li', wrapped));
    else siblings.push(group(tag, group('li', wrapped)));
  }
  return top;
}

function flatten(nodes: JsonValue[], place: { listItem?: string; level?: number; style?: string }): JsonObject[] {
  return nodes
    .map((it) => objectAt(it))
    .flatMap((node): JsonObject[] => {
      const { _type, tag } = node;
      const children = listAt(node, 'children');
      if (_type === GROUP) {
        const list = { listItem: tag === 'ol' ? 'number' : 'bullet', level: (place.level ?? 0) + 1 };
        return flatten(children, { ...place, ...(tag === 'blockquote' ? { style: tag } : tag !== 'li' && list) });
      }
      if (_type !== 'block') return [node];
      const old = stored.get(node);
      const placed: JsonObject = { ...node, ...place };
      const level = old?.listItem ? (old.level ?? 1) : undefined;
      if (old && old.listItem === place.listItem && level === place.level && old.style === placed.style) return [old];
      const inline = children.length > 0 ? children : [{ _type: 'span', text: '', marks: [] }];
      return [{ ...placed, ...withDefinitions(inline) }];
    });
}

/** Moves the links out of a block's spans, into its `markDefs`. */
function withDefinitions(inline: JsonValue[]): JsonObject {
  const written = inline
    .flatMap((child) => listAt(child, 'marks'))
    .flatMap((it) => (typeof it === 'string' ? [] : JSON.stringify(it)));
  const distinct = [...new Set(written)];
  const markDefs = withKeys(
    distinct.map((it) => JSON.parse(it)),
    'm',
  );
  const keyOf = (it: JsonValue): JsonValue => markDefs[distinct.indexOf(JSON.stringify(it))]?._key ?? it;
  const children = inline
    .map((it) => objectAt(it))
    .map((it) => (it._type === 'span' ? { ...it, marks: listAt(it, 'marks').map(keyOf) } : it));
  return { markDefs, children: withKeys(children, 's') };
}

/** Gives a free `_key` to each new item, and to the second half of one that was split. */
function withKeys(items: JsonObject[], prefix: string): JsonObject[] {
  const taken = new Set(items.map(({ _key }) => _key));
  const seen = new Set<JsonValue | undefined>([undefined]);
  let count = 0;
  return items.map((item) => {
    const isOwn = !seen.has(item._key);
    seen.add(item._key);
    if (isOwn) return item;
    while (taken.has(prefix + ++count));
    return { ...item, _key: prefix + count };
  });
}
