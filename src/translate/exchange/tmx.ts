import { canonicalLocale, isLocale } from '../../base/locale.ts';
import type { Tagged } from '../../shared/tagged.ts';
import type { SourceSegment } from '../memory.ts';
import { segmentReader } from './inline.ts';
import { childrenOf, elementsOf, openXml, textIn, type XmlElement } from './xml-read.ts';
import { DECLARATION, element, escapeXml, type InlineSyntax, segmentXml, startTag } from './xml-write.ts';

const TOOL = 'Dragoman';
const UNITS = ['header', 'tu'];
const ANY_LANGUAGE = '*all*';

const INLINES: InlineSyntax = {
  token: ({ kind, id }) =>
    ({ open: `<bpt i="${id}" x="${id}"/>`, close: `<ept i="${id}"/>`, lone: `<ph x="${id}"/>` })[kind],
  character: (hex) => `<ph type="x-char-${hex}"/>`,
};

type TmxPair = SourceSegment & { target: Tagged; origin?: string };

/** `isOwn` is true when Dragoman wrote the file, so that its locales need no matching to the project's. */
type TmxRow = { line: number } & ({ pair: TmxPair; isOwn: boolean } | { problem: string });

/** TMX 1.4b, with a unit for each pair. */
export async function* writeTmx(
  pairs: AsyncIterable<TmxPair & { by: string; modified: number }>,
): AsyncGenerator<string> {
  const tool = { creationtool: TOOL, creationtoolversion: '1', 'o-tmf': TOOL };
  const header = { ...tool, segtype: 'sentence', adminlang: 'en', srclang: ANY_LANGUAGE, datatype: 'plaintext' };
  yield `${DECLARATION}<tmx version="1.4">\n  ${element('header', header, '')}\n  <body>\n`;
  for await (const { from, to, source, target, context, origin, by, modified } of pairs) {
    const changedate = new Date(modified).toISOString().replace(/[-:]|\.\d+/g, '');
    const property = (type: string, text?: string): string[] =>
      text ? [element('prop', { type }, escapeXml(text))] : [];
    const variant = (locale: string, text: Tagged): string =>
      element('tuv', { 'xml:lang': locale }, element('seg', {}, segmentXml(text, INLINES)));
    const lines = [
      startTag('tu', { srclang: from, changedate, changeid: by }),
      ...property('x-dragoman-origin', origin),
      ...property('x-dragoman-context', context),
      variant(from, source),
      variant(to, target),
    ];
    yield `    ${lines.join('\n      ')}\n    </tu>\n`;
  }
  yield '  </body>\n</tmx>\n';
}

/** A row for each translation in each unit. The source is in the unit's or header's `srclang`, or else comes first. */
export async function readTmx(
  bytes: Buffer,
  encoding?: string,
): Promise<{ rows: AsyncIterable<TmxRow>; assumed: string[] }> {
  const { text, assumed } = await openXml(bytes, 'tmx', UNITS, encoding);
  async function* rows(): AsyncGenerator<TmxRow> {
    let header: XmlElement['attributes'] = {};
    for await (const found of elementsOf(text, 'tmx', UNITS)) {
      if (found.name === 'header') header = found.attributes;
      else yield* rowsOf(found, header);
    }
  }
  return { rows: rows(), assumed };
}

function rowsOf(unit: XmlElement, header: XmlElement['attributes']): TmxRow[] {
  const { line } = unit;
  const variants = childrenOf(unit, 'tuv').map((variant) => ({
    // Before version 1.3 the attribute was `lang`.
    code: (variant.attributes['xml:lang'] ?? variant.attributes.lang ?? '').trim(),
    content: childrenOf(variant, 'seg')[0]?.children ?? [],
  }));
  const named = (unit.attributes.srclang ?? header.srclang ?? ANY_LANGUAGE).toLowerCase();
  const key = (code: string): string => code.toLowerCase().replaceAll('_', '-');
  const source =
    variants.find(({ code }) => named === ANY_LANGUAGE || key(code) === key(named)) ??
    variants.find(({ code }) => key(code).split('-')[0] === key(named).split('-')[0]);
  if (!source) return [{ line, problem: `It has no text in its source language, ${named}` }];
  if (variants.length === 1) return [{ line, problem: 'It has no translation' }];
  const property = (type: string): string | undefined =>
    childrenOf(unit, 'prop')
      .filter(({ attributes }) => attributes.type === type)
      .map(textIn)[0];
  const about = { context: property('x-dragoman-context'), origin: property('x-dragoman-origin')?.trim() };
  return variants
    .filter((variant) => variant !== source)
    .map(({ code, content }) => {
      const unknown = [source.code, code].find((it): boolean => !isLocale(it));
      if (unknown !== undefined) return { line, problem: `"${unknown}" is not a locale` };
      const read = segmentReader();
      const texts = { source: read(source.content).text, target: read(content).text };
      const pair = { from: canonicalLocale(source.code), to: canonicalLocale(code), ...texts, ...about };
      return { line, pair, isOwn: header.creationtool === TOOL };
    });
}
