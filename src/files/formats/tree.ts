import type { TextFile } from '../text-file.ts';
import type { Scalar } from './format.ts';

/** JSON or YAML as a tree that has every character of the file, and so prints as it was read. */
export type Tree = { before: string; root: Node; after: string };
export type Node = Leaf | Container;

/** `value` is undefined for what is copied as it stands, such as an alias. `spell` writes a value in this style. */
export type Leaf = { raw: string; value?: Scalar; spell(value: Scalar): string };

export interface Container {
  isList: boolean;
  /** In brackets and with commas, as opposed to YAML's blocks. */
  isFlow: boolean;
  /** The first member is on the line that the container starts on, so the start of its `lead` is not printed. */
  startsInLine: boolean;
  trailingComma: boolean;
  head: string;
  members: Member[];
  tail: string;
}

/** Printed as `lead`, `label`, the node, `beforeComma`, any comma, and `trail`, which is the rest of the line. */
export type Member = {
  key: string | number;
  lead: string;
  label: string;
  node: Node;
  beforeComma: string;
  trail: string;
};

/** What a parser has to tell of a node. Ranges leave out the white space and comments around. */
export type Shape = { start: number; end: number } & (
  | Omit<Leaf, 'raw'>
  | { isList: boolean; isFlow: boolean; members: { key: string | number; start: number; shape: Shape }[] }
);

export interface Syntax {
  parse(file: TextFile): Tree;
  /** A key with its colon. */
  label(key: string): string;
  leaf(value: Scalar): Leaf;
}

const UP_TO_COMMA = /^(?:\s|(?:\/\/|#)[^\n]*\n|\/\*(?:(?!\*\/)[\s\S])*\*\/)*(?=,)/;
const REST_OF_LINE = /^(?:[ \t]|\/\*(?:(?!\*\/)[\s\S])*\*\/)*(?:(?:\/\/|#)[^\n]*)?(?=\n|$)/;

export function isLeaf(node: Node): node is Leaf {
  return 'raw' in node;
}

export function toTree(text: string, shape: Shape): Tree {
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
  const read = (shape: Shape, limit: number): Node => {
    if (!('members' in shape)) return { raw: take(shape.end), value: shape.value, spell: shape.spell };
    const { isList, isFlow } = shape;
    let head = isFlow ? take(shape.start + 1) : '';
    let trailingComma = false;
    const members = shape.members.map(({ key, start, shape: inner }, index): Member => {
      const next = shape.members[index + 1]?.start ?? (isFlow ? shape.end : limit);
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
        beforeComma: beforeComma ?? '',
        trail: (endsLine && takeMatch(REST_OF_LINE, next)) || '',
      };
    });
    const [first, second] = members;
    const startsInLine = first !== undefined && !first.lead.includes('\n');
    if (startsInLine) {
      head += first.lead;
      first.lead = isFlow ? (/^\s*/.exec(second?.lead ?? ' ')?.[0] ?? '') : `\n${indentFor(text, shape.start)}`;
    }
    return { isList, isFlow, startsInLine, trailingComma, head, members, tail: isFlow ? take(shape.end) : '' };
  };
  const before = take(shape.start);
  return { before, root: read(shape, text.length), after: text.slice(at) };
}

/** The spaces that reach the column of `offset`. */
function indentFor(text: string, offset: number): string {
  return ' '.repeat(offset - (offset > 0 ? text.lastIndexOf('\n', offset - 1) + 1 : 0));
}

/** The lines above a block's first member belong to that member. */
function endOfLabel(text: string, start: number, shape: Shape): number {
  const lineEnd = 'members' in shape && !shape.isFlow ? text.slice(start, shape.start).indexOf('\n') : -1;
  return lineEnd < 0 ? shape.start : start + lineEnd;
}

export function printTree({ before, root, after }: Tree): string {
  return before + print(root) + after;
}

export function print(node: Node): string {
  if (isLeaf(node)) return node.raw;
  const { members, isFlow, trailingComma, startsInLine } = node;
  if (!isFlow && members.length === 0) return `${startsInLine ? '' : ' '}${node.isList ? '[]' : '{}'}`;
  const printed = members.map(({ lead, label, node: inner, beforeComma, trail }, at) => {
    const comma = isFlow && (trailingComma || at < members.length - 1) ? ',' : '';
    return (startsInLine && at === 0 ? lead.trimStart() : lead) + label + print(inner) + beforeComma + comma + trail;
  });
  return node.head + printed.join('') + node.tail;
}
