import { isMap, isScalar, isSeq, parseDocument, type Scalar, visit } from 'yaml';
import { type Chunk, readLines, type Serializer, serializeParts } from '../core/parts.ts';
import type { CutOptions } from '../format.ts';
import { isTextKey } from '../prose/text-keys.ts';
import { slugParts, writeSlug } from '../slug.ts';

const FRONT_MATTER = /^(\ufeff?(---|\+\+\+)[ \t]*\r?\n)([\s\S]*?)^(?:\2|\.\.\.)[ \t]*(?=\r?\n|(?![\s\S]))/my;

const TOML_STRING = /"(?:[^"\\\n]|\\["\\nt])+"|'[^'\n]+'/g;
const TOML_PAIR = new RegExp(
  `^([ \\t]*(?:[\\w-]+\\.)*([\\w-]+)[ \\t]*=[ \\t]*)(${TOML_STRING.source}|\\[(?:\\s*(?:${TOML_STRING.source})\\s*,?)+\\s*\\])`,
  'gm',
);

type FrontMatterValue = { start: number; end: number; text: string; key: string; write(text: string): string };

/** Parses YAML or TOML front matter. `length` is how much of the source it takes up, or 0 if there is none. */
export function readFrontMatter(source: string, { textKeys, to }: CutOptions): { chunks: Chunk[]; length: number } {
  FRONT_MATTER.lastIndex = 0;
  const [whole = '', opening = '', fence, body = ''] = FRONT_MATTER.exec(source) ?? [];
  if (!/^[\w"'-][^\n:=]*[:=]/m.test(body)) return { chunks: [], length: 0 };
  const chunks: Chunk[] = [opening];
  let at = 0;
  for (const { start, end, text, key, write } of fence === '---' ? yamlValues(body) : tomlValues(body)) {
    // Other keys, such as `slug`, `layout` and `tags`, are read by programs.
    if (!isTextKey(key, textKeys)) continue;
    const isSlug = key === 'slug';
    const serializer: Serializer = {
      write: (parts) => write(isSlug ? writeSlug(parts, text, to) || text : serializeParts(parts)),
      tags: true,
    };
    chunks.push(body.slice(at, start), {
      raw: body.slice(start, end),
      parts: isSlug
        ? slugParts(text)
        : readLines(
            text,
            text.replace(/<[a-z][^<>]*>/gi, (tag) => 'x'.repeat(tag.length)),
          ),
      serializer,
      container: `${fence}${key}`,
    });
    at = end;
  }
  return { chunks: [...chunks, whole.slice(opening.length + at)], length: whole.length };
}

function yamlValues(body: string): FrontMatterValue[] {
  const document = parseDocument(body, { uniqueKeys: false });
  const values: FrontMatterValue[] = [];
  if (document.errors.length > 0 || !isMap(document.contents)) return values;
  visit(document, {
    Pair(_, { key, value }) {
      if (!isScalar(key)) return;
      for (const item of isSeq(value) ? value.items : [value]) {
        if (!isScalar(item) || typeof item.value !== 'string' || !item.range) continue;
        const [start, end] = item.range;
        const length = body.slice(start, end).trimEnd().length;
        const write = (text: string): string => quote(text, item.type);
        values.push({ start, end: start + length, text: item.value, key: String(key.value), write });
      }
    },
  });
  return values.sort((a, b) => a.start - b.start);
}

/** Keeps the source's style of quoting where the text allows it. */
function quote(text: string, style: Scalar.Type | undefined): string {
  if (style === 'QUOTE_SINGLE' && !/[\r\n]/.test(text)) return `'${text.replaceAll("'", "''")}'`;
  const isPlain =
    /^\p{L}[^:#,[\]{}\r\n\t]*(?<! )$/u.test(text) && !/^(?:true|false|null|yes|no|on|off|[yn])$/i.test(text);
  return style === 'PLAIN' && isPlain ? text : JSON.stringify(text);
}

function tomlValues(body: string): FrontMatterValue[] {
  return [...body.matchAll(TOML_PAIR)].flatMap(({ 1: before = '', 2: key = '', 3: value = '', index }) =>
    [...value.matchAll(TOML_STRING)].map(({ 0: quoted, index: offset }) => {
      const start = index + before.length + offset;
      const text = quoted.startsWith('"') ? JSON.parse(quoted.replace(/\p{Cc}/gu, ' ')) : quoted.slice(1, -1);
      return { start, end: start + quoted.length, text, key, write: JSON.stringify };
    }),
  );
}
