/** Editor.js has no tree of nodes: each block has its texts as HTML, in fields that depend on its tool. */
import { Fragment, type Node } from 'prosemirror-model';
import { listAt, typeOf } from '../../../shared/dialects/dialect.ts';
import { editorJs } from '../../../shared/dialects/editor-js.ts';
import { isObject, type JsonObject, type JsonValue, valueAt } from '../../../shared/json.ts';
import { objectAt, withValue } from '../../lib/json.ts';
import { humanize } from '../../lib/wording.ts';
import { readHtml } from '../html/read.ts';
import { writeText } from '../html/write.ts';
import { paragraphsOf } from '../runs.ts';
import { schema } from '../visual/schema.ts';
import { withKeys } from './flat.ts';
import { refuse } from './read.ts';
import { splitAround, untouched } from './write.ts';

/** Editor.js removes the tags that its tools do not write, and these are the ones that they do. */
const OWN_TAGS: Record<string, string> = { strong: 'b', em: 'i' };

/** Each node has its block as `origin`. Throws if a text is more than inline HTML. */
export function readEditorJs(blocks: JsonObject[]): Node[] {
  return blocks.map((block) => {
    const node = readBlock(block);
    untouched.set(node, block);
    return node;
  });
}

function readBlock(block: JsonObject): Node {
  const { type } = block;
  const { text, level, style, caption, code } = objectAt(block, 'data');
  const attrs = { origin: block };
  if (type === 'paragraph') return readText(text, attrs);
  if (type === 'header' && /^[1-6]$/.test(String(level))) return readText(text, { ...attrs, tag: `h${level}` });
  if (type === 'delimiter') return schema.node('rule', attrs);
  if (type === 'quote' && !caption) return schema.node('quote', attrs, readText(text, attrs));
  if (type === 'code' && typeof code === 'string') return schema.node('code', attrs, code ? schema.text(code) : []);
  const items = listAt(block.data, 'items');
  if (type === 'list' && style !== 'checklist' && items.length > 0)
    return readList(items, style === 'ordered' ? 'ol' : 'ul', block);
  // Any other block is its name, with a paragraph for each of its texts.
  const name = schema.node('keptBlock', { source: JSON.stringify(block), label: humanize(typeOf(block)) });
  const texts = fieldsOf(block).map(({ text }, field) => readText(text, { origin: { field } }));
  return texts.length > 0 ? schema.node('box', { ...attrs, tag: 'figure' }, [name, ...texts]) : name;
}

function fieldsOf(block: JsonObject): ReturnType<typeof paragraphsOf>[number] {
  return paragraphsOf({ root: block, dialect: editorJs }).flat();
}

function readText(html: JsonValue = '', attrs = {}): Node {
  const doc = typeof html === 'string' ? readHtml(`<p>${html}</p>`) : undefined;
  return doc?.childCount === 1 ? schema.node('paragraph', attrs, doc.child(0).content) : refuse();
}

/** An item is a text, or in the newer list tools an object with `content` and `items`. */
function readList(items: JsonValue[], tag: string, origin?: JsonObject): Node {
  const nodes = items.map((item) => {
    const inner = listAt(item, 'items');
    const text = readText(isObject(item) ? (item.content ?? null) : item);
    return schema.node('item', { origin: item }, inner.length > 0 ? [text, readList(inner, tag)] : [text]);
  });
  return schema.node('list', { tag, origin }, nodes);
}

export function writeEditorJs(doc: Node, opened: JsonObject[]): JsonObject[] {
  const hasPlainItems = opened.some(
    ({ type, data }) => type === 'list' && typeof valueAt(data, ['items', 0]) === 'string',
  );
  const blocks = splitAround(doc, isForeign).flatMap((node) => writeBlock(node, hasPlainItems));
  const keyed = withKeys(blocks, 'id', 'b');
  const needsId = opened.every(({ id }) => id !== undefined);
  return keyed.map((block, at) => (needsId || blocks[at]?.id !== undefined ? block : (blocks[at] ?? block)));
}

