/** Rich-text JSON in the visual editor, for the dialects that have a standard set of nodes. */
import type { Node } from 'prosemirror-model';
import { isObject, type JsonValue, valueAt } from '../../../shared/json.ts';
import { dialectOf } from '../../../shared/rich-text.ts';
import { isEqual, withValue } from '../../lib/json.ts';
import { schema } from '../visual/schema.ts';
import type { Opened } from '../visual/use-opened.ts';
import { contentful } from './contentful.ts';
import { lexical } from './lexical.ts';
import { portableText } from './portable-text.ts';
import { prosemirror } from './prosemirror.ts';
import { readBlocks } from './read.ts';
import type { Vocabulary } from './vocabulary.ts';
import { writeBlocks } from './write.ts';

/** By the name of the dialect. */
const VOCABULARIES: Record<string, (document: JsonValue) => Vocabulary> = {
  ProseMirror: prosemirror,
  Contentful: contentful,
  Lexical: lexical,
  'Portable Text': portableText,
};

type OpenDocument = Opened<JsonValue> & { format: string; has(tag: string): boolean };

/** Opens a document for the visual editor. Returns `undefined` for a dialect or a structure that it does not know. */
export function openDocument(document: JsonValue): OpenDocument | undefined {
  const dialect = dialectOf(document);
  const vocabulary = dialect && VOCABULARIES[dialect.name]?.(document);
  if (!vocabulary) return undefined;
  const { rootKey = '', tree } = vocabulary;
  const rootPath = isObject(valueAt(document, [rootKey])) ? [rootKey] : [];
  const isList = Array.isArray(document);
  const root = isList
    ? { [dialect.childrenKey]: tree?.from(document) ?? document }
    : (valueAt(document, rootPath) ?? null);
  // A lone block, such as a paragraph, has no place for a second.
  if (!isObject(root) || vocabulary.read(root)) return undefined;
  try {
    const doc = schema.node('doc', null, readBlocks(root, dialect, vocabulary));
    const path = isList ? [] : [...rootPath, dialect.childrenKey];
    const write = (edited: Node): JsonValue => {
      const nodes = writeBlocks(edited, dialect, vocabulary);
      return withValue(document, path, tree?.toBlocks(nodes) ?? nodes);
    };
    const has = (tag: string): boolean => vocabulary.write({ tag }, undefined) !== undefined;
    const isEmpty = doc.content.size === 2;
    return isEmpty || isEqual(write(doc), document) ? { doc, write, has, format: vocabulary.name } : undefined;
  } catch (error) {
    // ProseMirror throws the same for content that its schema does not allow.
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}
