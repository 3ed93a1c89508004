/**
 * Rich-text editors whose JSON is translated string by string, like any other object. Their documents mix prose with
 * strings such as block types and code, so each editor has a rule that tells them apart.
 */
import { isObject, type JsonObject, type JsonValue, type Path, valueAt } from 'dragoman-cms/feature';

/** A recognized document. `isText` says whether the string at a path, from the master's root, is prose. */
export type EditorDocument = { isText(path: Path): boolean };

/** `recognizes` says whether a value is a document of this editor. In `isText`, `path` starts at the document. */
type EditorDialect = { recognizes(value: JsonValue): boolean; isText(document: JsonValue, path: Path): boolean };

const DESCRIPTION = /^(?:alt|caption|title)$/;
const EDITOR_JS_SETTING =
  /^(?:type|style|align|alignment|service|source|embed|link|lang|language|mode|variant|size|extension|counterType|icon|anchor|target)$|color$/i;

const EDITORS: Record<string, EditorDialect> = {
  contentful: {
    recognizes: (value) => isObject(value) && value.nodeType === 'document' && Array.isArray(value.content),
    isText: (document, path) => path.at(-1) === 'value' && !hasCodeMark(siblingOf(document, path, 'marks')),
  },
  // Matches the `blocks` array itself, which is often stored without the object around it.
  editorJs: {
    recognizes: (value) =>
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
    recognizes: (value) =>
      isListOf(
        isObject(value) ? value.ops : value,
        (op) => op.insert !== undefined && hasOnly(op, ['insert', 'attributes']),
      ),
    isText: (document, path) =>
      path.at(-1) === 'insert' ? !isQuillCode(document, path) : DESCRIPTION.test(String(path.at(-1))),
  },
  draftJs: {
    recognizes: (value) => isObject(value) && Array.isArray(value.blocks) && value.entityMap !== undefined,
    isText: (document, path) =>
      path.at(-1) === 'text'
        ? siblingOf(document, path, 'type') !== 'code-block'
        : DESCRIPTION.test(String(path.at(-1))),
  },
  // Syntax trees such as mdast, and the Structured Text of DatoCMS.
  unist: {
    recognizes: (value) =>
      isObject(value) &&
      (value.schema === 'dast' ||
        (value.type === 'root' &&
          Array.isArray(value.children) &&
          value.children.some((node) => isObject(node) && (node.type === 'paragraph' || node.type === 'heading')))),
    isText: (document, path) =>
      path.at(-1) === 'value' || path.at(-1) === 'text'
        ? /^(?:text|span)$/.test(String(siblingOf(document, path, 'type'))) &&
          !hasCodeMark(siblingOf(document, path, 'marks'))
        : DESCRIPTION.test(String(path.at(-1))),
  },
};

/** Recognizes the value at a path of the master as an editor's document. The master as a whole is never one. */
export function editorDocument(value: JsonValue, { length }: Path): EditorDocument | undefined {
  if (typeof value !== 'object' || length === 0) return undefined;
  const editor = Object.values(EDITORS).find(({ recognizes: wrote }) => wrote(value));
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

/** A sibling of the string at `path`, such as the `marks` beside a `value`. */
function siblingOf(document: JsonValue, path: Path, ...steps: Path): JsonValue | undefined {
  return valueAt(document, [...path.slice(0, -1), ...steps]);
}

function hasCodeMark(marks: JsonValue | undefined): boolean {
  return Array.isArray(marks) && marks.some((mark) => (isObject(mark) ? mark.type : mark) === 'code');
}

/**
 * Whether an insert is code. Quill puts `code-block` on the line break that follows a line, so it says nothing of the
 * earlier lines of a multi-line insert, which is therefore taken as prose.
 */
function isQuillCode(document: JsonValue, path: Path): boolean {
  const next = valueAt(document, [...path.slice(0, -2), Number(path.at(-2)) + 1, 'attributes', 'code-block']);
  const isOneLine = !String(valueAt(document, path)).includes('\n');
  return Boolean(siblingOf(document, path, 'attributes', 'code') || (next && isOneLine));
}
