import { checkJsonText } from './check-json.ts';
import { DragomanError } from './errors.ts';
import type { Limits } from './limits.ts';

export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be';

/** Detects UTF-16 by its byte-order mark, or by the zero byte of an ASCII first character. All else is UTF-8. */
export function detectEncoding([first, second]: Uint8Array): Encoding {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return 'utf-8';
}

/** Decodes UTF-8 or UTF-16 and drops any byte-order mark. Throws `invalid` for other bytes, naming them as `what`. */
export function decodeText(bytes: Uint8Array, what: string): string {
  try {
    return new TextDecoder(detectEncoding(bytes), { fatal: true }).decode(bytes);
  } catch {
    throw new DragomanError('invalid', `${what} is not UTF-8 or UTF-16 text; save it as UTF-8`);
  }
}

/**
 * Decodes and parses JSON. A syntax error gives line and column but never quotes the text, which may hold a secret.
 * Give `limits` for whatever comes in a request: its values and nesting are then checked before it is built.
 */
export function parseJson(bytes: Uint8Array, what: string, limits?: Limits): unknown {
  const text = decodeText(bytes, what);
  if (limits) checkJsonText(text, limits);
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as SyntaxError;
    const [, cause, position] = /^(.*) (?:in|after) JSON at position (\d+)/.exec(message) ?? [];
    if (!cause) throw new DragomanError('invalid', `${what} is not valid JSON: ${message.split(/, (?:\.\.\.)?"/)[0]}`);
    const before = text.slice(0, Number(position));
    const place = `line ${lineAtEnd(before)}, column ${before.length - before.lastIndexOf('\n')}`;
    throw new DragomanError('invalid', `${what} is not valid JSON: ${cause} at ${place}`);
  }
}

/** The number of a text's last line, counting from 1. Splitting it could take far more memory than the text does. */
export function lineAtEnd(text: string): number {
  let line = 1;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) line++;
  return line;
}
