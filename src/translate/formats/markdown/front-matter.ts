import { isMap, isScalar, parseDocument, type Scalar, visit } from 'yaml';
import { type Chunk, readLines, type Serializer, serializeParts } from '../core/parts.ts';

const FRONT_MATTER = /^(\ufeff?(---|\+\+\+)[ \t]*\r?\n)([\s\S]*?)^(?:\2|\.\.\.)[ \t]*(?=\r?\n|(?![\s\S]))/my;

/** The keys whose values are translated. Others, such as `slug`, `layout` and `tags`, are read by programs. */
const PROSE_KEY =
  /(?:title|description|summary|excerpt|caption|heading|headline|tagline|teaser|label)$|^(?:abstract|alt|(?:image|cover)[_-]?alt|intro|lead|text|details|question|answer)$/i;

type FrontMatterValue = { start: number; end: number; text: string; key: string; write(text: string): string };

/** Parses YAML or TOML front matter. `length` is how much of the source it takes up, or 0 if there is none. */
export function readFrontMatter(source: string): { chunks: Chunk[]; length: number } {
  FRONT_MATTER.lastIndex = 0;
  const [whole = '', opening = '', fence, body = ''] = FRONT_MATTER.exec(source) ?? [];
  if (!/^[\w"'-][^\n:=]*[:=]/m.test(body)) return { chunks: [], length: 0 };
  const chunks: Chunk[] = [opening];
  let at = 0;
  for (const { start, end, text, key, write } of fence === '---' ? yamlValues(body) : tomlValues(body)) {
    const serializer: Serializer = { write: (parts) => write(serializeParts(parts)), tags: true };
    chunks.push(body.slice(at, start), {
      raw: body.slice(start, end),
      parts: readLines(text),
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
      if (!isScalar(key) || !PROSE_KEY.test(String(key.value))) return;
      if (!isScalar(value) || typeof value.value !== 'string' || !value.range) return;
      const [start, end] = value.range;
      const length = body.slice(start, end).trimEnd().length;
      values.push({
        start,
        end: start + length,
        text: value.value,
        key: String(key.value),
        write: (text) => quote(text, value.type),
      });
    },
  });
  return values;
}

/** Keeps the source's style of quoting where the text allows it. */
function quote(text: string, style: Scalar.Type | undefined): string {
  if (style === 'QUOTE_SINGLE' && !/[\r\n]/.test(text)) return `'${text.replaceAll("'", "''")}'`;
  const isPlain =
    /^\p{L}[^:#,[\]{}\r\n\t]*(?<! )$/u.test(text) && !/^(?:true|false|null|yes|no|on|off|[yn])$/i.test(text);
  return style === 'PLAIN' && isPlain ? text : JSON.stringify(text);
}

function tomlValues(body: string): FrontMatterValue[] {
  return [...body.matchAll(/^([ \t]*([\w-]+)[ \t]*=[ \t]*)("[^"\\\n]+"|'[^'\n]+')/gm)].flatMap(
    ({ 1: before = '', 2: key = '', 3: quoted = '', index }) => {
      const start = index + before.length;
      const value = { start, end: start + quoted.length, text: quoted.slice(1, -1), key, write: JSON.stringify };
      return PROSE_KEY.test(key) ? [value] : [];
    },
  );
}
