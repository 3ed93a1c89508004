import { isObject, type JsonObject, type JsonValue, valueAt } from '../json.ts';
import { type Dialect, hasNoMarks, isListOf, listAt, MAX_OVERLAP, type OnLeaf } from './dialect.ts';

/**
 * Prismic's rich text: a list of blocks, each with its `text` and with `spans` that give formats by UTF-16 offsets. In
 * the tree, a block has leaves, whose `marks` are the spans that cover them, without their offsets. An export
 * has `text` and `spans` one level down, in the block's `content`.
 */
export const prismic: Dialect = {
  name: 'Prismic',
  recognizes: (value) =>
    isListOf(value, (block) => isTextBlock(block) || block.type === 'image' || block.type === 'embed') &&
    value.some(isTextBlock),
  childrenKey: 'children',
  textKey: 'text',
  bareLeaf: { text: '', marks: [] },
  structure: /^(?:oembed|label|copyright)$/,
  isProse: (leaf) =>
    !leaf.isCode && !listAt(leaf, 'marks').some((mark) => /code/i.test(String(valueAt(mark, ['data', 'label'])))),
  isUnmarked: hasNoMarks,
  tree: {
    from(document, onLeaf) {
      const nodes = [document]
        .flat()
        .map((block) => (isObject(block) && isTextBlock(block) ? toNode(block, onLeaf) : block));
      return nodes.every((node) => node !== undefined) ? nodes : undefined;
    },
    toDocument: (tree) => [tree].flat().map((node) => (isObject(node) && node.children ? toBlock(node) : node)),
  },
};

/** The object that has a block's `text` and `spans`. */
function bodyOf(block: JsonObject): JsonObject {
  return isObject(block.content) ? block.content : block;
}

function isTextBlock(block: JsonObject): boolean {
  const { text, spans } = bodyOf(block);
  if (typeof block.type !== 'string' || typeof text !== 'string') return false;
  const isSpan = (span: JsonValue): boolean =>
    isObject(span) && typeof span.type === 'string' && Number.isInteger(span.start) && Number.isInteger(span.end);
  return Array.isArray(spans) && spans.every(isSpan) && block.children === undefined;
}

function toNode(block: JsonObject, onLeaf?: OnLeaf): JsonObject | undefined {
  const body = bodyOf(block);
  const { text: _text, spans: _spans, ...rest } = body;
  const text = String(body.text);
  const clamp = (offset: JsonValue | undefined): number => Math.max(0, Math.min(text.length, Number(offset)));
  const spans = listAt(body, 'spans')
    .filter(isObject)
    .map(({ start, end, ...mark }) => ({ start: clamp(start), end: clamp(end), mark }));
  const cuts = [...new Set([0, text.length, ...spans.flatMap(({ start, end }) => [start, end])])].sort((a, b) => a - b);
  const leafAt = new Map(cuts.map((offset, at) => [offset, at]));
  const children = cuts.slice(1).map((end, at) => ({
    text: text.slice(cuts[at], end),
    marks: [] as JsonObject[],
    ...(block.type === 'preformatted' && { isCode: true }),
  }));
  for (const { start, end, mark } of spans) {
    for (const { marks } of children.slice(leafAt.get(start), leafAt.get(end))) {
      if (marks.push(mark) > MAX_OVERLAP) return undefined;
    }
  }
  for (const leaf of children) onLeaf?.(leaf, body, 'text');
  return body === block ? { ...rest, children } : { ...block, content: rest, children };
}

/** A mark that neighbouring leaves share becomes one span. */
function toBlock(node: JsonObject): JsonObject {
  const { type, children: _children, ...rest } = node;
  const spans: JsonObject[] = [];
  const latest = new Map<string, JsonObject>();
  let text = '';
  for (const leaf of listAt(node, 'children').filter(isObject)) {
    const start = text.length;
    text += leaf.text;
    for (const mark of listAt(leaf, 'marks').filter(isObject)) {
      const key = JSON.stringify(mark);
      let span = latest.get(key);
      if (!span || Number(span.end) < start) {
        span = { start, end: start, ...mark };
        latest.set(key, span);
        spans.push(span);
      }
      span.end = text.length;
    }
  }
  return isObject(rest.content)
    ? { type, ...rest, content: { text, spans, ...rest.content } }
    : { type, text, spans, ...rest };
}
