import { listAt } from '../../../shared/dialects/dialect.ts';
import { isObject, type JsonObject, type JsonValue, own, valueAt } from '../../../shared/json.ts';
import { objectAt, walk } from '../../lib/json.ts';
import { attributeOf } from '../html/tags.ts';
import { linkMark } from '../visual/schema.ts';
import { flatten, nest, type PlacedBlock, readGroup, writeGroup } from './flat.ts';
import { mark, type Vocabulary } from './vocabulary.ts';

/** The attribute that each mark sets, with its value. */
const MARKS: Record<string, [name: string, value: JsonValue]> = {
  strong: ['bold', true],
  em: ['italic', true],
  u: ['underline', true],
  s: ['strike', true],
  code: ['code', true],
  sub: ['script', 'sub'],
  sup: ['script', 'super'],
};
const LISTS: Record<string, PlacedBlock['list']> = { bullet: 'ul', ordered: 'ol' };
/** A line is of one kind. Given two of these attributes, Quill keeps only one. */
const NO_KIND = { header: undefined, list: undefined, blockquote: undefined, 'code-block': undefined };

/** Works on the dialect's tree of lines, in which `end` has a line's format. */
export function quill(document: JsonValue): Vocabulary | undefined {
  // Each line of a table is a cell, so splitting or joining one would shift its row.
  if ([...walk(document)].some(([, node]) => valueAt(node, ['attributes', 'table']))) return undefined;
  return {
    name: 'Quill',
    blocksKey: 'ops',
    sharedProperties: true,
    tree: {
      from: (lines) => nest(lines.map(place), 'children'),
      toBlocks: (nodes) => flatten(nodes, 'children').flatMap(toLines),
    },
    read(node) {
      const [src, { header }] = [valueAt(node, ['insert', 'image']), objectAt(node, 'end')];
      if (typeof src === 'string') return { tag: 'img', src, alt: String(objectAt(node, 'attributes').alt ?? '') };
      return node.type === 'line' ? { tag: /^[1-6]$/.test(String(header)) ? `h${header}` : 'p' } : readGroup(node);
    },
    write({ tag, src, alt }, origin) {
      if (tag === 'img')
        return {
          insert: { image: src },
          attributes: unlessEmpty({ ...objectAt(origin, 'attributes'), alt: alt || undefined }),
        };
      const end = objectAt(origin, 'end');
      if (tag === 'p') return { type: 'line', ...origin, end: { ...end, header: undefined } };
      if (!/^h\d$/.test(tag)) return writeGroup(tag);
      return { type: 'line', ...origin, end: { ...end, ...NO_KIND, header: Number(tag[1]) } };
    },
    readMarks(leaf) {
      const { link, ...others } = objectAt(leaf, 'attributes');
      const known = Object.entries(MARKS).filter(([, [name, value]]) => others[name] === value);
      for (const [, [name]] of known) delete others[name];
      return [
        ...(typeof link === 'string' ? [linkMark(link)] : []),
        ...(unlessEmpty(others) ? [mark('span', others)] : []),
        ...known.map(([tag]) => mark(tag)),
        ...(leaf.isCode ? [mark('code', 'block')] : []),
      ];
    },
    writeLeaf(marks) {
      const entries = marks.flatMap(({ attrs: { tag, open, origin } }): [string, JsonValue | undefined][] => {
        if (origin) return isObject(origin) ? Object.entries(origin) : [];
        return tag === 'a' ? [['link', attributeOf(open, 'href')]] : MARKS[tag] ? [MARKS[tag]] : [];
      });
      const isCode = marks.some(({ attrs }) => attrs.origin === 'block');
      return { attributes: unlessEmpty(Object.fromEntries(entries)), ...(isCode && { isCode }) };
    },
  };
}

function unlessEmpty(object: JsonObject): JsonObject | undefined {
  const entries = Object.entries(object).filter(([, value]) => value !== undefined);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** Takes a line's list or quote out of its format. An item of a checklist stays a line like any other. */
function place(line: JsonObject): PlacedBlock {
  const { blockquote, ...format } = objectAt(line, 'end');
  const { list: kind, indent = 0, ...rest } = format;
  const list = own(LISTS, String(kind));
  return {
    block: { ...line, end: list ? rest : format },
    list,
    level: Number(indent) + 1,
    isQuote: Boolean(blockquote),
  };
}

/** Quill has no break within a line, so each one ends a line of the same format. */
function toLines({ block, list, level = 1, isQuote }: PlacedBlock): JsonObject[] {
  const end = unlessEmpty({
    ...objectAt(block, 'end'),
    ...(isQuote && { ...NO_KIND, blockquote: true }),
    ...(list && { ...NO_KIND, list: list === 'ol' ? 'ordered' : 'bullet', indent: level - 1 || undefined }),
  });
  const lines: JsonValue[][] = [[]];
  for (const child of listAt(block, 'children')) {
    const { text } = objectAt(child);
    if (typeof text !== 'string') lines.at(-1)?.push(child);
    else
      for (const [at, part] of text.split('\n').entries()) {
        if (at > 0) lines.push([]);
        if (part) lines.at(-1)?.push({ ...objectAt(child), text: part });
      }
  }
  // A line needs its line break to have a format, and to exist at all if it is empty.
  return lines.map((children) => ({
    ...block,
    children,
    end,
    isUnended: block.isUnended && !end && children.length > 0,
  }));
}
