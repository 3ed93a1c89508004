import type { Mark } from 'prosemirror-model';
import type { JsonObject, JsonValue } from '../../../shared/json.ts';
import { schema } from '../visual/schema.ts';

/** An element in HTML's terms. */
export type Element = {
  tag: string;
  href?: string;
  src?: string;
  alt?: string;
  start?: number;
  colspan?: number;
  rowspan?: number;
};

/** How the nodes of one dialect of rich-text JSON map to the elements that the visual editor knows. */
export type Vocabulary = {
  name: string;
  /** The key under which a document may have its root node. */
  rootKey?: string;
  /** The key under which the root has its blocks, if that is not the dialect's key for children. */
  blocksKey?: string;
  /** For a dialect that nests lists and quotes in another way than HTML, or not at all: converts its blocks, and back. */
  tree?: { from(blocks: JsonObject[]): JsonObject[]; toBlocks(nodes: JsonObject[]): JsonObject[] };
  /** What a node other than a text stands for; `undefined` if it is unknown. */
  read(node: JsonObject): Element | undefined;
  /**
   * The node for an element, without its children. `origin` is the node that it was read from, if that had the same
   * kind of tag or the dialect has `sharedProperties`. Returns `undefined` if the dialect has no such element.
   */
  write(element: Element, origin: JsonObject | undefined): JsonObject | undefined;
  /** A text's marks. One that is unknown has the tag `span`, and its JSON as `origin`. */
  readMarks(leaf: JsonObject): Mark[];
  /** A text node without its text. If the dialect writes no `a` element, links are among the marks. */
  writeLeaf(marks: readonly Mark[]): JsonObject;
  /** The containers that hold text directly, with no paragraph around it. */
  holdsText?: RegExp;
  /** Whether all blocks of text take the same properties, so that a paragraph keeps its own as a heading or an item. */
  sharedProperties?: boolean;
  /** Whether a node holds either text or blocks, never both, and has no two neighbouring texts with equal marks. */
  isNormalized?: boolean;
  hasBlockImages?: boolean;
  omitsEmptyChildren?: boolean;
  /** Whether an inline element needs a text on each side, and an empty paragraph one too. */
  padsInlines?: boolean;
  /** Gives a written document back what the dialect's tree does not record about its unchanged blocks. */
  restore?(written: JsonValue): JsonValue;
  /** Restores the dialect's own rules in the children of a node that was edited. */
  normalize?(children: JsonObject[], parent: Element): JsonObject[];
};

/** The levels of headings, as some dialects spell them. */
export const NUMBER_WORDS = ['one', 'two', 'three', 'four', 'five', 'six'];

export function mark(tag: string, origin?: JsonValue): Mark {
  return schema.mark('element', { tag, origin: origin ?? null });
}

/** The first key of a table that has this value. */
export function keyFor(table: Record<string, string>, value: string): string | undefined {
  return Object.keys(table).find((key) => table[key] === value);
}
