/** Excel, Word and Apple's programs give much of their formatting by class, in a `<style>` beside the text. */
import type { DefaultTreeAdapterTypes as Html } from 'parse5';
import { attribute } from './styles.ts';

/**
 * Copies the rules for `tag`, `.class` and `tag.class` into the `style` attribute of each element that they match.
 * Other selectors are ignored. So are the rules for a heading, which are how it looks and no emphasis.
 */
export function inlineStyleSheets(root: Html.ParentNode): void {
  const elements = descendantsOf(root);
  const rules = new Map<string, string>();
  const texts = elements.flatMap(({ tagName, childNodes }) => (tagName === 'style' ? childNodes : []));
  for (const text of texts)
    for (const [selector, declarations] of rulesIn('value' in text ? text.value : ''))
      rules.set(selector, `${rules.get(selector) ?? ''};${declarations}`);
  for (const element of elements) {
    const { tagName: tag } = element;
    const classes = attribute(element, 'class')?.toLowerCase().split(/\s+/) ?? [];
    const bySpecificity = [tag, ...classes.map((it) => `.${it}`), ...classes.map((it) => `${tag}.${it}`)];
    const matched = bySpecificity.flatMap((selector) => rules.get(selector) ?? []);
    if (matched.length === 0 || /^h[1-6]$/.test(tag)) continue;
    const value = [...matched, attribute(element, 'style') ?? ''].join(';');
    element.attrs = [{ name: 'style', value }, ...element.attrs];
  }
}

/** The rules at the top level of a sheet. Those within a condition, such as `@media print`, are left out. */
function rulesIn(sheet: string): [selector: string, declarations: string][] {
  const rules: [string, string][] = [];
  const parts = sheet.replace(/\/\*.*?(?:\*\/|$)|<!--|-->/gs, '').split(/([{}])/);
  let depth = 0;
  for (const [at, part] of parts.entries()) {
    if (part === '}') depth = Math.max(depth - 1, 0);
    else if (part === '{' && ++depth === 1)
      for (const selector of parts[at - 1]?.split(',') ?? [])
        rules.push([selector.trim().toLowerCase(), parts[at + 1] ?? '']);
  }
  return rules;
}

function descendantsOf({ childNodes }: Html.ParentNode): Html.Element[] {
  return childNodes.flatMap((child) => ('tagName' in child ? [child, ...descendantsOf(child)] : []));
}
