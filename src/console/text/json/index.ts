/** Rich-text JSON in the visual editor, for the dialects whose nodes are known. */
import type { Node } from 'prosemirror-model';
import { type Dialect, listAt } from '../../../shared/dialects/dialect.ts';
import { isObject, type JsonObject, type JsonValue, type Path, valueAt } from '../../../shared/json.ts';
import { dialectOf } from '../../../shared/rich-text.ts';
import { isEqual, objectAt, withValue } from '../../lib/json.ts';
import { filled, schema } from '../visual/schema.ts';
import type { Opened } from '../visual/use-opened.ts';
import { contentful } from './contentful.ts';
import { draftJs } from './draft-js.ts';
import { readEditorJs, writeEditorJs } from './editor-js.ts';
import { lexical } from './lexical.ts';
import { portableText } from './portable-text.ts';
import { prosemirror } from './prosemirror.ts';
import { quill } from './quill.ts';
import { readBlocks } from './read.ts';
import { slate } from './slate.ts';
import type { Vocabulary } from './vocabulary.ts';
import { writeBlocks } from './write.ts';

/** By the name of the dialect. */
const VOCABULARIES: Record<string, (document: JsonValue) => Vocabulary | undefined> = {
  ProseMirror: prosemirror,
  Contentful: contentful,
  Lexical: lexical,
  'Portable Text': portableText,
  Slate: slate,
  Quill: quill,
  'Draft.js': draftJs,
};

type OpenDocument = Opened<JsonValue> & { format: string; has(tag: string): boolean };

/** Opens a document for the visual editor. Returns `undefined` for a dialect or a structure that it does not know. */
export function openDocument(document: JsonValue): OpenDocument | undefined {
  const dialect = dialectOf(document);
  try {
    if (dialect?.name === 'Editor.js') return openEditorJs(document);
    const vocabulary = dialect && VOCABULARIES[dialect.name]?.(document);
    return vocabulary && openTree(document, dialect, vocabulary);
  } catch (error) {
    // The readers throw it, and so does ProseMirror for content that its schema does not allow.
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

function openTree(document: JsonValue, dialect: Dialect, vocabulary: Vocabulary): OpenDocument | undefined {
  const { rootKey = '', blocksKey = dialect.childrenKey, tree } = vocabulary;
  const stored = dialect.tree ? dialect.tree.from(document) : document;
  const rootPath = isObject(valueAt(stored, [rootKey])) ? [rootKey] : [];
  // A lone block, such as a paragraph, has no place for a second.
  if (stored === undefined || vocabulary.read(objectAt(stored, ...rootPath))) return undefined;
  const path: Path = Array.isArray(stored) ? [] : [...rootPath, blocksKey];
  const blocks = [valueAt(stored, path) ?? []].flat();
  if (!blocks.every(isObject)) return undefined;
  const doc = schema.node('doc', null, readBlocks(tree?.from(blocks) ?? blocks, dialect, vocabulary));
  const toDocument = (root: JsonValue): JsonValue => {
    const written = dialect.tree?.toDocument(root) ?? root;
    return vocabulary.restore?.(written) ?? written;
  };
  const write = (edited: Node): JsonValue => {
    const nodes = writeBlocks(edited, dialect, vocabulary);
    return toDocument(withValue(stored, path, tree?.toBlocks(nodes) ?? nodes));
  };
  const has = (tag: string): boolean => vocabulary.write({ tag }, undefined) !== undefined;
  const isEmpty = doc.content.size === 2;
  return isEmpty || isEqual(write(doc), toDocument(stored)) ? { doc, write, has, format: vocabulary.name } : undefined;
}

function openEditorJs(document: JsonValue): OpenDocument {
  const path = Array.isArray(document) ? [] : ['blocks'];
  const blocks = (Array.isArray(document) ? document : listAt(document, 'blocks')) as JsonObject[];
  return {
    format: 'Editor.js',
    doc: schema.node('doc', null, filled(readEditorJs(blocks))),
    write: (edited) => withValue(document, path, writeEditorJs(edited, blocks)),
    has: () => false,
  };
}
