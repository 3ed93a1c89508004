/** Slate leaves the names of elements to each app. These are the names in the editors that are built on it. */
import { listAt, typeOf } from '../../../shared/dialects/dialect.ts';
import { isObject, type JsonObject, type JsonValue } from '../../../shared/json.ts';
import { walk } from '../../lib/json.ts';
import { keyFor, NUMBER_WORDS } from './vocabulary.ts';

/** The `type` of each element, by its tag in HTML. An empty one stands for an element with no `type`. */
type Names = Record<string, string>;

const headings = (name: (word: string, level: number) => string): Names =>
  Object.fromEntries(NUMBER_WORDS.map((word, at) => [`h${at + 1}`, name(word, at + 1)]));

const EXAMPLES: Names = {
  ...headings((word) => `heading-${word}`),
  p: 'paragraph',
  blockquote: 'block-quote',
  ul: 'bulleted-list',
  ol: 'numbered-list',
  li: 'list-item',
  a: 'link',
};
const PLATE: Names = {
  ...headings((_, level) => `h${level}`),
  ...Object.fromEntries(['p', 'blockquote', 'ul', 'ol', 'li', 'a'].map((tag) => [tag, tag])),
};
const PAYLOAD: Names = { ...PLATE, p: '', a: 'link' };
/** Its headings have a `level`, and its lists a `format`. */
const STRAPI: Names = { ...EXAMPLES, ...headings(() => 'heading'), blockquote: 'quote', ul: 'list', ol: 'list' };
/** Few apps have tables, so these names are only written to a document that has one. */
const TABLES: Names[] = [
  { table: 'table', tr: 'table-row', td: 'table-cell' },
  { tr: 'tr', td: 'td', th: 'th' },
];

/** How one document names and nests its elements. */
export type Conventions = {
  names: Names;
  hasTypedLeaves: boolean;
  /** The `type` of the block that holds an item's text, unless the item holds it directly. */
  itemText?: string;
  /** The tags of the containers that hold text directly, with no paragraph around it. */
  textHolders: string[];
  /** Whether an inner list has an item of its own. Otherwise it stands between the items. */
  wrapsInnerLists: boolean;
};

export function childrenOf(node: JsonObject): JsonObject[] {
  return listAt(node, 'children').filter(isObject);
}

export function holdsText(node: JsonObject): boolean {
  return childrenOf(node).some(({ text }) => typeof text === 'string');
}

export function tagOf(node: JsonObject): string | undefined {
  const type = typeOf(node);
  if (!Array.isArray(node.children)) return undefined;
  if (type === 'heading') return /^[1-6]$/.test(String(node.level)) ? `h${node.level}` : undefined;
  if (type === 'list') return node.format === 'ordered' ? 'ol' : node.format === 'unordered' ? 'ul' : undefined;
  return [EXAMPLES, PLATE, PAYLOAD, STRAPI, ...TABLES].map((names) => keyFor(names, type)).find(Boolean);
}

/** What a document shows of its conventions. The rest are those of the editor that its names point to. */
export function conventionsOf(document: JsonValue): Conventions {
  const nodes = [...walk(document)].flatMap(([path, node]): JsonObject[] =>
    isObject(node) && (path.length === 1 || path.at(-2) === 'children') ? [node] : [],
  );
  const used: Names = Object.fromEntries(nodes.flatMap((node) => (tagOf(node) ? [[tagOf(node), typeOf(node)]] : [])));
  const uses = (names: RegExp): boolean => Object.values(used).some((name) => names.test(name));
  const hasTypedLeaves = nodes.some(({ type }) => type === 'text');
  const isStrapi = hasTypedLeaves || uses(/^(heading|list)$/);
  const editor = isStrapi ? STRAPI : uses(/^[pa]$/) ? PLATE : uses(/^(|h\d|[uo]l|blockquote)$/) ? PAYLOAD : EXAMPLES;
  const blocksIn = (tag: string): JsonObject[] =>
    nodes
      .filter((node) => tagOf(node) === tag && !holdsText(node))
      .flatMap(childrenOf)
      .filter((child) => !/^(a|[uo]l)$/.test(tagOf(child) ?? ''));
  const inItems = blocksIn('li');
  const itemText = inItems.find((node) => (tagOf(node) ?? 'p') === 'p' && holdsText(node));
  const itemsHoldBlocks = inItems.length > 0 || (editor === PLATE && !used.li);
  return {
    names: { ...editor, ...(used.td && { th: used.td }), ...(used.th && { td: 'td' }), ...used },
    hasTypedLeaves,
    itemText: itemText ? typeOf(itemText) : !itemsHoldBlocks ? undefined : editor === PLATE ? 'lic' : editor.p,
    textHolders: [
      ...(itemsHoldBlocks ? [] : ['li']),
      ...(blocksIn('blockquote').length > 0 ? [] : ['blockquote']),
      ...(blocksIn('td').length + blocksIn('th').length > 0 ? [] : ['td', 'th']),
    ],
    wrapsInnerLists: editor === PAYLOAD || editor === PLATE,
  };
}
