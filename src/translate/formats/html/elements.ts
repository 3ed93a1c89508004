import type { PartKind } from '../core/parts.ts';

const names = (list: string): Set<string> => new Set(list.split(' '));

const BLOCKS = names(
  'address article aside blockquote body button caption center col colgroup dd details dialog dir div dl dt fieldset ' +
    'figcaption figure footer form h1 h2 h3 h4 h5 h6 head header hgroup hr html legend li main menu meta mjml nav ' +
    'noscript ol optgroup option p pre script section select style summary table tbody td template textarea tfoot th ' +
    'thead title tr ul iframe video audio object canvas xml',
);
const EMPTY = names('area base embed img input source track wbr');
/** Kept whole, and read as a word of the sentence. */
const CODE = names('code kbd samp var tt math');
/** Kept whole, and no part of any sentence. */
const OPAQUE = names('pre script style svg textarea rt rp xml mj-style mj-attributes mj-html-attributes');

const TEXT_ATTRIBUTES = names('alt title placeholder aria-label label');
const TEXT_META = /^(?:description|(?:og|twitter):(?:title|description|image:alt))$/i;

/** Reads an attribute of one element by its name in lower case. */
export type Attributes = (name: string) => string | undefined;

/** Whether the element ends a paragraph. Unknown ones, such as the `<link>` of a message, are inline. */
export function isBlock(name: string): boolean {
  return BLOCKS.has(name) || name.startsWith('mj-');
}

export function kindOfTag(name: string, selfClosing: boolean): PartKind {
  if (name === 'br') return 'line';
  return EMPTY.has(name) ? 'mark' : selfClosing ? 'word' : 'open';
}

/** How an element counts when nothing in it may be translated; undefined for all others. */
export function kindIfKept(name: string, attribute: Attributes): PartKind | undefined {
  if (OPAQUE.has(name)) return 'mark';
  const optsOut =
    attribute('translate')?.toLowerCase() === 'no' || /(?:^|\s)notranslate(?:\s|$)/.test(attribute('class') ?? '');
  return CODE.has(name) || optsOut ? 'word' : undefined;
}

export function holdsText(element: string, name: string, attribute: Attributes): boolean {
  if (element === 'meta') return name === 'content' && TEXT_META.test(attribute('name') ?? attribute('property') ?? '');
  if (element === 'input' && name === 'value') return /^(?:submit|button|reset)$/i.test(attribute('type') ?? '');
  return TEXT_ATTRIBUTES.has(name);
}
