import { isObject, type JsonObject, type JsonValue, type Path, valueAt } from 'dragoman-cms/feature';

/** Tells the text of a document from its structure, by a string's path from the master. */
export type EditorDocument = { isText(path: Path): boolean };

/** An editor whose documents are taken apart like any JSON. `path` leads from the document to a string. */
type Editor = { wrote(value: JsonValue): boolean; isText(document: JsonValue, path: Path): boolean };

const DESCRIPTION = /^(?:alt|caption|title)$/;
const EDITOR_JS_SETTING =
  /^(?:type|style|align|alignment|service|source|embed|link|lang|language|mode|variant|size|extension|counterType|icon|anchor|target)$|color$/i;

const EDITORS: Record<string, Editor> = {
  contentful: {
    wrote: (value) => isObject(value) && value.nodeType === 'document' && Array.isArray(value.content),
    isText: (document, path) => path.at(-1) === 'value' && !hasCodeMark(beside(document, path, 'marks')),
  },
  // The list of `blocks`, which is often stored without the object around it.
  editorJs: {
    wrote: (value) =>
      isListOf(
        value,
        (block) => hasOnly(block, ['id', 'type', 'data', 'tunes']) && isName(block.type) && isObject(block.data),
      ),
    isText: (document, path) => {
      const key = String(path.at(-1));
      const isSetting = EDITOR_JS_SETTING.test(key) && isName(valueAt(document, path));
      return path[1] === 'data' && !isSetting && key !== 'code' && key !== 'html';
    },
  },
  quill: {
    wrote: (value) =>
      isListOf(
        isObject(value) ? value.ops : value,
        (op) => op.insert !== undefined && hasOnly(op, ['insert', 'attributes']),
      ),
    isText: (document, path) =>
      path.at(-1) === 'insert' ? !isQuillCode(document, path) : DESCRIPTION.test(String(path.at(-1))),
  },
  draftJs: {
    wrote: (value) => isObject(value) && Array.isArray(value.blocks) && value.entityMap !== undefined,
    isText: (document, path) =>
      path.at(-1) === 'text' ? beside(document, path, 'type') !== 'code-block' : DESCRIPTION.test(String(path.at(-1))),
  },
  // Syntax trees such as mdast, and the Structured Text of DatoCMS.
  unist: {
    wrote: (value) =>
      isObject(value) &&
      (value.schema === 'dast' ||
        (value.type === 'root' &&
          Array.isArray(value.children) &&
          value.children.some((node) => isObject(node) && (node.type === 'paragraph' || node.type === 'heading')))),
    isText: (document, path) =>
      path.at(-1) === 'value' || path.at(-1) === 'text'
        ? /^(?:text|span)$/.test(String(beside(document, path, 'type'))) &&
          !hasCodeMark(beside(document, path, 'marks'))
        : DESCRIPTION.test(String(path.at(-1))),
  },
};

export function editorDocument(value: JsonValue, { length }: Path): EditorDocument | undefined {
  if (typeof value !== 'object' || length === 0) return undefined;
  const editor = Object.values(EDITORS).find(({ wrote }) => wrote(value));
  return editor && { isText: (path) => editor.isText(value, path.slice(length)) };
}

function isListOf(value: JsonValue | undefined, fits: (item: JsonObject) => boolean): boolean {
  return Array.isArray(value) && value.length > 0 && value.every((item) => isObject(item) && fits(item));
}

function hasOnly(object: JsonObject, keys: string[]): boolean {
  return Object.keys(object).every((key) => keys.includes(key));
}

function isName(value: JsonValue | undefined): boolean {
  return typeof value === 'string' && !value.includes(' ');
}

/** A value of the node that holds the string at `path`. */
function beside(document: JsonValue, path: Path, ...steps: Path): JsonValue | undefined {
  return valueAt(document, [...path.slice(0, -1), ...steps]);
}

function hasCodeMark(marks: JsonValue | undefined): boolean {
  return Array.isArray(marks) && marks.some((mark) => (isObject(mark) ? mark.type : mark) === 'code');
}

/** Quill marks a line of code on the line break after it. An insert of several lines starts with prose. */
function isQuillCode(document: JsonValue, path: Path): boolean {
  const next = valueAt(document, [...path.slice(0, -2), Number(path.at(-2)) + 1, 'attributes', 'code-block']);
  const isOneLine = !String(valueAt(document, path)).includes('\n');
  return Boolean(beside(document, path, 'attributes', 'code') || (next && isOneLine));
}
