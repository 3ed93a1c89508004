import { canonicalLocale, isLocale } from '../../base/locale.ts';
import { DECLARED_CHARSET } from '../text-file.ts';
import type { Document, FileKind, FilePair } from './format.ts';

const ROOT_LANGUAGE = /(?<=<(?:html|mjml)\s(?:[^<>]{0,500}\s)?lang=["']?)[\w-]+/i;

/** A file that is one long message. A document that names its language gets the target's. */
export function openPage({ source, target, from, to }: FilePair, { format }: FileKind): Document {
  const rename = (language: string): string =>
    isLocale(language) && canonicalLocale(language).split('-')[0] === from.split('-')[0] ? to : language;
  const text =
    format === 'html' ? source.text.replace(ROOT_LANGUAGE, rename).replace(DECLARED_CHARSET, asUtf8) : source.text;
  return {
    messages: [{ key: '', name: '', paths: [], source: text }],
    existing: new Map(target ? [['', target.text]] : []),
    write: (values) => String(values.get('') ?? ''),
  };
}

/** A translation is saved as UTF-8, whatever its source declares. */
function asUtf8(charset: string): string {
  return /^utf-?8$/i.test(charset) ? charset : 'utf-8';
}
