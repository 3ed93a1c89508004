import { isObject, type JsonObject, type JsonValue } from '../../../shared/json.ts';
import type { Shape } from '../../../shared/rich-text.ts';
import { append, type Chunk, markupPart, type Part, rawOf, readLines, type TextRun } from '../core/parts.ts';
import type { IsKept } from './kept.ts';
import { childrenKey, childrenOf, isLeaf, isLineBreak, isProse, isUnmarked, isWrapper, styleOf } from './nodes.ts';

/** The editor that a document comes from, and which of its strings are not translated. */
export type DocumentContext = { shape: Shape; isKept?: IsKept };

/** One level of nesting: the paragraph, a wrapper or a formatted leaf. Text directly in it is written like `leaf`. */
interface Frame {
  leaf: JsonObject;
  /** Undefined for a formatted leaf, whose text is added to the children of the enclosing frame. */
  node?: JsonObject;
}

type Opening = Part & { frame: Frame };

/** Converts a node with inline children to a run. The `raw` of the run, and of each untranslated child, is JSON. */
export function readParagraph(
  node: JsonObject,
  { shape, isKept }: DocumentContext,
  container: string,
  readNode: (node: JsonValue) => Chunk[],
): TextRun {
  const parts: (Part | Opening)[] = [];
  // An excluded leaf acts as a `word` in its sentence. If all leaves are excluded, the whole run is kept instead.
  const isAllKept = isKept && proseIn(node, shape).every((leaf) => isKept(leaf, 'text'));
  const readChildren = (parent: JsonObject, { leaf: plain }: Frame): void => {
    const plainStyle = styleOf(plain);
    for (const child of childrenOf(parent, shape) ?? []) {
      if (isLeaf(child) && child.text === '') continue;
      if (isProse(child, shape) && (isAllKept || !isKept?.(child, 'text'))) {
        const style = styleOf(child);
        if (style !== plainStyle) parts.push({ ...markupPart('open', style, 'leaf'), frame: { leaf: child } });
        append(parts, readLines(child.text));
        if (style !== plainStyle) parts.push(markupPart('close', '', 'leaf'));
      } else if (isObject(child) && isWrapper(child, shape)) {
        const frame = frameOf(child, shape);
        parts.push({ ...markupPart('open', styleOf({ ...child, children: undefined }), 'node'), frame });
        readChildren(child, frame);
        parts.push(markupPart('close', '', 'node'));
      } else {
        const inner = isLeaf(child) ? [JSON.stringify(child)] : readNode(child);
        const hasText = inner.some((chunk) => typeof chunk !== 'string');
        const kind = isLineBreak(child) ? 'line' : hasText && childrenOf(child, shape) ? 'break' : 'word';
        parts.push({ ...markupPart(kind, inner.map(rawOf).join('')), inner: hasText ? inner : undefined });
      }
    }
  };
  const root = frameOf(node, shape);
  readChildren(node, root);
  return {
    raw: JSON.stringify(node),
    parts,
    container,
    isKept: isAllKept,
    serializer: { write: (written) => JSON.stringify(buildParagraph(written, root, shape)) },
  };
}

function proseIn(node: JsonValue, shape: Shape): JsonObject[] {
  return (childrenOf(node, shape) ?? []).flatMap((child) => {
    if (isProse(child, shape)) return child.text === '' ? [] : [child];
    return isWrapper(child, shape) ? proseIn(child, shape) : [];
  });
}

/** Picks the node's default formatting, which needs no token: that of an unformatted leaf, or else of the longest. */
function frameOf(node: JsonObject, shape: Shape): Frame {
  const leaves = (childrenOf(node, shape) ?? []).filter((child) => isProse(child, shape));
  const longest = leaves.toSorted((a, b) => b.text.length - a.text.length)[0];
  return { node, leaf: leaves.find((leaf) => isUnmarked(leaf, shape)) ?? longest ?? BARE_LEAVES[shape] };
}

const BARE_LEAVES: Record<Shape, JsonObject> = {
  lexical: { type: 'text', text: '', detail: 0, format: 0, mode: 'normal', style: '', version: 1 },
  prosemirror: { type: 'text', text: '' },
  'portable-text': { _type: 'span', _key: 'span', text: '', marks: [] },
  slate: { text: '' },
};

/** Rebuilds the paragraph node from its translated parts. */
function buildParagraph(parts: readonly (Part | Opening)[], root: Frame, shape: Shape): JsonObject {
  let top = { frame: root, children: [] as JsonValue[] };
  const around: (typeof top)[] = [];
  let text = '';
  const endLeaf = (): void => {
    if (text) top.children.push({ ...top.frame.leaf, text });
    text = '';
  };
  const finished = (): JsonObject => ({
    ...top.frame.node,
    [childrenKey(shape)]: normalizeChildren(top.children, root.node, shape),
  });
  for (const part of parts) {
    if (part.text !== '') {
      text += part.text;
      continue;
    }
    endLeaf();
    if ('frame' in part) {
      around.push(top);
      top = { frame: part.frame, children: part.frame.node ? [] : top.children };
    } else if (part.kind === 'close') {
      if (top.frame.node) around.at(-1)?.children.push(finished());
      top = around.pop() ?? top;
    } else top.children.push(JSON.parse(part.raw));
  }
  endLeaf();
  return finished();
}

/** Restores the editor's invariants: Slate needs a leaf on both sides of an inline node, Portable Text unique keys. */
function normalizeChildren(children: JsonValue[], paragraph: JsonObject | undefined, shape: Shape): JsonValue[] {
  if (shape === 'slate') {
    const padded = children.flatMap((child, at) =>
      isLeaf(child) || isLeaf(children[at - 1]) ? [child] : [{ text: '' }, child],
    );
    return isLeaf(padded.at(-1)) ? padded : [...padded, { text: '' }];
  }
  if (shape !== 'portable-text') return children;
  const keyOf = (child: JsonValue): JsonValue | undefined => (isObject(child) ? child._key : undefined);
  const used = new Set(children.map(keyOf));
  const spare = (childrenOf(paragraph, shape) ?? [])
    .map(keyOf)
    .filter((key) => key && !used.has(key))
    .reverse();
  const seen = new Set<JsonValue | undefined>();
  return children.map((child, at) => {
    const key = keyOf(child);
    const isRepeat = key !== undefined && seen.has(key);
    seen.add(key);
    return isRepeat && isObject(child) ? { ...child, _key: spare.pop() ?? `${key}-${at}` } : child;
  });
}
