import { isObject, type JsonValue } from '../json.ts';
import { type Dialect, isTyped, padInlines, someNode, typeOf } from './dialect.ts';

const SLATE_BLOCK = /^(?:p|paragraph|h[1-6]|heading(?:-\w+)?|block-?quote|[uo]l|(?:bulleted|numbered)-list)$/;
/** Keys under which Slate editors store strings: settings and ids, or text that the rich-text format translates. */
const SLATE_KEY =
  /^(?:text|id|_?key|url|href|src|alt|caption|className|lang|language|font\w*)$|(?:align|color|style)$/i;

/** Slate, and the editors built on it, such as Plate and Strapi's Blocks: an array of elements. */
export const slate: Dialect = {
  name: 'Slate',
  recognizes: (value) => Array.isArray(value) && isSlate(value),
  childrenKey: 'children',
  textKey: 'text',
  bareLeaf: { text: '' },
  structure: /^(?:format|relationTo)$/,
  isProse: (leaf) => leaf.code !== true,
  isUnmarked: (leaf) => Object.keys(leaf).every((key) => key === 'text' || key === 'type'),
  isWrapper: (node) => !/mention|code|^(?:[uo]l|li)$|list/i.test(typeOf(node)),
  normalize: (children, parent) => {
    // Strapi gives each leaf a type, and requires it of the empty ones too.
    const isTypedLeaf = someNode(parent, 'children', ({ type }) => type === 'text');
    return padInlines(children, isTypedLeaf ? { ...slate, bareLeaf: { type: 'text', text: '' } } : slate);
  },
};

/**
 * Menus and outlines have `children` and `text` too. So a tree without a well-known Slate block counts as Slate only if
 * it holds no prose under other keys, which would go untranslated.
 */
function isSlate(nodes: JsonValue[]): boolean {
  if (!nodes.every(hasChildren) || !nodes.some(leadsToLeaf)) return false;
  const isKnownBlock = (node: JsonValue): boolean =>
    isObject(node) && typeof node.type === 'string' && SLATE_BLOCK.test(node.type);
  return nodes.some(isKnownBlock) || !nodes.some((node) => holdsOtherProse(node, isTyped(node)));
}

/**
 * Whether there is prose under a key that Slate does not use. `hasSettings` is true within a typed node, where a lower-
 * case word such as `variant: "info"` is taken for a setting.
 */
function holdsOtherProse(value: JsonValue | undefined, hasSettings: boolean): boolean {
  if (typeof value === 'string') return /\p{L}/u.test(value) && !(hasSettings && /^[a-z\d#/_][!-~]*$/.test(value));
  if (typeof value !== 'object' || value === null) return false;
  return Object.entries(value).some(([key, child]) =>
    key === 'type' && typeof child === 'string'
      ? child.includes(' ')
      : !SLATE_KEY.test(key) && holdsOtherProse(child, hasSettings || isTyped(value)),
  );
}

function hasChildren(node: JsonValue): boolean {
  return isObject(node) && Array.isArray(node.children);
}

/**
 * Whether following first children ends at a Slate text leaf. This rules out menus, whose items have links or labels
 * and whose branches have titles.
 */
function leadsToLeaf(start: JsonValue): boolean {
  let node: JsonValue | undefined = start;
  while (isObject(node) && Array.isArray(node.children)) {
    const { type, title, label, name, text }: Record<string, unknown> = node;
    if (text !== undefined || (type === undefined && (title ?? label ?? name) !== undefined)) return false;
    node = node.children[0];
  }
  return (
    isObject(node) && typeof node.text === 'string' && (node.url ?? node.href ?? node.title ?? node.label) === undefined
  );
}
