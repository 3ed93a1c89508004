import { isUtf8 } from 'node:buffer';
import { DragomanError } from '../../base/errors.ts';
import { writtenLanguage } from '../../base/locale.ts';
import { decodeText, detectEncoding, lineAtEnd } from '../../base/text.ts';

const SAMPLE_BYTES = 4_000_000;
const WESTERN = 'windows-1252';

/** The code page in which Windows saves each language or script that is not Western. */
const CODE_PAGES: [encoding: string, languages: RegExp][] = [
  ['windows-1251', /-Cyrl/],
  ['windows-1250', /^(bs|cs|hr|hu|pl|ro|sk|sl|sq|sr)-/],
  ['windows-1253', /-Grek/],
  ['windows-1254', /^(az|tr)-/],
  ['windows-1255', /-Hebr/],
  ['windows-1256', /-Arab/],
  ['windows-1257', /^(et|lt|lv)-/],
  ['windows-1258', /^vi-/],
  ['windows-874', /-Thai/],
  ['shift_jis', /-Jpan/],
  ['gbk', /-Hans/],
  ['big5', /-Hant/],
  ['cp949', /-Kore/],
];

/** `assumed` has a message for the user about each guess that was made. */
export type Decoded = { text: string; assumed: string[] };

type EncodingHints = {
  /** The encoding that the user gave, or else the one that the file declares. */
  encoding?: string;
  /**
   * Finds the locales that the file names, to guess its code page. Only the ASCII characters of `text` are reliable.
   */
  localesIn(text: string): string[] | Promise<string[]>;
};

/**
 * Decodes an uploaded file. Valid Unicode is read as such whatever `encoding` says, because editors re-encode files
 * without updating their declarations. Otherwise `encoding` is used, or the Windows code page of the file's languages.
 */
export async function decodeUpload(bytes: Buffer, { encoding, localesIn }: EncodingHints): Promise<Decoded> {
  const { default: iconv } = await import('iconv-lite');
  if (encoding && !iconv.encodingExists(encoding))
    throw new DragomanError('invalid', `"${encoding}" is not a known encoding; give one such as ${WESTERN}`);
  if (isZip(bytes))
    throw new DragomanError('invalid', 'The file is a workbook or an archive; unpack it, or save it as text');
  if (detectEncoding(bytes) !== 'utf-8' || isUtf8(bytes)) return { text: decodeText(bytes, 'The file'), assumed: [] };

  const used = encoding ?? (isDamagedUtf8(bytes) ? 'utf-8' : codePageOf(await localesIn(bytes.toString('latin1'))));
  const text = iconv.decode(bytes, used);
  const fault = text.indexOf('\ufffd');
  if (fault >= 0) {
    const line = lineAtEnd(text.slice(0, fault));
    throw new DragomanError(
      'invalid',
      `Line ${line} is not ${used} text; save the file as UTF-8, or give its encoding`,
    );
  }
  const assumed = `The file is not Unicode and was read as ${used}; if that is wrong, give its encoding`;
  return { text, assumed: encoding ? [] : [assumed] };
}

export function isZip(bytes: Buffer): boolean {
  return bytes.toString('latin1', 0, 4) === 'PK\x03\x04';
}

/**
 * Whether this is UTF-8 with stray bytes rather than a code page. Text in a code page is rarely valid UTF-8 by chance,
 * so it is UTF-8 if it has a byte-order mark, or more valid non-ASCII characters than invalid bytes.
 */
function isDamagedUtf8(bytes: Buffer): boolean {
  const text = bytes.toString('utf8', 0, SAMPLE_BYTES);
  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  const bad = count(/\ufffd/g);
  return text.startsWith('\ufeff') || count(/[^\p{ASCII}]/gu) - bad > bad;
}

function codePageOf(locales: string[]): string {
  // English fits every code page.
  const languages = [...new Set(locales)].map(writtenLanguage).filter((language) => !language.startsWith('en-'));
  const pages = new Set(languages.map((it) => CODE_PAGES.find(([, pattern]) => pattern.test(it))?.[0] ?? WESTERN));
  if (pages.size <= 1) return [...pages][0] ?? WESTERN;
  const choices = [...pages].join(' or ');
  throw new DragomanError('invalid', `The file is not Unicode and could be ${choices}; give its encoding`);
}
