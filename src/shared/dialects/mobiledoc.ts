import { isObject, type JsonObject, type JsonValue, valueAt } from '../json.ts';
import { type Dialect, hasNoMarks, listAt, MAX_OVERLAP, type OnLeaf } from './dialect.ts';

/** The numbers that start a section and a marker. */
const SECTION = { markup: 1, list: 3 };
const MARKER = { text: 0, atom: 1 };

/**
 * Mobiledoc 0.3, in which Ghost stored posts before Lexical. All of it is tuples. A section's text is a list of markers,
 * `[kind, markups to open, number to close, text]`, which name markups and atoms by their index. In the tree, a section
 * keeps its `tuple` without the markers, and a leaf's `marks` are the markups that are open at it.
 */
export const mobiledoc: Dialect = {
  name: 'Mobiledoc',
  recognizes: (value) =>
    isObject(value) &&
    typeof value.version === 'string' &&
    value.version.startsWith('0.3.') &&
    [value.markups, value.sections, value.cards].every((list) => Array.isArray(list) && list.every(Array.isArray)),
  rootKeys: ['sections', 'cards'],
  childrenKey: 'children',
  textKey: 'text',
  bareLeaf: { text: '', marks: [] },
  structure: /^(?:markups|atoms|tuple|name)$/,
  htmlFields: /^(?:html|caption)$/,
  isProse: (leaf) => !leaf.isCode,
  isUnmarked: hasNoMarks,
  tree: { from: toTree, toDocument },
};

function itemsOf(value: JsonValue | undefined): JsonValue[] {
  return Array.isArray(value) ? value : [];
}

function toTree(document: JsonValue, onLeaf?: OnLeaf): JsonValue | undefined {
  let isTooLarge = false;
  const nameAt = (list: string, index: JsonValue | undefined): JsonValue | undefined =>
    valueAt(document, [list, Number(index), 0]);
  const toLeaves = (markers: JsonValue | undefined): JsonObject[] => {
    let open: JsonValue[] = [];
    return itemsOf(markers).map((marker) => {
      const [kind, opened, closed, value = ''] = itemsOf(marker);
      const marks = isTooLarge ? [] : [...open, ...itemsOf(opened)];
      isTooLarge ||= marks.length > MAX_OVERLAP;
      open = marks.slice(0, Math.max(0, marks.length - Number(closed)));
      if (kind !== MARKER.text)
        return { type: nameAt('atoms', value) === 'soft-return' ? 'break' : 'atom', atom: value, marks };
      const isCode = marks.some((index) => nameAt('markups', index) === 'code');
      const leaf = { text: String(value), marks, ...(isCode && { isCode }) };
      onLeaf?.(leaf, itemsOf(marker), 3);
      return leaf;
    });
  };
  const sections = listAt(document, 'sections').map((section): JsonObject => {
    const tuple = itemsOf(section);
    const [kind, , content] = tuple;
    if (!Array.isArray(content) || (kind !== SECTION.markup && kind !== SECTION.list)) return { tuple };
    const children = kind === SECTION.list ? content.map((item) => ({ children: toLeaves(item) })) : toLeaves(content);
    return { type: String(tuple[1]), tuple: tuple.with(2, []), children };
  });
  // A node of the type `html` would be kept as code, but this card often holds a whole imported post.
  const cards = listAt(document, 'cards')
    .map(itemsOf)
    .map(([name, payload]) => ({ type: name === 'html' ? 'html-card' : name, name, payload }));
  return isTooLarge || !isObject(document) ? undefined : { ...document, cards, sections };
}

function toDocument(tree: JsonValue): JsonValue {
  const sections = listAt(tree, 'sections').map((node) => {
    const [tuple, children] = [listAt(node, 'tuple'), listAt(node, 'children')];
    if (valueAt(node, ['children']) === undefined) return tuple;
    const isList = tuple[0] === SECTION.list;
    return tuple.with(2, isList ? children.map((item) => toMarkers(listAt(item, 'children'))) : toMarkers(children));
  });
  const cards = listAt(tree, 'cards')
    .filter(isObject)
    .map(({ name = null, payload = {} }) => [name, payload]);
  return isObject(tree) ? { ...tree, cards, sections } : tree;
}

/** A markup stays open for as long as neighbouring leaves share it and all the markups around it. */
function toMarkers(leaves: readonly JsonValue[]): JsonValue[] {
  const shared = (marks: JsonValue[], neighbour: JsonValue | undefined): number => {
    const others = listAt(neighbour, 'marks');
    const at = marks.findIndex((mark, depth) => mark !== others[depth]);
    return at < 0 ? marks.length : at;
  };
  return leaves.filter(isObject).map((leaf, at) => {
    const marks = listAt(leaf, 'marks');
    const [opened, closed] = [marks.slice(shared(marks, leaves[at - 1])), marks.length - shared(marks, leaves[at + 1])];
    return [leaf.text === undefined ? MARKER.atom : MARKER.text, opened, closed, leaf.text ?? leaf.atom ?? 0];
  });
}
