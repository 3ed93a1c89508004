import { listAt } from '../../../shared/dialects/dialect.ts';
import { type JsonObject, type JsonValue, own } from '../../../shared/json.ts';
import { objectAt } from '../../lib/json.ts';
import { keyFor, mark, type Vocabulary } from './vocabulary.ts';

const NODES: Record<string, string> = {
  paragraph: 'p',
  quote: 'blockquote',
  listitem: 'li',
  link: 'a',
  autolink: 'a',
  linebreak: 'br',
  horizontalrule: 'hr',
  table: 'table',
  tablerow: 'tr',
};
/** The marks, in the order of their bits in a text's `format`. */
const FORMATS = ['strong', 'em', 's', 'u', 'code', 'sub', 'sup'];
const KNOWN_BITS = 2 ** FORMATS.length - 1;
const TEXT = { type: 'text', detail: 0, format: 0, mode: 'normal', style: '', version: 1 };
const ELEMENT = { direction: null, format: '', indent: 0, version: 1 };

const TEXT_BLOCKS = ['paragraph', 'heading', 'quote', 'listitem'];

/** What a node is written over. A block of text that changes its type keeps only what all such blocks have. */
function baseFor(tag: string, origin: JsonObject | undefined): JsonObject {
  if (!origin) return ELEMENT;
  const types = [String(origin.type), /^h\d$/.test(tag) ? 'heading' : keyFor(NODES, tag)];
  if (types[0] === types[1] || !TEXT_BLOCKS.includes(String(origin.type))) return origin;
  const { direction = null, format = '', indent = 0 } = origin;
  // An item's `indent` is its depth in the list.
  return { ...ELEMENT, direction, format, indent: types.includes('listitem') ? 0 : indent };
}

export const lexical = (): Vocabulary => ({
  name: 'Lexical',
  rootKey: 'root',
  holdsText: /^(li|blockquote)$/,
  sharedProperties: true,
  read(node) {
    const { type, tag, url, start = 1, headerState, colSpan = 1, rowSpan = 1 } = node;
    if (type === 'heading' || type === 'list') return { tag: String(tag), start: Number(start) };
    if (type === 'tablecell')
      return { tag: headerState ? 'th' : 'td', colspan: Number(colSpan), rowspan: Number(rowSpan) };
    const known = own(NODES, String(type));
    return known ? { tag: known, href: String(url ?? objectAt(node, 'fields').url ?? '') } : undefined;
  },
  write({ tag, href = '', start = 1, colspan: colSpan = 1, rowspan: rowSpan = 1 }, origin) {
    const base = baseFor(tag, origin);
    if (/^h\d$/.test(tag)) return { ...base, type: 'heading', tag };
    if (/^[uo]l$/.test(tag))
      return origin?.tag === tag
        ? origin
        : { ...base, type: 'list', tag, listType: tag === 'ol' ? 'number' : 'bullet', start };
    if (/^t[dh]$/.test(tag)) return { headerState: tag === 'th' ? 1 : 0, ...base, type: 'tablecell', colSpan, rowSpan };
    const type = keyFor(NODES, tag);
    if (!type) return undefined;
    if (tag === 'br' || tag === 'hr') return origin ?? { type, version: 1 };
    if (tag !== 'a') return { type, ...base };
    // Payload keeps a link's address under `fields`.
    if (!origin?.fields) return { type, ...base, url: href };
    const fields = objectAt(origin, 'fields');
    return href === (fields.url ?? '') ? origin : { ...origin, fields: { ...fields, linkType: 'custom', url: href } };
  },
  readMarks({ text: _text, ...leaf }) {
    const format = Number(leaf.format ?? 0);
    const rest = { ...leaf, format: format & ~KNOWN_BITS };
    const isPlain = Object.entries(rest).every(([key, value]) => own<unknown>(TEXT, key) === value);
    return [
      ...(isPlain ? [] : [mark('span', rest)]),
      ...FORMATS.filter((_, bit) => format & (1 << bit)).map((it) => mark(it)),
    ];
  },
  writeLeaf(marks) {
    const base: JsonObject = marks.find(({ attrs }) => attrs.tag === 'span')?.attrs.origin ?? TEXT;
    const bits = FORMATS.map((tag, bit) => (marks.some(({ attrs }) => attrs.tag === tag) ? 1 << bit : 0));
    return { ...base, format: bits.reduce((all, bit) => all | bit, Number(base.format)) };
  },
  // An inner list has an item of its own, and items are numbered.
  normalize(children, { tag, start = 1 }) {
    if (!/^[uo]l$/.test(tag)) return children;
    let value = start;
    return children.flatMap((item) => {
      const parts: JsonObject[] = [];
      let text: JsonValue[] | undefined;
      for (const child of listAt(item, 'children')) {
        if (objectAt(child).type === 'list') {
          parts.push({ ...item, children: [child], value });
          text = undefined;
        } else if (text) text.push(child);
        else {
          text = [child];
          parts.push({ ...item, children: text, value: value++ });
        }
      }
      return parts.length > 0 ? parts : [{ ...item, value: value++ }];
    });
  },
});
