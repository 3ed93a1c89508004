import type { Dialect } from '../../shared/dialects/dialect.ts';
import { isObject, type JsonValue, type Path, valueAt } from '../../shared/json.ts';
import { dialectOf } from '../../shared/rich-text.ts';
import { walk } from '../lib/json.ts';

/** A stretch of text in one style. `path` leads to its string in the tree. */
type TextRun = { path: Path; text: string; isStyled: boolean };

/** A rich-text document as a tree of nodes, in which a text can be changed without touching anything else. */
type DocumentTree = { root: JsonValue; dialect?: Dialect };

export function treeOf(document: JsonValue): DocumentTree {
  const dialect = dialectOf(document);
  const root = dialect?.tree ? dialect.tree.from(document) : document;
  return root === undefined ? { root: null } : { root, dialect };
}

export function documentOf({ root, dialect }: DocumentTree): JsonValue {
  return dialect?.tree?.toDocument(root) ?? withoutEmptyTexts(root);
}

/** The texts of a rich-text document, paragraph by paragraph. */
export function paragraphsOf({ root, dialect }: DocumentTree): TextRun[][] {
  const { textKey = 'text', htmlFields } = dialect ?? {};
  if (htmlFields) return htmlFieldsOf(root, htmlFields).map((run) => [run]);
  const paragraphs = new Map<string, TextRun[]>();
  const holders = new Set<string>();
  for (const [path, node] of walk(root)) {
    const text = valueAt(node, [textKey]);
    if (!isObject(node) || typeof text !== 'string' || (dialect && dialect.childrenKey in node)) continue;
    // The words of a link are one level further down than those around it.
    const outer = path.slice(0, -4).join('/');
    const isWrapped = path.length > 4 && holders.has(outer);
    const holder = isWrapped ? outer : path.slice(0, -2).join('/');
    holders.add(holder);
    const runs = paragraphs.get(holder) ?? [];
    paragraphs.set(holder, runs);
    runs.push({ path: [...path, textKey], text, isStyled: isWrapped || dialect?.isUnmarked(node) === false });
  }
  return [...paragraphs.values()];
}

function htmlFieldsOf(root: JsonValue, keys: RegExp): TextRun[] {
  return [...walk(root)].flatMap(([path, text]) =>
    typeof text === 'string' && keys.test(String(path.findLast((step) => typeof step === 'string')))
      ? { path, text, isStyled: false }
      : [],
  );
}

/** ProseMirror refuses a document that has an empty text node. */
function withoutEmptyTexts(node: JsonValue): JsonValue {
  if (Array.isArray(node)) return node.map(withoutEmptyTexts);
  if (!isObject(node) || !Array.isArray(node.content)) return node;
  return { ...node, content: node.content.filter((it) => valueAt(it, ['text']) !== '').map(withoutEmptyTexts) };
}
