import { DragomanError } from '../../../base/errors.ts';
import { runSteps, type Steps } from '../../../base/steps.ts';
import { isObject, type JsonValue } from '../../../shared/json.ts';
import { shapeOf } from '../../../shared/rich-text.ts';
import { type Chunk, type ParsedValue, readLines, type Serializer, serializeParts } from '../core/parts.ts';
import type { CutOptions } from '../format.ts';
import { keptAt } from './kept.ts';
import { isCodeBlock, isParagraph, isProseProperty, typeOf } from './nodes.ts';
import { type DocumentContext, readParagraph } from './paragraph.ts';

const MAX_DEPTH = 200;
const JSON_STRING: Serializer = { write: (parts) => JSON.stringify(serializeParts(parts)) };

/** Parses an editor's document into chunks of JSON text, with a run for each paragraph node and prose property. */
export function* readRichText(value: JsonValue, { keptPaths }: CutOptions): Steps<ParsedValue> {
  const shape = shapeOf(value);
  if (!shape)
    throw new DragomanError('invalid', 'The value is no document of Lexical, ProseMirror, Slate or Portable Text');
  checkDepth(value, 0);
  return { chunks: yield* readNode(value, { shape, isKept: keptAt(value, keptPaths) }, ''), finish: JSON.parse };
}

function checkDepth(value: JsonValue | undefined, depth: number): void {
  if (depth > MAX_DEPTH) throw new DragomanError('invalid', `The rich text nests more than ${MAX_DEPTH} levels`);
  if (typeof value === 'object' && value !== null)
    for (const child of Object.values(value)) checkDepth(child, depth + 1);
}

function* readNode(
  node: JsonValue,
  document: DocumentContext,
  container: string,
  chunks: Chunk[] = [],
): Steps<Chunk[]> {
  if (Array.isArray(node)) {
    chunks.push('[');
    for (const [at, item] of node.entries()) {
      if (at > 0) chunks.push(',');
      yield* readNode(item, document, `${container}[`, chunks);
    }
    chunks.push(']');
  } else if (!isObject(node) || isCodeBlock(node)) chunks.push(JSON.stringify(node));
  else if (isParagraph(node, document.shape)) {
    const run = readParagraph(node, document, container, (child) => runSteps(readNode(child, document, '')));
    chunks.push(run);
    yield run.raw.length;
  } else {
    chunks.push('{');
    let comma = '';
    for (const [key, value] of Object.entries(node)) {
      if (value === undefined) continue;
      chunks.push(`${comma}${JSON.stringify(key)}:`);
      comma = ',';
      const within = `${container}/${typeOf(node)}.${key}`;
      if (typeof value !== 'string' || !isProseProperty(node, key)) yield* readNode(value, document, within, chunks);
      else
        chunks.push({
          raw: JSON.stringify(value),
          parts: readLines(value),
          serializer: JSON_STRING,
          container: within,
          isKept: document.isKept?.(node, key),
        });
    }
    chunks.push('}');
  }
  return chunks;
}