function writeBlock(node: Node, hasPlainItems: boolean): JsonObject[] {
  const { tag, origin, source } = node.attrs;
  // A block that changes its tool keeps its id and its tunes, such as an alignment.
  const { id, tunes } = origin ?? firstText(node)?.attrs.origin ?? {};
  const as = (type: string, data: JsonObject): JsonObject[] => [
    origin?.type === type
      ? { ...origin, data: { ...origin.data, ...data } }
      : { ...(id !== undefined && { id }), type, data, ...(tunes && { tunes }) },
  ];
  const known = untouched.get(node);
  if (known) return [known];
  switch (node.type.name) {
    case 'paragraph':
      return /^h\d$/.test(tag)
        ? as('header', { text: htmlOf(node), level: Number(tag[1]) })
        : as('paragraph', { text: htmlOf(node) });
    case 'code':
      return as('code', { code: node.textContent });
    case 'rule':
      return as('delimiter', {});
    case 'keptBlock':
      return [JSON.parse(source)];
    case 'box':
      return withFields(node);
  }
  // A quote or a list holds only text, so other blocks that were put in it come after it.
  const others: JsonObject[] = [];
  node.descendants((inner) => {
    if (!isForeign(inner)) return true;
    others.push(...writeBlock(inner, hasPlainItems));
    return false;
  });
  if (others.length > 0 && !hasOwnText(node)) return others;
  if (node.type === schema.nodes.quote) return [...as('quote', { text: htmlOf(node), caption: '' }), ...others];
  if (node.type !== schema.nodes.list) return node.children.flatMap((it) => writeBlock(it, hasPlainItems));
  const isPlain = origin ? typeof origin.data.items[0] === 'string' : hasPlainItems;
  return [...as('list', { style: tag === 'ol' ? 'ordered' : 'unordered', items: itemsOf(node, isPlain) }), ...others];
}

function hasOwnText(node: Node): boolean {
  return node.isTextblock || (!isForeign(node) && node.children.some(hasOwnText));
}

function firstText(node: Node): Node | undefined {
  return node.isTextblock ? node : node.firstChild ? firstText(node.firstChild) : undefined;
}

function isForeign({ type }: Node): boolean {
  return /^(box|keptBlock|rule)$/.test(type.name);
}

/** With `isPlain`, each item is a text, and inner lists are flattened. Text after an inner list starts a new item. */
function itemsOf(list: Node, isPlain: boolean): JsonValue[] {
  return list.children.flatMap(({ children, attrs }) => {
    const parts: { texts: string[]; items: JsonValue[] }[] = [];
    for (const child of children.filter((it) => !isForeign(it))) {
      const isList = child.type === schema.nodes.list;
      if (parts.length === 0 || (!isList && parts.at(-1)?.items.length)) parts.push({ texts: [], items: [] });
      if (isList) parts.at(-1)?.items.push(...itemsOf(child, isPlain));
      else parts.at(-1)?.texts.push(htmlOf(child));
    }
    return parts.flatMap(({ texts, items }): JsonValue[] => {
      const content = texts.join('<br>');
      return isPlain ? [content, ...items] : [{ ...objectAt(attrs.origin), content, items }];
    });
  });
}

/** The block of a box, with the texts in it. A paragraph that was added belongs to the field before it. */
function withFields(box: Node): JsonObject[] {
  const fields = fieldsOf(box.attrs.origin);
  const texts = fields.map((): string[] => []);
  const others: JsonObject[] = [];
  let field = 0;
  box.descendants((node) => {
    const isName = node.attrs.source === JSON.stringify(box.attrs.origin);
    if (isForeign(node) && !isName) others.push(...writeBlock(node, false));
    if (node.isTextblock) {
      field = node.attrs.origin?.field ?? field;
      (texts[field] ?? texts[0])?.push(htmlOf(node));
    }
    return !node.isTextblock && !isForeign(node);
  });
  const block = fields.reduce((it, { path }, at) => withValue(it, path, texts[at]?.join('<br>')), box.attrs.origin);
  return [block, ...others];
}

/** The texts in a node as inline HTML, with a line break between two. */
function htmlOf(node: Node): string {
  if (!node.isTextblock)
    return node.children
      .filter((it) => !isForeign(it))
      .map(htmlOf)
      .join('<br>');
  if (node.type === schema.nodes.code) return writeText(node).replaceAll('\n', '<br>');
  const renamed = node.children.map((child) =>
    child.mark(
      child.marks.map((mark) => {
        const tag = mark.attrs.open === null && OWN_TAGS[mark.attrs.tag];
        return tag ? mark.type.create({ tag }) : mark;
      }),
    ),
  );
  const isSame = renamed.every((child, at) => child.eq(node.child(at)));
  return writeText(isSame ? node : node.copy(Fragment.from(renamed)));
}
