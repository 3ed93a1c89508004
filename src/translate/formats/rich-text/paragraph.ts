import type { Dialect } from '../../../shared/dialects/dialect.ts';
import type { JsonObject, JsonValue } from '../../../shared/json.ts';
import { append, type Chunk, markupPart, type Part, rawOf, readLines, type TextRun } from '../core/parts.ts';
import { holdsProse } from './fields.ts';
import type { StringSet } from './kept.ts';
import { childrenOf, isLineBreak, isProse, isWrapper, styleOf, textOf } from './nodes.ts';

/** What reading a paragraph needs of the document around it. */
interface ParagraphContext {
  dialect: Dialect;
  /** The strings that are not translated. */
  kept: StringSet;
  /** Reads a child that is no leaf or wrapper, such as an image or a nested list. */
  readNode(node: JsonValue): Chunk[];
  /** Reads a node's fields, and leaves its list of children empty. */
  readFields(node: JsonObject): Chunk[];
}

/** One level of nesting: the paragraph, a wrapper or a formatted leaf. Text directly in it is written like `leaf`. */
interface Frame {
  leaf: JsonObject;
  /** Undefined for a formatted leaf, whose text is added to the children of the enclosing frame. */
  node?: JsonObject;
}

type Opening = Part & { frame: Frame };

/** Names the part that holds the paragraph's own fields, such as the title of a callout. */
const OWN_FIELDS = 'fields';

/** Converts a node with inline children to a run. The `raw` of the run, and of each untranslated child, is JSON. */
export function readParagraph(node: JsonObject, context: ParagraphContext, container: string): TextRun {
  const { dialect, kept } = context;
  const parts: (Part | Opening)[] = [];
  const isKept = (leaf: JsonObject): boolean => kept.has(leaf, dialect.textKey);
  // An excluded leaf acts as a `word` in its sentence. If all leaves are excluded, the whole run is kept instead.
  const isAllKept = !kept.isEmpty && proseIn(node, dialect).every(isKept);
  const readChildren = (parent: JsonObject, { leaf: plain }: Frame): void => {
    const plainStyle = styleOf(plain, dialect);
    for (const child of childrenOf(parent, dialect)) {
      const text = textOf(child, dialect);
      if (text === '') continue;
      if (text && isProse(child, dialect) && (isAllKept || !isKept(child))) {
        const style = styleOf(child, dialect);
        if (style !== plainStyle) parts.push({ ...markupPart('open', style, 'leaf'), frame: { leaf: child } });
        append(parts, readLines(text));
        if (style !== plainStyle) parts.push(markupPart('close', '', 'leaf'));
      } else if (isWrapper(child, dialect)) {
        const frame = frameOf(child, dialect);
        parts.push({
          ...withProse(markupPart('open', styleOf(child, dialect), 'node'), context.readFields(child)),
          frame,
        });
        readChildren(child, frame);
        parts.push(markupPart('close', '', 'node'));
      } else {
        const inner = text === undefined ? context.readNode(child) : [];
        const isBlock = inner.some((chunk) => typeof chunk !== 'string') && proseIn(child, dialect, true).length > 0;
        const kind = isLineBreak(child) ? 'line' : isBlock ? 'break' : 'word';
        parts.push(withProse(markupPart(kind, JSON.stringify(child)), inner));
      }
    }
  };
  const root = frameOf(node, dialect);
  readChildren(node, root);
  const fields = withProse(markupPart('break', '', OWN_FIELDS), context.readFields(node));
  if (fields.inner) parts.push(fields);
  return {
    raw: JSON.stringify(node),
    parts,
    container,
    isKept: isAllKept,
    serializer: { write: (written) => JSON.stringify(buildParagraph(written, root, dialect)) },
  };
}

/** Makes `inner` the part's content, if there is prose in it. */
function withProse(part: Part, inner: Chunk[]): Part {
  return holdsProse(inner) ? { ...part, raw: inner.map(rawOf).join(''), inner } : part;
}

/** The leaves to translate in a node and its wrappers, or with `isDeep` in all of its descendants. */
function proseIn(node: JsonValue, dialect: Dialect, isDeep = false): JsonObject[] {
  return childrenOf(node, dialect).flatMap((child) => {
    if (isProse(child, dialect)) return textOf(child, dialect) ? [child] : [];
    return isDeep || isWrapper(child, dialect) ? proseIn(child, dialect, isDeep) : [];
  });
}

/** Picks the node's default formatting, which needs no token: that of an unformatted leaf, or else of the longest. */
function frameOf(node: JsonObject, dialect: Dialect): Frame {
  const lengthOf = (leaf: JsonObject): number => textOf(leaf, dialect)?.length ?? 0;
  const leaves = childrenOf(node, dialect).filter((child) => isProse(child, dialect));
  const leaf = leaves.find(dialect.isUnmarked) ?? leaves.toSorted((a, b) => lengthOf(b) - lengthOf(a))[0];
  if (leaf) return { node, leaf };
  // Editors of one dialect differ in what they call a leaf.
  const type = proseIn(node, dialect)[0]?.type;
  return { node, leaf: { ...dialect.bareLeaf, ...(type && { type }) } };
}

/** Rebuilds the paragraph node from its translated parts. */
function buildParagraph(parts: readonly (Part | Opening)[], root: Frame, dialect: Dialect): JsonObject {
  let top = { frame: root, children: [] as JsonValue[] };
  const around: (typeof top)[] = [];
  let text = '';
  const endLeaf = (): void => {
    if (text) top.children.push({ ...top.frame.leaf, [dialect.textKey]: text });
    text = '';
  };
  const finished = (): JsonObject => ({
    ...top.frame.node,
    [dialect.childrenKey]: dialect.normalize?.(top.children, top.frame.node ?? {}) ?? top.children,
  });
  const withFields = (frame: Frame, { inner, raw }: Part): Frame =>
    inner ? { ...frame, node: { ...JSON.parse(raw), [dialect.childrenKey]: childrenOf(frame.node, dialect) } } : frame;
  for (const part of parts) {
    if (part.text !== '') {
      text += part.text;
      continue;
    }
    endLeaf();
    if ('frame' in part) {
      around.push(top);
      top = { frame: withFields(part.frame, part), children: part.frame.node ? [] : top.children };
    } else if (part.kind === 'close') {
      if (top.frame.node) around.at(-1)?.children.push(finished());
      top = around.pop() ?? top;
    } else if (part.name === OWN_FIELDS) top.frame = withFields(top.frame, part);
    else top.children.push(JSON.parse(part.raw));
  }
  endLeaf();
  return finished();
}
