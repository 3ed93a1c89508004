import { isObject, type JsonValue } from './json.ts';

export type Shape = 'lexical' | 'prosemirror' | 'portable-text' | 'slate';

/** Which editor's document a value is, going by its top levels. */
export function shapeOf(value: JsonValue | undefined): Shape | undefined {
  if (Array.isArray(value)) {
    if (value.some(isPortableBlock)) return 'portable-text';
    return value.every(hasChildren) && value.some((node) => leadsToLeaf(node)) ? 'slate' : undefined;
  }
  if (!isObject(value)) return undefined;
  if (isObject(value.root) && value.root.type === 'root' && hasChildren(value.root)) return 'lexical';
  return value.type === 'doc' && Array.isArray(value.content) && value.content.every(isTyped)
    ? 'prosemirror'
    : undefined;
}

/** Whether a value is a document of Lexical, ProseMirror, Slate or Portable Text. */
export function isRichText(value: JsonValue | undefined): boolean {
  return shapeOf(value) !== undefined;
}

function isPortableBlock(node: JsonValue): boolean {
  return isObject(node) && node._type === 'block' && Array.isArray(node.children);
}

function isTyped(node: JsonValue): boolean {
  return isObject(node) && typeof node.type === 'string';
}

function hasChildren(node: JsonValue): boolean {
  return isObject(node) && Array.isArray(node.children);
}

/** A menu has `children` with a `text` too, but its items have links or labels, and its branches a title. */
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
