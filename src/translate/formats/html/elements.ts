import { isNamed, isTextKey, wordSet } from '../../../shared/text-keys.ts';
import type { PartKind } from '../core/parts.ts';
import { isMachineValue } from '../machine-value.ts';
import { isTextProperty } from '../prose/copy-reason.ts';

const BLOCKS = wordSet(
  'address article aside blockquote body button caption center col colgroup dd details dialog dir div dl dt fieldset ' +
    'figcaption figure footer form h1 h2 h3 h4 h5 h6 head header hgroup hr html legend li main menu meta mjml nav ' +
    'noscript ol optgroup option p pre script section select style summary table tbody td template textarea tfoot th ' +
    'thead title tr ul iframe video audio object canvas xml',
);
/** Void elements that sit within a line. */
const EMPTY = wordSet('area base embed img input source track wbr');
/** Elements that are not translated but act as a word in their sentence. */
const CODE = wordSet('code kbd samp var tt math');
/** Elements that are not translated and are no part of a sentence. */
const OPAQUE = wordSet(
  'pre script style svg textarea rt rp xml mj-style mj-attributes mj-html-attributes ac:parameter',
);

/** Icon fonts draw a word such as `home` as a picture. */
const ICON_ELEMENTS = wordSet('mat-icon md-icon v-icon');
const ICON_CLASS = /(?:^|\s)(?:material-(?:icons|symbols)[\w-]*|google-symbols|mdc-[\w-]*__icon|icon-ligature)(?:\s|$)/;

const TEXT_ATTRIBUTES = wordSet(
  'alt title placeholder label summary abbr aria-label aria-description aria-placeholder aria-roledescription ' +
    'aria-valuetext data-confirm data-bs-content data-tippy-content',
);
/** Attributes whose value is an expression of Vue, Angular, Alpine or the like, or the key of a message. */
const BINDING = /[:@[(*#]|^(?:v|x|ng|hx|i18n|data-(?:i18n|l10n|bind|test|ng|wp|ga|gtm|analytics|track\w*))(?:-|$)/i;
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
  if (OPAQUE.has(name) || ICON_ELEMENTS.has(name) || ICON_CLASS.test(attribute('class') ?? '')) return 'mark';
  const optsOut =
    attribute('translate')?.toLowerCase() === 'no' || /(?:^|\s)notranslate(?:\s|$)/.test(attribute('class') ?? '');
  return CODE.has(name) || optsOut ? 'word' : undefined;
}

/** What decides which attributes of a tag hold text. */
export interface TagRules {
  textKeys?: readonly string[];
  /** Whether the element is no part of HTML, so that its attributes are judged by their names and values. */
  isComponent?: boolean;
}

/** Whether an attribute of this element holds text for readers. `spelled` is its name in its own letter case. */
export function holdsText(element: string, spelled: string, attribute: AttributeLookup, rules: TagRules): boolean {
  const name = spelled.toLowerCase();
  if (isNamed(name, rules.textKeys)) return true;
  if (element === 'meta') return name === 'content' && TEXT_META.test(attribute('name') ?? attribute('property') ?? '');
  if (element === 'input' && name === 'value') return /^(?:submit|button|reset)$/i.test(attribute('type') ?? '');
  if (BINDING.test(name)) return false;
  const value = attribute(name) ?? '';
  if (TEXT_ATTRIBUTES.has(name)) return !(rules.isComponent && isMachineValue(value));
  if (rules.isComponent) return isTextProperty(spelled, value);
  // Scripts keep JSON and selectors in data attributes too.
  return name.startsWith('data-') && isTextKey(name) && isTextProperty(name, value) && !/^[[{.]/.test(value);
}
