import { listAt } from '../../../shared/dialects/dialect.ts';
import { type JsonObject, type JsonValue, own } from '../../../shared/json.ts';
import { objectAt, walk } from '../../lib/json.ts';
import { attributeOf, startTag } from '../html/tags.ts';
import { schema } from '../visual/schema.ts';
import { keyFor, mark, type Vocabulary } from './vocabulary.ts';

const TIPTAP = {
  nodes: {
    paragraph: 'p',
    bulletList: 'ul',
    orderedList: 'ol',
    listItem: 'li',
    blockquote: 'blockquote',
    codeBlock: 'pre',
    horizontalRule: 'hr',
    hardBreak: 'br',
    image: 'img',
    table: 'table',
    tableRow: 'tr',
    tableCell: 'td',
    tableHeader: 'th',
  },
  marks: {
    bold: 'strong',
    italic: 'em',
    underline: 'u',
    strike: 's',
    code: 'code',
    subscript: 'sub',
    superscript: 'sup',
    link: 'a',
  },
};

/** The names in ProseMirror's own schemas. */
const BASIC = {
  nodes: Object.fromEntries(
    Object.entries(TIPTAP.nodes).map(([name, tag]) => [name.replace(/[A-Z]/, (it) => `_${it.toLowerCase()}`), tag]),
  ),
  marks: { strong: 'strong', em: 'em', code: 'code', link: 'a' },
};

/** The attributes that a node keeps as another type. Paragraphs and headings share all but the level, such as alignment. */
function sharedAttributes(origin: JsonObject | undefined, type: string | undefined): JsonObject {
  const { level: _, ...attrs } = objectAt(origin, 'attrs');
  return [origin?.type, type].every((it) => it === 'paragraph' || it === 'heading') ? attrs : {};
}

/** New nodes get the names of ProseMirror's own schemas if the document has one of those, and else Tiptap's. */
export function prosemirror(document: JsonValue): Vocabulary {
  const isBasic = [...walk(document)].some(
    ([path, it]) => path.at(-1) === 'type' && /^(strong|em|\w+_(list|item|break|block|row|rule))$/.test(String(it)),
  );
  const names: Record<'nodes' | 'marks', Record<string, string>> = isBasic ? BASIC : TIPTAP;
  const number = (value: JsonValue | undefined): number | undefined => (typeof value === 'number' ? value : undefined);
  return {
    name: isBasic ? 'ProseMirror' : 'Tiptap',
    // Tiptap's images are blocks, and those of ProseMirror's own schema are inline.
    hasBlockImages: !isBasic,
    sharedProperties: true,
    read(node) {
      const { level, src, alt, start, order, colspan, rowspan } = objectAt(node, 'attrs');
      const tag = node.type === 'heading' ? `h${level ?? 1}` : own(names.nodes, String(node.type));
      if (tag === 'img') return { tag, src: String(src ?? ''), alt: String(alt ?? '') };
      return tag
        ? { tag, start: number(start ?? order), colspan: number(colspan), rowspan: number(rowspan) }
        : undefined;
    },
    write({ tag, src = '', alt = '', start = 1, colspan = 1, rowspan = 1 }, origin) {
      const level = Number(/^h(\d)$/.exec(tag)?.[1]);
      const type = level ? 'heading' : keyFor(names.nodes, tag);
      const { attrs: stored, ...rest } = origin ?? {};
      const old = rest.type === type ? objectAt(stored) : sharedAttributes(origin, type);
      const attrs: JsonObject = {
        ...old,
        ...(level > 0 && { level }),
        ...(tag === 'img' && { src, ...((alt || old.alt) && { alt }) }),
        ...(start !== 1 && { [isBasic ? 'order' : 'start']: start }),
        ...(colspan !== (old.colspan ?? 1) && { colspan, colwidth: null }),
        ...(rowspan !== (old.rowspan ?? 1) && { rowspan }),
      };
      const hasAttributes = Object.keys(attrs).length > 0 || (rest.type === type && stored !== undefined);
      return type ? { ...rest, type, ...(hasAttributes && { attrs }) } : undefined;
    },
    readMarks: (leaf) =>
      listAt(leaf, 'marks').map((origin) => {
        const tag = own(names.marks, String(objectAt(origin).type)) ?? 'span';
        if (tag !== 'a') return mark(tag, origin);
        return schema.mark('element', {
          tag,
          origin,
          open: startTag(tag, { href: String(objectAt(origin, 'attrs').href ?? '') }),
        });
      }),
    writeLeaf(given) {
      const marks = given.flatMap(({ attrs: { tag, open, origin } }) => {
        const type = keyFor(names.marks, tag);
        if (tag !== 'a') return origin ?? (type ? { type } : []);
        return { type: 'link', ...origin, attrs: { ...origin?.attrs, href: attributeOf(open, 'href') } };
      });
      return { type: 'text', ...(marks.length > 0 && { marks }) };
    },
    omitsEmptyChildren: true,
  };
}
