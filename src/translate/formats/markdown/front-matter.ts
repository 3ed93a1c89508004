import { isMap, isScalar, isSeq, parseDocument, type Scalar, visit } from 'yaml';
import { parseJsonText } from '../../../shared/detect-format.ts';
import { isTextKey } from '../../../shared/text-keys.ts';
import { type Chunk, readLines, type Serializer, serializeParts } from '../core/parts.ts';
import type { CutOptions } from '../format.ts';
import { slugParts, writeSlug } from '../slug.ts';

const FRONT_MATTER = /^(\ufeff?(---|\+\+\+)[ \t]*\r?\n)([\s\S]*?)^(?:\2|\.\.\.)[ \t]*(?=\r?\n|(?![\s\S]))/my;
/** Hugo's JSON front matter has no fence. It is read as the YAML that it also is. */
const JSON_FRONT_MATTER = /^(\ufeff?)()(\{[ \t\r]*\n[\s\S]*?\n\})(?=[ \t\r]*(?:\n|$))/;

const TOML_STRING =
  /"""(?:[^"\\]|"(?!"")|\\["\\nt\r\n])+"""(?!")|'''(?:[^']|'(?!''))+'''(?!')|"(?:[^"\\\n]|\\["\\nt])+"|'[^'\n]+'/g;
const TOML_PAIR = new RegExp(
  `^([ \\t]*(?:[\\w-]+\\.)*([\\w-]+)[ \\t]*=[ \\t]*)(${TOML_STRING.source}|\\[(?:\\s*(?:${TOML_STRING.source})\\s*,?)+\\s*\\])`,
  'gm',
);

type FrontMatterValue = { start: number; end: number; text: string; key: string; write(text: string): string };

/** Parses YAML, TOML or JSON front matter. `length` is how much of the source it takes up, or 0 if there is none. */
export function readFrontMatter(source: string, { textKeys, to }: CutOptions): { chunks: Chunk[]; length: number } {
  FRONT_MATTER.lastIndex = 0;
  const [whole = '', opening = '', fence, body = ''] =
    FRONT_MATTER.exec(source) ?? JSON_FRONT_MATTER.exec(source) ?? [];
  if (fence ? !/^[\w"'-][^\n:=]*[:=]/m.test(body) : !parseJsonText(body)) return { chunks: [], length: 0 };
  const chunks: Chunk[] = [opening];
  let at = 0;
  for (const { start, end, text, key, write } of fence === '+++' ? tomlValues(body) : yamlValues(body)) {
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

/** The text of a TOML string. A line end right after the opening quotes, or after a backslash, is no part of it. */
function tomlText(quoted: string): string {
  const text = /^(?:"""|''')/.test(quoted) ? quoted.slice(3, -3).replace(/^\r?\n/, '') : quoted.slice(1, -1);
  if (quoted.startsWith("'")) return text;
  return text.replace(/\\(?:\s+|.)/g, (escaped) => (/\s/.test(escaped) ? '' : JSON.parse(`"${escaped}"`)));
}

function tomlValues(body: string): FrontMatterValue[] {
  return [...body.matchAll(TOML_PAIR)].flatMap(({ 1: before = '', 2: key = '', 3: value = '', index }) =>
    [...value.matchAll(TOML_STRING)].map(({ 0: quoted, index: offset }) => {
      const start = index + before.length + offset;
      return { start, end: start + quoted.length, text: tomlText(quoted), key, write: JSON.stringify };
    }),
  );
}
