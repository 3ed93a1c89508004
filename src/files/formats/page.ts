import { canonicalLocale, isLocale } from '../../base/locale.ts';
import { asUtf8, DECLARED_CHARSET } from '../text-file.ts';
import type { FileKind, FilePair, LocaleDocument } from './format.ts';

const ROOT_LANGUAGE = /(?<=<(?:html|mjml)\s(?:[^<>]{0,500}\s)?lang=["']?)[\w-]+/i;

/** Opens a page as one message with the key `''`. In HTML, a root `lang` of the source language becomes `to`. */
export function openPage({ source, target, from, to }: FilePair, { format }: FileKind): LocaleDocument {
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
