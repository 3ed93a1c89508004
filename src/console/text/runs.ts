import { isObject, type JsonObject, type JsonValue, type Path, valueAt } from '../../shared/json.ts';
import { walk } from '../lib/json.ts';

/** A stretch of text in one style. `path` leads to its string. */
type TextRun = { path: Path; text: string; isStyled: boolean };

/** The texts of a rich-text document, paragraph by paragraph. */
export function paragraphsOf(document: JsonValue | undefined): TextRun[][] {
  const paragraphs = new Map<string, TextRun[]>();
  const holders = new Set<string>();
  for (const [path, node] of walk(document)) {
    if (!isObject(node) || typeof node.text !== 'string') continue;
    // The words of a link are one level further down than those around it.
    const outer = path.slice(0, -4).join('/');
    const isWrapped = path.length > 4 && holders.has(outer);
    const holder = isWrapped ? outer : path.slice(0, -2).join('/');
    holders.add(holder);
    const runs = paragraphs.get(holder) ?? [];
    paragraphs.set(holder, runs);
    runs.push({ path: [...path, 'text'], text: node.text, isStyled: isWrapped || isStyled(node) });
  }
  return [...paragraphs.values()];
}

function isStyled({ marks, format, bold, italic, code }: JsonObject): boolean {
  return Boolean((Array.isArray(marks) && marks.length > 0) || format || bold || italic || code);
}

/** ProseMirror, alone in keeping children in `content`, refuses a document that has an empty text node. */
export function withoutEmptyTexts(node: JsonValue): JsonValue {
  if (!isObject(node) || !Array.isArray(node.content)) return node;
  return { ...node, content: node.content.filter((it) => valueAt(it, ['text']) !== '').map(withoutEmptyTexts) };
}
