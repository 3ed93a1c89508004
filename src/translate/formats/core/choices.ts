import { groupAt, markupPart, type Part, serializeParts } from './parts.ts';

/** What starts a form of a Laravel or Symfony choice: a count such as `{0}`, or a range such as `[2,*]`. */
const SELECTOR =
  /(?:^|\|)\s{0,9}(?:(\{\d{1,9}(?:, ?\d{1,9})*\})|[[\]](?:-?\d{1,9}|\*|-Inf), ?(?:\d{1,9}|\*|\+?Inf)[[\]])/g;

/**
 * Makes a `break` of each selector in `{0} None|[1,*] Some`, so that it stays in front of its form. In
 * `{0} boat | {0} boats` the same braces are a variable, which may move.
 */
export function pinSelectors(parts: Part[]): Part[] {
  if (!parts.some(({ kind, text }) => kind === 'text' && text.includes('|'))) return parts;
  const textOf = (part: Part): string => (part.kind === 'text' ? part.text : '\ufffc');
  const text = parts.map(textOf).join('');
  const selectors = [...text.matchAll(SELECTOR)];
  const counts = new Set(selectors.map((match) => match[1]));
  if (!counts.has(undefined) && counts.size < 2) return parts;
  const offsets = selectors.flatMap(({ 0: found, index }) => [index, index + found.length]);
  return groupAt(parts, offsets, textOf).flatMap((group, at) =>
    at % 2 === 0 ? group : [markupPart('break', serializeParts(group))],
  );
}
