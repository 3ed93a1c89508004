import { listAt } from '../../../shared/dialects/dialect.ts';
import { own } from '../../../shared/json.ts';
import { objectAt } from '../../lib/json.ts';
import { keyFor, mark, type Vocabulary } from './vocabulary.ts';

const NODES: Record<string, string> = {
  paragraph: 'p',
  ...Object.fromEntries([1, 2, 3, 4, 5, 6].map((level) => [`heading-${level}`, `h${level}`])),
  'unordered-list': 'ul',
  'ordered-list': 'ol',
  'list-item': 'li',
  blockquote: 'blockquote',
  hr: 'hr',
  hyperlink: 'a',
  table: 'table',
  'table-row': 'tr',
  'table-cell': 'td',
  'table-header-cell': 'th',
};
const MARKS: Record<string, string> = {
  bold: 'strong',
  italic: 'em',
  underline: 'u',
  strikethrough: 's',
  code: 'code',
  subscript: 'sub',
  superscript: 'sup',
};
const EMPTY_TEXT = { nodeType: 'text', value: '', marks: [], data: {} };

export const contentful = (): Vocabulary => ({
  name: 'Contentful',
  read(node) {
    const tag = own(NODES, String(node.nodeType));
    const { uri, colspan = 1, rowspan = 1 } = objectAt(node, 'data');
    return tag ? { tag, href: String(uri ?? ''), colspan: Number(colspan), rowspan: Number(rowspan) } : undefined;
  },
  write({ tag, href = '', colspan = 1, rowspan = 1 }, origin) {
    const nodeType = keyFor(NODES, tag);
    const old = objectAt(origin, 'data');
    const data = {
      ...old,
      ...(tag === 'a' && { uri: href }),
      ...(colspan !== (old.colspan ?? 1) && { colspan }),
      ...(rowspan !== (old.rowspan ?? 1) && { rowspan }),
    };
    return nodeType ? { ...origin, nodeType, data, ...(tag === 'hr' && { content: [] }) } : undefined;
  },
  readMarks: (leaf) => listAt(leaf, 'marks').map((it) => mark(own(MARKS, String(objectAt(it).type)) ?? 'span', it)),
  writeLeaf: (marks) => ({
    ...EMPTY_TEXT,
    marks: marks.flatMap(
      ({ attrs: { tag, origin } }) => origin ?? (keyFor(MARKS, tag) ? { type: keyFor(MARKS, tag) } : []),
    ),
  }),
  // Contentful's editor keeps a text in an empty paragraph, and on both sides of a link.
  padsInlines: true,
});
