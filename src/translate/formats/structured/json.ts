import { isObject, type JsonValue, type Path, valueAt } from '../../../shared/json.ts';
import { embed } from '../core/embed.ts';
import { append, type Chunk, decodeParts, textPart } from '../core/parts.ts';
import { whyShapeCopies } from '../prose/shapes.ts';

const TOKEN = /("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|[{}[\],]/g;
const ESCAPE = /\\(?:u[\da-fA-F]{4}|.)/g;
/** How many of the keys above a string are passed on. */
const PATH_LENGTH = 8;

export interface JsonTextRules {
  /** Parses the string at the end of `path`, or returns undefined to have it copied. */
  readString(text: string, path: Path): Chunk[] | undefined;
  /** Escapes more than JSON does, for the place where the JSON stands. */
  escapeJson?(json: string): string;
}

/** An open object or array, and the key or index that is being read in it. */
type Frame = { value: JsonValue | undefined; step: string | number; isCopied: boolean };

/** Splits JSON text, whose value is `root`, around its prose. Keys, layout and all other values keep their bytes. */
export function readJsonText(json: string, root: JsonValue, rules: JsonTextRules): Chunk[] {
  const chunks: Chunk[] = [];
  const open: Frame[] = [];
  const escapeText = (text: string): string => {
    const escaped = JSON.stringify(text).slice(1, -1);
    return rules.escapeJson?.(escaped) ?? escaped;
  };
  let at = 0;
  for (const { 0: token, 1: quoted, 2: colon, index } of json.matchAll(TOKEN)) {
    const frame = open.at(-1);
    if (token === '{' || token === '[') {
      const value = frame ? valueAt(frame.value, [frame.step]) : root;
      open.push({ value, step: token === '[' ? 0 : '', isCopied: frame !== undefined && isCopied(frame) });
    } else if (token === '}' || token === ']') open.pop();
    else if (!frame) continue;
    else if (!quoted) frame.step = typeof frame.step === 'number' ? frame.step + 1 : '';
    else if (colon) frame.step = JSON.parse(quoted);
    else if (!isCopied(frame)) {
      const path = open.slice(-PATH_LENGTH).map(({ step }) => step);
      const inner = rules.readString(JSON.parse(quoted), path);
      if (!inner) continue;
      const source = decodeParts(quoted.slice(1, -1), ESCAPE, (raw) => textPart(raw, JSON.parse(`"${raw}"`)));
      chunks.push(json.slice(at, index + 1));
      append(
        chunks,
        under(`json/${path.findLast((step) => typeof step === 'string')}`, embed(source, inner, escapeText)),
      );
      at = index + quoted.length - 1;
    }
  }
  chunks.push(json.slice(at));
  return chunks;
}

function isCopied({ value, step, isCopied: isInherited }: Frame): boolean {
  return isInherited || (isObject(value) && whyShapeCopies(value, String(step)) !== undefined);
}

/** Prefixes the runs' containers, so that a run can only take the place of one under the same key. */
export function under(container: string, chunks: Chunk[]): Chunk[] {
  return chunks.map((it) => (typeof it === 'string' ? it : { ...it, container: `${container}/${it.container}` }));
}
