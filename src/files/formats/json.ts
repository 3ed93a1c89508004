import { getNodeValue, type Node, type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser';
import { faultAt, type TextFile } from '../text-file.ts';
import { type Shape, type Syntax, toTree } from './tree.ts';

/** JSON, with comments and trailing commas. */
export const json: Syntax = {
  parse: (file) => toTree(file.text, shapeOf(parse(file), file)),
  label: (key) => `${JSON.stringify(key)}: `,
  leaf: (value) => ({ raw: JSON.stringify(value), value, spell: JSON.stringify }),
};

export function readJsonValue(file: TextFile): unknown {
  return getNodeValue(parse(file));
}

function parse(file: TextFile): Node {
  const errors: ParseError[] = [];
  const root = parseTree(file.text, errors, { allowTrailingComma: true });
  const [first] = errors;
  if (root && !first) return root;
  const cause = first ? printParseErrorCode(first.error).replace(/\B[A-Z]/g, ' $&') : 'value expected';
  throw faultAt(file, first?.offset ?? 0, `not valid JSON: ${cause.toLowerCase()}`);
}

function shapeOf({ type, offset, length, value, children = [] }: Node, file: TextFile): Shape {
  const range = { start: offset, end: offset + length };
  if (type !== 'object' && type !== 'array') return { ...range, value, spell: JSON.stringify };
  const seen = new Set<string | number>();
  const members = children.map((child, index) => {
    const [name, inner = child] = type === 'object' ? (child.children ?? []) : [];
    const key: string | number = name?.value ?? index;
    if (seen.has(key)) throw faultAt(file, child.offset, `the key ${JSON.stringify(key)} is there twice`);
    seen.add(key);
    return { key, start: child.offset, shape: shapeOf(inner, file) };
  });
  return { ...range, isList: type === 'array', isFlow: true, members };
}
