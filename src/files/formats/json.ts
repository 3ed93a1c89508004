import { getNodeValue, type Node, type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser';
import { errorAt, type TextFile } from '../text-file.ts';
import { type NodeSpan, type Syntax, toTree } from './tree.ts';

/** JSON, with comments and trailing commas. */
export const json: Syntax = {
  parse: (file) => toTree(file.text, spanOf(parse(file), file)),
  pluralSeparators: '_',
  label: (key) => `${JSON.stringify(key)}: `,
  leaf: (value) => ({ raw: JSON.stringify(value), value, serialize: JSON.stringify }),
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
  throw errorAt(file, first?.offset ?? 0, `not valid JSON: ${cause.toLowerCase()}`);
}

function spanOf({ type, offset, length, value, children = [] }: Node, file: TextFile): NodeSpan {
  const range = { start: offset, end: offset + length };
  if (type !== 'object' && type !== 'array') return { ...range, value, serialize: JSON.stringify };
  const seen = new Map<string | number, string>();
  const members = children.map((child, index) => {
    const [name, inner = child] = type === 'object' ? (child.children ?? []) : [];
    const key: string | number = name?.value ?? index;
    const [earlier, raw] = [seen.get(key), file.text.slice(inner.offset, inner.offset + inner.length)];
    if ((earlier ?? raw) !== raw) throw errorAt(file, child.offset, `the key ${JSON.stringify(key)} is there twice`);
    seen.set(key, raw);
    return { key, start: child.offset, span: spanOf(inner, file), isRepeat: earlier !== undefined };
  });
  return { ...range, isList: type === 'array', isFlow: true, members };
}
