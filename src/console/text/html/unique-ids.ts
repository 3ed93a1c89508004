import type { DefaultTreeAdapterTypes as Html, Token } from 'parse5';
import { maskSelfClosed, parseHtml } from './parse.ts';
import { withAttribute } from './tags.ts';

type Holder = { tag: Token.Location; source: string; isEmpty: boolean };

/**
 * Removes each `id` that an edit of `original` has repeated, as splitting or copying an element does. The element that
 * is unchanged keeps it, or else the first that is not empty.
 */
export function withUniqueIds(html: string, original: string): string {
  const written = html.match(/\sid\s*=\s*(?:"[^"]*"|[^\s>]*)/gi) ?? [];
  if (new Set(written).size === written.length) return html;
  const before = holdersIn(original);
  const rank = ({ source, isEmpty }: Holder): number => (original.includes(source) ? 0 : isEmpty ? 2 : 1);
  const repeats = [...holdersIn(html)].flatMap(([id, holders]) =>
    holders.toSorted((a, b) => rank(a) - rank(b)).slice(before.get(id)?.length ?? 1),
  );
  return repeats
    .map(({ tag }) => tag)
    .sort((a, b) => b.startOffset - a.startOffset)
    .reduce(
      (text, { startOffset: from, endOffset: to }) =>
        text.slice(0, from) + withAttribute(text.slice(from, to), 'id', undefined) + text.slice(to),
      html,
    );
}

function holdersIn(html: string): Map<string, Holder[]> {
  const holders = new Map<string, Holder[]>();
  const visit = (node: Html.ChildNode): void => {
    if (!('tagName' in node)) return;
    const id = node.attrs.find(({ name }) => name === 'id')?.value;
    const at = node.sourceCodeLocation;
    if (id && at?.startTag) {
      const source = html.slice(at.startOffset, at.endOffset);
      holders.set(id, [...(holders.get(id) ?? []), { tag: at.startTag, source, isEmpty: !node.childNodes.length }]);
    }
    node.childNodes.forEach(visit);
  };
  parseHtml(maskSelfClosed(html)).forEach(visit);
  return holders;
}
