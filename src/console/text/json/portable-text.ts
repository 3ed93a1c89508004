import { listAt } from '../../../shared/dialects/dialect.ts';
import { type JsonObject, type JsonValue, own } from '../../../shared/json.ts';
import { objectAt } from '../../lib/json.ts';
import { attributeOf, startTag } from '../html/tags.ts';
import { schema } from '../visual/schema.ts';
import { flatten, nest, type PlacedBlock, readGroup, withKeys, writeGroup } from './flat.ts';
import { keyFor, mark, type Vocabulary } from './vocabulary.ts';

const MARKS: Record<string, string> = {
  strong: 'strong',
  em: 'em',
  underline: 'u',
  'strike-through': 's',
  code: 'code',
};

/** The stored block that each block of a tree was made from. */
const stored = new WeakMap<JsonObject, JsonObject>();

/** Portable Text is flat: a block states its list and level, and its spans name their links by key. */
export const portableText = (): Vocabulary => ({
  name: 'Portable Text',
  sharedProperties: true,
  tree: {
    from: (blocks) => nest(blocks.map(place), 'children'),
    toBlocks: (nodes) => withKeys(flatten(nodes, 'children').map(toBlock), '_key', 'b'),
  },
  read(node) {
    const { _type, style } = node;
    return _type === 'block' ? { tag: /^h[1-6]$/.test(String(style)) ? String(style) : 'p' } : readGroup(node);
  },
  write({ tag }, origin) {
    const wasHeading = /^h[1-6]$/.test(String(origin?.style));
    if (tag === 'p') return { _type: 'block', style: 'normal', ...origin, ...(wasHeading && { style: 'normal' }) };
    return /^h\d$/.test(tag) ? { _type: 'block', ...origin, style: tag } : writeGroup(tag);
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

/** Takes a block's list and quote out of it, and puts each link's definition in the spans that name it. */
function place(block: JsonObject): PlacedBlock {
  if (block._type !== 'block') return { block };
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
  return {
    block: node,
    list: listItem ? (listItem === 'number' ? 'ol' : 'ul') : undefined,
    level: Number(level),
    isQuote,
  };
}

function toBlock({ block, list, level, isQuote }: PlacedBlock): JsonObject {
  if (block._type !== 'block') return block;
  const listItem = list && (list === 'ol' ? 'number' : 'bullet');
  const placed: JsonObject = {
    ...block,
    ...(listItem && { listItem, level }),
    ...(isQuote && { style: 'blockquote' }),
  };
  const old = stored.get(block);
  const oldLevel = old?.listItem ? (old.level ?? 1) : undefined;
  if (old && old.listItem === listItem && oldLevel === level && old.style === placed.style) return old;
  const children = listAt(block, 'children');
  return { ...placed, ...withDefinitions(children.length > 0 ? children : [{ _type: 'span', text: '', marks: [] }]) };
}

/** Moves the links out of a block's spans, into its `markDefs`. */
function withDefinitions(inline: JsonValue[]): JsonObject {
  const written = inline
    .flatMap((child) => listAt(child, 'marks'))
    .flatMap((it) => (typeof it === 'string' ? [] : JSON.stringify(it)));
  const distinct = [...new Set(written)];
  const markDefs = withKeys(
    distinct.map((it) => JSON.parse(it)),
    '_key',
    'm',
  );
  const keyOf = (it: JsonValue): JsonValue => markDefs[distinct.indexOf(JSON.stringify(it))]?._key ?? it;
  const children = inline
    .map((it) => objectAt(it))
    .map((it) => (it._type === 'span' ? { ...it, marks: listAt(it, 'marks').map(keyOf) } : it));
  return { markDefs, children: withKeys(children, '_key', 's') };
}
