import { isUtf8 } from 'node:buffer';
import { DragomanError, hasCode } from '../base/errors.ts';
import { decodeText, detectEncoding, type Encoding } from '../base/text.ts';

/** A file's encoding, byte order mark and line ending, which are preserved when it is rewritten. */
export type FileStyle = { encoding: Encoding | 'latin1'; bom: boolean; lineEnd: string };

/** A decoded file. Line endings in `text` are normalized to `\n`, so that fingerprints are the same on Windows. */
export type TextFile = { path: string; text: string; style: FileStyle };

/** Matches the charset name declared in a PO header or an HTML `<meta>`. */
export const DECLARED_CHARSET = /(?<=(?:"Content-Type: text\/plain; |<meta\s[^<>]{0,100})charset=["']?)[\w-]+/i;

/** Matches the name of the encoding in an XML declaration. */
export const XML_ENCODING = /(?<=^<\?xml\s[^>]{0,60}encoding ?= ?["'])[\w-]+/i;

export function decodeFile(path: string, bytes: Buffer): TextFile {
  // Like Java, take a resource bundle that is not UTF-8 for ISO 8859-1.
  const isLatin1 = /\.properties$/i.test(path) && detectEncoding(bytes) === 'utf-8' && !isUtf8(bytes);
  const text = isLatin1 ? bytes.toString('latin1') : decode(path, bytes);
  const bom = /^(?:efbbbf|fffe|feff)/.test(bytes.toString('hex', 0, 3));
  const lineEnd = /\r\n?|\n/.exec(text)?.[0] ?? '\n';
  const encoding = isLatin1 ? 'latin1' : bytes.length > 1 ? detectEncoding(bytes) : 'utf-8';
  return { path, text: text.replace(/\r\n?/g, '\n'), style: { encoding, bom, lineEnd } };
}

export function encodeFile(text: string, { encoding = 'utf-8', bom, lineEnd = '\n' }: Partial<FileStyle> = {}): Buffer {
  const whole = (bom ? '\ufeff' : '') + text.replaceAll('\n', lineEnd);
  if (encoding === 'utf-8' || encoding === 'latin1') return Buffer.from(whole, encoding);
  const bytes = Buffer.from(whole, 'utf16le');
  return encoding === 'utf-16be' ? bytes.swap16() : bytes;
}

/** New translations are saved as UTF-8, so the charset that they declare must say so. */
export function asUtf8(charset: string): string {
  return /^utf-?8$/i.test(charset) ? charset : 'utf-8';
}

/** An `invalid` error that gives the path, line and column of `offset`. */
export function errorAt({ path, text }: Pick<TextFile, 'path' | 'text'>, offset: number, cause: string): DragomanError {
  const lines = text.slice(0, offset).split('\n');
  const column = (lines.at(-1)?.length ?? 0) + 1;
  return new DragomanError(
    'invalid',
    `${path}:${lines.length}:${column}: ${cause} (line ${lines.length}, column ${column})`,
  );
}

/** Decodes UTF-8 or UTF-16, or a legacy code page if the file declares one. */
function decode(path: string, bytes: Buffer): string {
  try {
    return decodeText(bytes, path);
  } catch (error) {
    if (!hasCode(error, 'invalid') || detectEncoding(bytes) !== 'utf-8') throw error;
    const ascii = bytes.toString('latin1');
    const charset = (DECLARED_CHARSET.exec(ascii) ?? XML_ENCODING.exec(ascii))?.[0];
    try {
      return new TextDecoder(charset, { fatal: true }).decode(bytes);
    } catch {
      const text = bytes.toString();
      throw errorAt({ path, text }, text.indexOf('\ufffd'), 'not UTF-8 or UTF-16 text; save it as UTF-8');
    }
  }
}
