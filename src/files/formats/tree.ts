import type { FormatName } from '../../translate/formats/format.ts';
import type { TextFile } from '../text-file.ts';
import type { FilePair, Scalar } from './format.ts';

/** A lossless syntax tree of a file of keys: printing it reproduces the file exactly. */
export type Tree = { before: string; root: TreeNode; after: string };
export type TreeNode = Leaf | Container;

/** A scalar. `value` is undefined if it is opaque, such as an alias. `serialize` writes a new value in its style. */
export type Leaf = { raw: string; value?: Scalar; format?: FormatName; serialize(value: Scalar): string };

export interface Container {
  isList: boolean;
  /** In brackets and with commas, as opposed to YAML's blocks. */
  isFlow: boolean;
  /** A sequence of entries, as in XML or TOML. It has no commas, and line breaks in its values are not re-indented. */
  isEntries?: boolean;
  /** Set where the format itself says that the members are plural forms. */
  isPlural?: boolean;
  /** Set for a list whose members' keys are their ids. `ordered` says that a target follows the source's order. */
  byId?: 'ordered' | 'unordered';
  /**
   * Whether the first member is on the container's opening line. Leading white space in its `lead` is then not printed.
   */
  startsInLine: boolean;
  trailingComma: boolean;
  /** The text before the first member, such as `{`. `tail` is the text after the last. */
  head: string;
  members: Member[];
  tail: string;
}

/**
 * A property or list item. It prints as `lead` (white space and comments), `label` (`"key": `), the node,
 * `beforeComma`, a comma if needed, and `trail` (the rest of the line).
 */
export type Member = {
  key: string | number;
  lead: string;
  label: string;
  node: TreeNode;
  beforeComma: string;
  trail: string;
  /**
   * For what is not a message. `data` is copied, and follows the source. A `note` goes into a target along with the
   * member that it `describes`, and is then left alone. What is `ignored` is neither copied from a source nor removed
   * from a target.
   */
  role?: 'data' | 'note' | 'ignored';
  /** The key of the sibling without which this member is dropped. */
  describes?: string | number;
  /** What the file tells translators about this member. */
  context?: string;
  /** The index of an item in a list that is keyed by id. */
  position?: number;
  /** A TOML table, which must come after the plain keys of its file. */
  isSection?: boolean;
};

/** What a parser reports about a node, as input to `toTree`. Ranges exclude surrounding white space and comments. */
export type NodeSpan = { start: number; end: number } & (
  | Omit<Leaf, 'raw'>
  | { isList: boolean; isFlow: boolean; members: MemberSpan[] }
);

/** `isRepeat` is set if an earlier member has the same key and value. */
type MemberSpan = { key: string | number; start: number; span: NodeSpan; isRepeat?: boolean };

/** A format that is read into a `Tree`. */
export interface TreeFormat {
  parse(file: TextFile): Tree;
  /** The characters that may join a key to its plural category, as in `item_one`. Without any, keys are not plurals. */
  pluralSeparators?: string;
  placeholders?: readonly string[];
  /** Completes the text of a target, such as by the declarations that its new entries need. */
  finish?(text: string, pair: FilePair): string;
}

/** JSON or YAML, to which `extract` can also add keys. */
export interface Syntax extends TreeFormat {
  /** Serializes a key with its colon. */
  label(key: string): string;
  leaf(value: Scalar): Leaf;
}

