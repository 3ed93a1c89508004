import { listAt } from '../../../shared/dialects/dialect.ts';
import { draftJs as dialect } from '../../../shared/dialects/draft-js.ts';
import { type JsonObject, type JsonValue, own } from '../../../shared/json.ts';
import { objectAt } from '../../lib/json.ts';
import { flatten, nest, type PlacedBlock, readGroup, withKeys, writeGroup } from './flat.ts';
import { keyFor, mark, NUMBER_WORDS, type Vocabulary } from './vocabulary.ts';

const BLOCKS: Record<string, string> = {
  unstyled: 'p',
  ...Object.fromEntries(NUMBER_WORDS.map((word, at) => [`header-${word}`, `h${at + 1}`])),
};
const LISTS: Record<string, 'ul' | 'ol'> = { 'unordered-list-item': 'ul', 'ordered-list-item': 'ol' };
const MARKS: Record<string, string> = {
  BOLD: 'strong',
  ITALIC: 'em',
  UNDERLINE: 'u',
  STRIKETHROUGH: 's',
  CODE: 'code',
  SUBSCRIPT: 'sub',
  SUPERSCRIPT: 'sup',
};
const NEW_BLOCK = { text: '', depth: 0, inlineStyleRanges: [], entityRanges: [], data: {} };
const NEW_LINK = { type: 'link', entity: { type: 'LINK', mutability: 'MUTABLE' } };

/** Works on the dialect's tree, in which a block has `inline` children in place of ranges. */
export const draftJs = (document: JsonValue): Vocabulary => ({
  name: 'Draft.js',
  blocksKey: 'blocks',
  sharedProperties: true,
  tree: {
    from: (blocks) => nest(blocks.map(place), 'inline'),
    toBlocks: (nodes) => withKeys(flatten(nodes, 'inline').map(toBlock), 'key', 'b'),
  },
  restore: keepStyleRanges(document),
  read(node) {
    const { url, href } = objectAt(node, 'data');
    if (/link/i.test(String(objectAt(node, 'entity').type))) return { tag: 'a', href: String(url ?? href ?? '') };
    const tag = own(BLOCKS, String(node.type));
    return tag ? { tag } : readGroup(node);
  },
  write({ tag, href: url = '' }, origin) {
    const data = objectAt(origin, 'data');
    if (tag === 'a') {
      if (origin && url === (data.url ?? data.href ?? '')) return origin;
      return { ...NEW_LINK, ...origin, data: { ...data, url, ...('href' in data && { href: url }) } };
    }
    const type = keyFor(BLOCKS, tag);
    return type ? { ...(origin ?? NEW_BLOCK), type } : writeGroup(tag);
  },
  readMarks: (leaf) => listAt(leaf, 'styles').map((style) => mark(own(MARKS, String(style)) ?? 'span', style)),
  writeLeaf: (marks) => ({ styles: marks.flatMap(({ attrs }) => attrs.origin ?? keyFor(MARKS, attrs.tag) ?? []) }),
});

/** Equal styles can be listed in any order and cut anywhere. A block whose text and styles are unchanged keeps its list. */
function keepStyleRanges(document: JsonValue): (written: JsonValue) => JsonValue {
  const blocksOf = (it: JsonValue | undefined): JsonObject[] => listAt(it, 'blocks') as JsonObject[];
  const spell = ({ key, text, inlineStyleRanges }: JsonObject): string =>
    JSON.stringify([key, text, inlineStyleRanges]);
  const stored = blocksOf(document);
  const rewritten = blocksOf(dialect.tree?.toDocument(dialect.tree.from(document) ?? null));
  const lists = new Map(rewritten.map((block, at) => [spell(block), stored[at]?.inlineStyleRanges]));
  return (written) => ({
    ...objectAt(written),
    blocks: blocksOf(written).map((block) => {
      const inlineStyleRanges = lists.get(spell(block));
      return inlineStyleRanges ? { ...block, inlineStyleRanges } : block;
    }),
  });
}

/** A list item or a quote becomes a paragraph within one. An atomic block has its text put aside, so it is kept whole. */
function place(block: JsonObject): PlacedBlock {
  if (block.type === 'atomic') return { block: { ...block, inline: [], filler: block.inline } };
  const [list, isQuote] = [own(LISTS, String(block.type)), block.type === 'blockquote'];
  const plain = { ...block, type: 'unstyled', ...(list && block.depth !== undefined && { depth: 0 }) };
  return { block: list || isQuote ? plain : block, list, level: Number(block.depth ?? 0) + 1, isQuote };
}

/** A block has one type, so a heading in a list is an item. An atomic block, such as an image, stays what it is. */
function toBlock({ block, list, level = 1, isQuote }: PlacedBlock): JsonObject {
  const { filler, ...rest } = block;
  if (block.type === 'atomic') return { ...rest, inline: filler };
  if (list) return { ...block, type: keyFor(LISTS, list), ...(level > 1 && { depth: level - 1 }) };
  return isQuote ? { ...block, type: 'blockquote' } : block;
}
