import { isObject, type JsonObject, type JsonValue, valueAt } from '../json.ts';
import { type Dialect, hasOnly, isListOf, listAt, type OnLeaf } from './dialect.ts';

/**
 * Quill's Delta: `{ops}`, or the operations alone. It is a flat list of inserts, in which the line break that ends a
 * line carries that line's format. In the tree, each line is a node, with the attributes of its line break as `end`.
 */
export const quill: Dialect = {
  name: 'Quill',
  recognizes: (value) =>
    isListOf(itemsOf(value), (op) => op.insert !== undefined && hasOnly(op, ['insert', 'attributes'])),
  rootKeys: ['ops'],
  childrenKey: 'children',
  textKey: 'text',
  bareLeaf: { text: '' },
  structure: /^end$/,
  isProse: (leaf) => !leaf.isCode && !valueAt(leaf, ['attributes', 'code']),
  isUnmarked: (leaf) => leaf.attributes === undefined,
  // An embed stays an operation, and may be all that its line has.
  isParagraph: (node) => node.type === 'line' && listAt(node, 'children').length > 0,
  tree: {
    from: (document, onLeaf) => withItems(document, toLines(itemsOf(document), onLeaf)),
    toDocument: (tree) => withItems(tree, toOperations(itemsOf(tree))),
  },
};

function itemsOf(value: JsonValue): JsonValue[] {
  return Array.isArray(value) ? value : listAt(value, 'ops');
}

function withItems(value: JsonValue, ops: JsonValue[]): JsonValue {
  return isObject(value) ? { ...value, ops } : ops;
}

function toLines(operations: readonly JsonValue[], onLeaf?: OnLeaf): JsonObject[] {
  const lines: JsonObject[] = [];
  let children: JsonObject[] = [];
  for (const operation of operations.filter(isObject)) {
    const { insert, attributes } = operation;
    if (typeof insert !== 'string') {
      children.push(operation);
      continue;
    }
    for (const [at, text] of insert.split('\n').entries()) {
      if (at > 0) {
        if (valueAt(attributes, ['code-block'])) children = children.map(asCode);
        lines.push({ type: 'line', children, end: attributes });
        children = [];
      }
      if (text === '') continue;
      const leaf = attributes === undefined ? { text } : { text, attributes };
      onLeaf?.(leaf, operation, 'insert');
      children.push(leaf);
    }
  }
  return children.length > 0 ? [...lines, { type: 'line', children, isUnended: true }] : lines;
}

function asCode(child: JsonObject): JsonObject {
  return typeof child.text === 'string' ? { ...child, isCode: true } : child;
}

/** Neighbouring texts with equal attributes become one operation, as in every Delta that Quill makes. */
function toOperations(lines: readonly JsonValue[]): JsonObject[] {
  const operations: JsonObject[] = [];
  const insert = (text: string, attributes: JsonValue | undefined): void => {
    const last = operations.at(-1);
    if (typeof last?.insert === 'string' && JSON.stringify(last.attributes) === JSON.stringify(attributes))
      last.insert += text;
    else if (text !== '') operations.push(attributes === undefined ? { insert: text } : { insert: text, attributes });
  };
  for (const [at, line] of lines.filter(isObject).entries()) {
    for (const child of listAt(line, 'children').filter(isObject)) {
      if (typeof child.text === 'string') insert(child.text, child.attributes);
      else operations.push(child);
    }
    if (!line.isUnended || at < lines.length - 1) insert('\n', line.end);
  }
  return operations;
}