const UP_TO_COMMA = /^(?:\s|(?:\/\/|#)[^\n]*\n|\/\*(?:(?!\*\/)[\s\S])*\*\/)*(?=,)/;
const REST_OF_LINE = /^(?:[ \t]|\/\*(?:(?!\*\/)[\s\S])*\*\/)*(?:(?:\/\/|#)[^\n]*)?(?=\n|$)/;

export function isLeaf(node: TreeNode): node is Leaf {
  return 'raw' in node;
}

/** Whether a member is or holds values that a target should have. */
export function isContent({ role }: Member): boolean {
  return role === undefined || role === 'data';
}

/** The string that a container has under `key`, if any. */
export function stringAt(node: TreeNode | undefined, key: string): string | undefined {
  const inner = memberAt(node, key)?.node;
  return inner && isLeaf(inner) && typeof inner.value === 'string' ? inner.value : undefined;
}

export function memberAt(node: TreeNode | undefined, key: string): Member | undefined {
  return membersOf(node).find((member) => member.key === key);
}

export function membersOf(node: TreeNode | undefined): Member[] {
  return !node || isLeaf(node) ? [] : node.members;
}

/** Builds the lossless tree by assigning all text between the parser's spans to the neighbouring nodes. */
export function toTree(text: string, span: NodeSpan): Tree {
  let at = 0;
  const take = (end: number): string => {
    const taken = text.slice(at, end);
    at = Math.max(at, end);
    return taken;
  };
  const takeMatch = (pattern: RegExp, limit: number): string | undefined => {
    const found = pattern.exec(text.slice(at, limit))?.[0];
    return found === undefined ? undefined : take(at + found.length);
  };
  /** `limit` is where the next thing after this node starts. */
  const read = (span: NodeSpan, limit: number): TreeNode => {
    if (!('members' in span)) return { raw: take(span.end), value: span.value, serialize: span.serialize };
    const { isList, isFlow } = span;
    let head = isFlow ? take(span.start + 1) : '';
    let trailingComma = false;
    const members = span.members.map(({ key, start, span: inner, isRepeat }, index): Member => {
      const next = span.members[index + 1]?.start ?? (isFlow ? span.end : limit);
      if (index === 0 && text.slice(at, start).includes('\n')) head += takeMatch(REST_OF_LINE, start) ?? '';
      const lead = take(start);
      const label = take(endOfLabel(text, at, inner));
      const node = read(inner, next);
      const beforeComma = isFlow ? takeMatch(UP_TO_COMMA, next) : undefined;
      trailingComma = beforeComma !== undefined;
      if (trailingComma) at++;
      const endsLine = next === text.length || text.slice(at, next).includes('\n');
      return {
        key,
        lead,
        label,
        node,
        ...(isRepeat && { role: 'ignored', describes: key }),
        beforeComma: beforeComma ?? '',
        trail: (endsLine && takeMatch(REST_OF_LINE, next)) || '',
      };
    });
    const [first, second] = members;
    const startsInLine = first !== undefined && !first.lead.includes('\n');
    if (startsInLine) {
      head += first.lead;
      first.lead = isFlow ? (/^\s*/.exec(second?.lead ?? ' ')?.[0] ?? '') : `\n${indentFor(text, span.start)}`;
    }
    return { isList, isFlow, startsInLine, trailingComma, head, members, tail: isFlow ? take(span.end) : '' };
  };
  const before = take(span.start);
  return { before, root: read(span, text.length), after: text.slice(at) };
}

/** The spaces that reach the column of `offset`. */
function indentFor(text: string, offset: number): string {
  return ' '.repeat(offset - (offset > 0 ? text.lastIndexOf('\n', offset - 1) + 1 : 0));
}

/** Where a member's label ends. Before a YAML block it ends with its line: comments below belong to the block. */
function endOfLabel(text: string, start: number, span: NodeSpan): number {
  const lineEnd = 'members' in span && !span.isFlow ? text.slice(start, span.start).indexOf('\n') : -1;
  return lineEnd < 0 ? span.start : start + lineEnd;
}

export function printTree({ before, root, after }: Tree): string {
  return before + print(root) + after;
}

export function print(node: TreeNode): string {
  if (isLeaf(node)) return node.raw;
  const { members, isFlow, trailingComma, startsInLine } = node;
  if (!isFlow && !node.isEntries && members.length === 0)
    return `${startsInLine ? '' : ' '}${node.isList ? '[]' : '{}'}`;
  const printed = members.map(({ lead, label, node: inner, beforeComma, trail }, at) => {
    const comma = isFlow && (trailingComma || at < members.length - 1) ? ',' : '';
    return (startsInLine && at === 0 ? lead.trimStart() : lead) + label + print(inner) + beforeComma + comma + trail;
  });
  return node.head + printed.join('') + node.tail;
}
