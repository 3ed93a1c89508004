import { listAt } from '../../../shared/dialects/dialect.ts';
import { type JsonObject, own } from '../../../shared/json.ts';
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
export const draftJs = (): Vocabulary => ({
  name: 'Draft.js',
  blocksKey: 'blocks',
  tree: {
    from: (blocks) => nest(blocks.map(place), 'inline'),
    toBlocks: (nodes) => withKeys(flatten(nodes, 'inline').map(toBlock), 'key', 'b'),
  },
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

/** A list item or a quote becomes a paragraph within one. */
function place(block: JsonObject): PlacedBlock {
  const [list, isQuote] = [own(LISTS, String(block.type)), block.type === 'blockquote'];
  const plain = { ...block, type: 'unstyled', ...(list && block.depth !== undefined && { depth: 0 }) };
  return { block: list || isQuote ? plain : block, list, level: Number(block.depth ?? 0) + 1, isQuote };
}

/** A block has one type, so a heading in a list is an item. An atomic block, such as an image, stays what it is. */
function toBlock({ block, list, level = 1, isQuote }: PlacedBlock): JsonObject {
  if (block.type === 'atomic') return block;
  if (list) return { ...block, type: keyFor(LISTS, list), ...(level > 1 && { depth: level - 1 }) };
  return isQuote ? { ...block, type: 'blockquote' } : block;
}
