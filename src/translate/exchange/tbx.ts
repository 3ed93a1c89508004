import { isLocale, writtenLanguage } from '../../base/locale.ts';
import type { GlossaryFile, GlossaryOptions, GlossaryRow } from './glossary-table.ts';
import { rowCounter } from './table.ts';
import { childrenOf, elementsOf, openXml, textIn, type XmlElement } from './xml-read.ts';

const CONCEPTS = ['termEntry', 'conceptEntry'];
const MAX_NOTE_LENGTH = 1000;
const NOTES = /^(?:note|definition|usageNote)$/;
const STATUSES = /^(?:administrativeStatus|normativeAuthorization|usageStatus)$/;
const FORBIDDEN = /deprecated|superseded|notRecommended|obsolete|forbidden/i;

type Term = { text: string; status: string; notes: string[] };
type Language = { locale: string; terms: Term[] };

/** The root element of a TBX file: `martif` in the 2008 standard, and `tbx` in that of 2019. Undefined for other files. */
export function tbxRootOf(bytes: Buffer): string | undefined {
  // Without its zero bytes, the markup of a UTF-16 file reads as ASCII.
  const start = bytes.toString('latin1', 0, 20_000).replaceAll('\0', '');
  return /^[^\w<]*</.test(start) ? /<(?:\w+:)?(martif|tbx)[\s>]/.exec(start)?.[1] : undefined;
}

/** Reads a termbase. Each source term of a concept gets the preferred term of each other language as its translation. */
export async function readTbx(bytes: Buffer, root: string, options: GlossaryOptions): Promise<GlossaryFile> {
  const { text, assumed } = await openXml(bytes, root, CONCEPTS, options.encoding);
  const rows: GlossaryRow[] = [];
  const count = rowCounter();
  let { sourceLocale } = options;
  for await (const concept of elementsOf(text, root, CONCEPTS)) {
    const languages = childrenOf(concept, 'langSet', 'langSec').map(languageOf);
    if (!sourceLocale) {
      sourceLocale = (inLocale(languages, declaredLanguage(concept)) ?? languages[0])?.locale;
      if (sourceLocale)
        assumed.push(`The terms are taken from ${sourceLocale}; if that is wrong, give the source locale`);
    }
    // A concept counts like a row of a table, with a cell for each entry that it can give.
    count((inLocale(languages, sourceLocale)?.terms.length ?? 0) * languages.length);
    for (const row of rowsOf(concept, languages, sourceLocale)) rows.push(row);
  }
  return { rows, assumed };
}

function rowsOf(concept: XmlElement, languages: Language[], sourceLocale = ''): GlossaryRow[] {
  const { line } = concept;
  const source = inLocale(languages, sourceLocale);
  if (!source?.terms.length) return [{ line, problem: `It has no term in its source language, ${sourceLocale}` }];
  const rows = languages.flatMap(({ locale, terms }) => {
    const allowed = terms.filter(({ status }) => !FORBIDDEN.test(status));
    const target = allowed.find(({ status }) => /preferred/i.test(status)) ?? allowed[0];
    if (locale === source.locale || !target) return [];
    return source.terms.map(({ text: term, notes }) => {
      const note = [...new Set([...valuesOf(concept, NOTES), ...notes, ...target.notes])].join(' ');
      const entry = { term, translation: target.text, locale, sourceLocale: source.locale };
      return { line, entry: { ...entry, note: note.slice(0, MAX_NOTE_LENGTH).toWellFormed() || undefined } };
    });
  });
  return rows.length > 0 ? rows : [{ line, problem: 'It has no translation that may be used' }];
}

function languageOf(section: XmlElement): Language {
  const terms = childrenOf(section, 'tig', 'ntig', 'termSec').map((group): Term => {
    const holder = childrenOf(group, 'termGrp')[0] ?? group;
    return {
      text: childrenOf(holder, 'term').map(oneLine).join(''),
      status: valuesOf(group, STATUSES).join(),
      notes: [...valuesOf(section, NOTES), ...valuesOf(group, NOTES)],
    };
  });
  const locale = (section.attributes['xml:lang'] ?? section.attributes.lang ?? '').trim();
  return { locale, terms: terms.filter(({ text }) => text) };
}

/**
 * The values of a data category at one level. TBX names a category either in an attribute, `<descrip type="definition">`,
 * or as the element, `<basic:definition>`, and may wrap it in a group.
 */
function valuesOf(element: XmlElement, category: RegExp): string[] {
  return element.children.flatMap((child) => {
    if (typeof child === 'string') return [];
    if (/^(?:descrip|termNote|term)Grp$/.test(child.name)) return valuesOf(child, category);
    return category.test(child.attributes.type ?? child.name) ? oneLine(child) || [] : [];
  });
}

function oneLine(element: XmlElement): string {
  return textIn(element)
    .replace(/[ \t\r\n]+/g, ' ')
    .trim();
}

function declaredLanguage({ parent, attributes }: XmlElement): string | undefined {
  return parent ? declaredLanguage(parent) : attributes['xml:lang'];
}

/** The section in exactly this locale, or else one in its language. */
function inLocale(languages: Language[], wanted = ''): Language | undefined {
  return (
    languages.find(({ locale }) => locale.toLowerCase() === wanted.toLowerCase()) ??
    languages.find(({ locale }) => isLocale(locale) && writtenLanguage(locale) === writtenLanguage(wanted))
  );
}
