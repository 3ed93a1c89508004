/** The formatting of pasted text, which word processors give as CSS more often than as tags. */
import type { DefaultTreeAdapterTypes as Html } from 'parse5';
import type { Mark } from 'prosemirror-model';
import { linkMark, schema } from '../visual/schema.ts';

const MARKS = ['strong', 'em', 'u', 's', 'sub', 'sup', 'code'] as const;
type MarkName = (typeof MARKS)[number];

/** What an element inherits. In a heading, bold is how the heading looks and no emphasis. */
export type Style = { [name in MarkName]?: boolean } & { href?: string; keepsSpaces?: boolean; isHeading?: boolean };

const TAGS: Record<string, MarkName> = {
  ...Object.fromEntries(MARKS.map((name) => [name, name])),
  b: 'strong',
  i: 'em',
  strike: 's',
  del: 's',
  tt: 'code',
  kbd: 'code',
};

export function attribute(element: Html.Element, name: string): string | undefined {
  return element.attrs.find((it) => it.name === name)?.value;
}

/** The last value that the `style` attribute gives a property, in lower case. */
export function css(element: Html.Element, property: string): string | undefined {
  const declarations = (attribute(element, 'style') ?? '').toLowerCase().split(';');
  const pairs = declarations.map((it) => it.split(':').map((part) => part.trim()));
  return pairs.findLast(([name]) => name === property)?.[1];
}

/** Whether an address is one to keep: of the web, mail, a phone or a node, or relative. */
export function isSafeAddress(address: string): boolean {
  return /^(?:https?|mailto|tel|node):|^[^:]*(?:[/?#]|$)/i.test(address);
}

export function styleOf(element: Html.Element, inherited: Style): Style {
  const style = { ...inherited };
  const named = Object.hasOwn(TAGS, element.tagName) && TAGS[element.tagName];
  if (named) style[named] = true;
  // Google Docs wraps all that is copied in `<b style="font-weight:normal">`, so CSS overrides the tag.
  const weight = css(element, 'font-weight');
  if (weight && weight !== 'inherit') style.strong = /^(bold|[6-9]00)/.test(weight);
  const slant = css(element, 'font-style');
  if (slant && slant !== 'inherit') style.em = /^(italic|oblique)/.test(slant);
  const lines = css(element, 'text-decoration-line') ?? css(element, 'text-decoration') ?? '';
  // Word underlines a tracked insertion.
  if (lines.includes('underline') && attribute(element, 'class') !== 'msoIns') style.u = true;
  if (lines.includes('line-through')) style.s = true;
  const position = css(element, 'vertical-align');
  if (position === 'super' || position === 'sub') style[position === 'sub' ? 'sub' : 'sup'] = true;
  const spaces = css(element, 'white-space');
  if (spaces) style.keepsSpaces = /^(pre|break-spaces)/.test(spaces);
  const href = element.tagName === 'a' && attribute(element, 'href')?.trim();
  // The link of a footnote's number would lead nowhere, because anchors are not kept.
  if (href && /^#(?:_ftn|_edn|sd(?:foot|end)note)/.test(href)) style.sup = true;
  else if (href && isSafeAddress(href)) style.href = href;
  return style;
}

export function marksOf(style: Style): Mark[] {
  const isImplied = (name: MarkName): boolean =>
    Boolean((name === 'u' && style.href) || (name === 'strong' && style.isHeading));
  const marks = MARKS.filter((name) => style[name] && !isImplied(name)).map((tag) => schema.mark('element', { tag }));
  return style.href ? [linkMark(style.href), ...marks] : marks;
}
