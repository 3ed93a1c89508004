import type { UnitState, XliffFile, XliffUnit, XliffVersion } from './xliff.ts';
import { DECLARATION, element, escapeXml, type InlineSyntax, segmentXml, startTag } from './xml-write.ts';

type Languages = { from: string; to: string };

interface VersionWriter {
  root(languages: Languages): string;
  file(file: XliffFile, to: string, number: number): string;
}

const STATES: Record<UnitState, Record<XliffVersion, string>> = {
  untranslated: { '1.2': 'needs-translation', '2.0': 'initial' },
  stale: { '1.2': 'needs-adaptation', '2.0': 'initial' },
  machine: { '1.2': 'needs-review-translation', '2.0': 'initial' },
  person: { '1.2': 'translated', '2.0': 'translated' },
  approved: { '1.2': 'final', '2.0': 'final' },
};

const INLINES_1: InlineSyntax = {
  token: ({ kind, id }) => ({ open: `<g id="${id}">`, close: '</g>', lone: `<x id="${id}"/>` })[kind],
  character: (hex, count) => `<x id="char-${hex}-${count}"/>`,
};

const INLINES_2: InlineSyntax = {
  token: ({ kind, id }) => {
    const attributes = `id="${id}" canCopy="no" canDelete="no"`;
    return { open: `<pc ${attributes}>`, close: '</pc>', lone: `<ph ${attributes}/>` }[kind];
  },
  character: (hex) => `<cp hex="${hex}"/>`,
};

const WRITERS: Record<XliffVersion, VersionWriter> = {
  '1.2': {
    root: () => startTag('xliff', { xmlns: 'urn:oasis:names:tc:xliff:document:1.2', version: '1.2' }),
    file: ({ original, from, units }, to) =>
      element(
        'file',
        { original, 'source-language': from, 'target-language': to, datatype: 'plaintext' },
        element('body', {}, lines(units.map(transUnit), 1)),
      ),
  },
  '2.0': {
    root: ({ from: srcLang, to: trgLang }) =>
      startTag('xliff', { xmlns: 'urn:oasis:names:tc:xliff:document:2.0', version: '2.0', srcLang, trgLang }),
    // The schema wants a unit or a group in every file.
    file: ({ original, units }, _, number) =>
      element('file', { id: `f${number}`, original }, lines(units.map(unit), 1) || '<group id="empty"/>'),
  },
};

/**
 * Streams an XLIFF document, one `<file>` at a time. Version 2.0 has one source language, `from`; in 1.2 each file has
 * its own.
 */
export async function* writeXliff(
  files: AsyncIterable<XliffFile> | Iterable<XliffFile>,
  options: Languages & { version: XliffVersion },
): AsyncGenerator<string> {
  const { root, file } = WRITERS[options.version];
  yield `${DECLARATION}${root(options)}\n`;
  let count = 0;
  for await (const each of files) yield `  ${file(each, options.to, ++count)}\n`;
  if (count === 0) yield `  ${file({ original: 'empty', from: options.from, units: [] }, options.to, 1)}\n`;
  yield '</xliff>\n';
}

function transUnit({ id, name, source, target, state, locked, maxLength, notes }: XliffUnit): string {
  const attributes = {
    id,
    resname: name,
    translate: locked && 'no',
    approved: state === 'approved' && 'yes',
    maxwidth: maxLength,
    'size-unit': maxLength !== undefined && 'char',
    'xml:space': 'preserve',
  };
  const states = { state: STATES[state]['1.2'], 'state-qualifier': state === 'machine' && 'leveraged-mt' };
  const children = [
    element('source', {}, segmentXml(source, INLINES_1)),
    element('target', states, segmentXml(target ?? '', INLINES_1)),
    ...notesOf(notes, 'from'),
  ];
  return element('trans-unit', attributes, lines(children, 2));
}

function unit({ id, name, source, target, state, locked, notes }: XliffUnit): string {
  const sides = [
    element('source', {}, segmentXml(source, INLINES_2)),
    ...(target === undefined ? [] : [element('target', {}, segmentXml(target, INLINES_2))]),
  ];
  const remarks = lines(notesOf(notes, 'category'), 3);
  const children = [
    ...(remarks ? [element('notes', {}, remarks)] : []),
    element('segment', { state: STATES[state]['2.0'], subState: `dragoman:${state}` }, lines(sides, 3)),
  ];
  return element('unit', { id, name, translate: locked && 'no', 'xml:space': 'preserve' }, lines(children, 2));
}

function notesOf(notes: XliffUnit['notes'], attribute: string): string[] {
  return Object.entries(notes).flatMap(([key, text]) =>
    text ? element('note', { [attribute]: key }, escapeXml(text)) : [],
  );
}

/** The children of an element that is `depth` levels in, each on a line of its own. */
function lines(children: string[], depth: number): string {
  const indent = `\n${'  '.repeat(depth)}`;
  return children.length > 0 ? children.map((child) => `${indent}  ${child}`).join('') + indent : '';
}
