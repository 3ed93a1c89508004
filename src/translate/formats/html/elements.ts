import type { PartKind } from '../core/parts.ts';

const names = (list: string): Set<string> => new Set(list.split(' '));

const BLOCKS = names(
  'address article aside blockquote body button caption center col colgroup dd details dialog dir div dl dt fieldset ' +
    'figcaption figure footer form h1 h2 h3 h4 h5 h6 head header hgroup hr html legend li main menu meta mjml nav ' +
    'noscript ol optgroup option p pre script section select style summary table tbody td template textarea tfoot th ' +
    'thead title tr ul iframe video audio object canvas xml',
);
/** Void elements that sit within a line. */
const EMPTY = names('area base embed img input source track wbr');
/** Elements that are not translated but act as a word in their sentence. */
const CODE = names('code kbd samp var tt math');
/** Elements that are not translated and are no part of a sentence. */
const OPAQUE = names('pre script style svg textarea rt rp xml mj-style mj-attributes mj-html-attributes');

const TEXT_ATTRIBUTES = names('alt title placeholder aria-label label');
const TEXT_META = /^(?:description|(?:og|twitter):(?:title|description|image:alt))$/i;

/** Looks up an element's attribute by its lower-case name. */
export type AttributeLookup = (name: string) => string | undefined;

/** Whether the element ends a paragraph. Unknown elements, such as a `<link>` in a UI message, are inline. */
export function isBlock(name: string): boolean {
  return BLOCKS.has(name) || name.startsWith('mj-');
}

export function kindOfTag(name: string, selfClosing: boolean): PartKind {
  if (name === 'br') return 'line';
  return EMPTY.has(name) ? 'mark' : selfClosing ? 'word' : 'open';
}

/** If an element must not be translated (code, `translate="no"`), the kind of part that it becomes as a whole. */
export function kindIfKept(name: string, attribute: AttributeLookup): PartKind | undefined {
  if (OPAQUE.has(name)) return 'mark';
  const optsOut =
    attribute('translate')?.toLowerCase() === 'no' || /(?:^|\s)notranslate(?:\s|$)/.test(attribute('class') ?? '');
  return CODE.has(name) || optsOut ? 'word' : undefined;
}

/** Whether the attribute `name` of this element holds text for readers. */
export function holdsText(element: string, name: string, attribute: AttributeLookup): boolean {
  if (element === 'meta') return name === 'content' && TEXT_META.test(attribute('name') ?? attribute('property') ?? '');
  if (element === 'input' && name === 'value') return /^(?:submit|button|reset)$/i.test(attribute('type') ?? '');
  return TEXT_ATTRIBUTES.has(name);
}
