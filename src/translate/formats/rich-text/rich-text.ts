import { DragomanError } from '../../../base/errors.ts';
import { type Dialect, typeOf } from '../../../shared/dialects/dialect.ts';
import type { JsonObject, JsonValue } from '../../../shared/json.ts';
import { DIALECTS, dialectOf } from '../../../shared/rich-text.ts';
import { append, type Chunk, hasLetter, type ParsedValue } from '../core/parts.ts';
import type { CutOptions } from '../format.ts';
import { whyShapeCopies } from '../prose/shapes.ts';
import { type FieldReaders, isProseField, keptField, nestedRun, readProseField } from './fields.ts';
import { type Holder, StringSet } from './kept.ts';
import { isHtmlCard, isParagraph, isStructure, isVerbatim, isVoid } from './nodes.ts';
import { readParagraph } from './paragraph.ts';

const MAX_DEPTH = 200;

/** What all parts of one value are read with. `kept` are never translated, and `forced` are whatever they look like. */
interface Reading {
  options: CutOptions;
  readers: FieldReaders;
  kept: StringSet;
  forced: StringSet;
}

/** Where a value is in its document. */
interface Position {
  dialect: Dialect;
  container: string;
  /** The keys that lead from the nearest node to a value in one of its fields. Empty for a node or a list of nodes. */
  keys: readonly string[];
  /** Set where only `forced` strings are translated, as in code. */
  isCopied?: boolean;
  /** Set for the HTML of a card. */
  isHtml?: boolean;
}

/** Parses an editor's document into chunks of JSON text, with a run for each paragraph and each string of a field. */
export function readRichText(value: JsonValue, options: CutOptions, readers: FieldReaders): ParsedValue {
  const dialect = dialectOf(value);
  if (!dialect) {
    const names = DIALECTS.map(({ name }) => name).join(', ');
    throw new DragomanError('invalid', `The value is no document of a known rich-text editor: ${names}`);
  }
  checkDepth(value, 0);
  const [kept, forced] = [new StringSet(value, options.keptPaths), new StringSet(value, options.textPaths)];
  return readDocument(value, dialect, '', { options, readers, kept, forced });
}

function checkDepth(value: JsonValue | undefined, depth: number): void {
  if (depth > MAX_DEPTH) throw new DragomanError('invalid', `The rich text nests more than ${MAX_DEPTH} levels`);
  if (typeof value === 'object' && value !== null)
    for (const child of Object.values(value)) checkDepth(child, depth + 1);
}

function readDocument(value: JsonValue, dialect: Dialect, container: string, reading: Reading): ParsedValue {
  const { tree, textKey } = dialect;
  const { kept } = reading;
  const root = tree ? tree.from(value, (leaf, holder, key) => kept.has(holder, key) && kept.add(leaf, textKey)) : value;
  if (root === undefined)
    throw new DragomanError('invalid', `The ${dialect.name} document has too many overlapping ranges`);
  return {
    chunks: readValue(root, { dialect, container, keys: [] }, reading, []),
    finish: (text) => (tree ? tree.toDocument(JSON.parse(text)) : JSON.parse(text)),
  };
}

/** Adds a value's chunks to `chunks`, and returns these. */
function readValue(value: JsonValue, position: Position, reading: Reading, chunks: Chunk[]): Chunk[] {
  const { dialect, container, keys, isCopied } = position;
  const nested = keys.length > 0 && !isCopied ? dialectOf(value) : undefined;
  if (typeof value !== 'object' || value === null || (isCopied && reading.forced.isEmpty)) {
    chunks.push(JSON.stringify(value));
  } else if (nested) {
    const parsed = readDocument(value, nested, container, reading);
    append(chunks, nested.tree ? [nestedRun(value, parsed, container)] : parsed.chunks);
  } else if (Array.isArray(value)) {
    chunks.push('[');
    const within = { ...position, container: `${container}[` };
    for (const [at, item] of value.entries()) {
      if (at > 0) chunks.push(',');
      if (typeof item === 'string') chunks.push(readString(item, [value, at], within, reading));
      else readValue(item, within, reading, chunks);
    }
    chunks.push(']');
  } else if (!isCopied && isHtmlCard(value, dialect)) {
    readObject(value, position, reading, chunks);
  } else if (!isCopied && isVerbatim(value)) {
    readValue(value, { ...position, isCopied: true }, reading, chunks);
  } else if (!isCopied && isParagraph(value, dialect) && !isVoid(value, dialect)) {
    const inline = { dialect, container: '', keys: [] };
    const context = {
      dialect,
      kept: reading.kept,
      readNode: (node: JsonValue) => readValue(node, inline, reading, []),
      readFields: (node: JsonObject) => readObject(node, inline, reading, [], true),
    };
    chunks.push(readParagraph(value, context, container));
  } else readObject(value, position, reading, chunks);
  return chunks;
}

function readObject(
  object: JsonObject,
  position: Position,
  reading: Reading,
  chunks: Chunk[],
  omitsChildren = false,
): Chunk[] {
  const { dialect, container, keys } = position;
  const isNode = keys.length === 0;
  const isCard = isHtmlCard(object, dialect);
  chunks.push('{');
  let comma = '';
  for (const [key, value] of Object.entries(object)) {
    if (value === undefined) continue;
    chunks.push(`${comma}${JSON.stringify(key)}:`);
    comma = ',';
    const hasNodes = isNode && (key === dialect.childrenKey ? Array.isArray(value) : dialect.rootKeys?.includes(key));
    const within: Position = {
      dialect,
      container: `${container}/${typeOf(object)}.${key}`,
      keys: hasNodes ? [] : [...keys, key],
      isHtml: isCard && key === 'html',
      isCopied:
        position.isCopied ||
        (isCard && key !== 'html') ||
        (!hasNodes && ((isNode && isStructure(key, dialect)) || !!whyShapeCopies(object, key))),
    };
    if (omitsChildren && key === dialect.childrenKey) chunks.push('[]');
    else if (typeof value === 'string') chunks.push(readString(value, [object, key], within, reading));
    else readValue(value, within, reading, chunks);
  }
  chunks.push('}');
  return chunks;
}

function readString(
  text: string,
  place: [holder: Holder, key: string | number],
  { dialect, container, keys, isCopied, isHtml: isCard }: Position,
  { options, readers, kept, forced }: Reading,
): Chunk {
  const isForced = forced.has(...place);
  if (!hasLetter(text) || (isCopied && !isForced)) return JSON.stringify(text);
  const isHtml = isCard || (dialect.htmlFields?.test(keys.at(-1) ?? '') ?? false);
  if (kept.has(...place) || !(isForced || isProseField(text, keys, isHtml, options))) return keptField(text, container);
  return readProseField(text, { isHtml, container }, readers, options);
}
