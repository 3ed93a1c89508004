import { DragomanError } from './errors.ts';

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

/** Decodes and parses JSON. A syntax error gives line and column but never quotes the text, which may hold a secret. */
export function parseJson(bytes: Uint8Array, what: string): unknown {
  const text = decodeText(bytes, what);
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as SyntaxError;
    const [, cause, position] = /^(.*) (?:in|after) JSON at position (\d+)/.exec(message) ?? [];
    if (!cause) throw new DragomanError('invalid', `${what} is not valid JSON: ${message.split(/, (?:\.\.\.)?"/)[0]}`);
    const lines = text.slice(0, Number(position)).split('\n');
    const place = `line ${lines.length}, column ${(lines.at(-1)?.length ?? 0) + 1}`;
    throw new DragomanError('invalid', `${what} is not valid JSON: ${cause} at ${place}`);
  }
}
