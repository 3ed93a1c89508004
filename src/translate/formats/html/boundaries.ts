import { hasLetter, markupPart, type Part } from '../core/parts.ts';

/**
 * Adjusts a run for sentence splitting. A footnote number after punctuation (`.<sup>1</sup>`) becomes one `mark`, and
 * adjacent links, as in a menu, are separated by a `break` so that they are not translated as one sentence.
 */
export function adjustBoundaries(source: readonly Part[]): Part[] {
  const parts: Part[] = [];
  let betweenItems = false;
  for (const [at, part] of source.entries()) {
    if (part.kind !== 'text') betweenItems = part.kind === 'close' && endsItem(source, at);
    parts.push(part);
    if (betweenItems) parts.push(markupPart('break', ''));
    if (part.kind !== 'close' || part.name !== 'sup') continue;
    const recent = parts.slice(-8);
    const note = recent.slice(
      Math.max(
        0,
        recent.findLastIndex(({ kind, name }) => kind === 'open' && name === 'sup'),
      ),
    );
    const follows = /[.!?,]["”]?$/.test(parts.at(-note.length - 1)?.text.slice(-2) ?? '');
    if (follows && note[0]?.name === 'sup' && !note.some(({ text, inner }) => inner || hasLetter(text))) {
      parts.splice(-note.length, note.length, markupPart('mark', note.map(({ raw }) => raw).join('')));
    }
  }
  return parts;
}

/** Whether the end tag at `at` closes one of a row of links, labels or custom elements. */
function endsItem(parts: readonly Part[], at: number): boolean {
  const name = parts[at]?.name ?? '';
  if (name !== 'a' && name !== 'label' && !name.includes('-')) return false;
  const following = parts.slice(at + 1, at + 10).filter((part) => part.kind !== 'text' || /[^\s|·•/]/.test(part.text));
  const words = following.find((part) => part.kind === 'text')?.text ?? '';
  return following[0]?.kind === 'open' && following[0].name === name && !/^\s*\p{Ll}/u.test(words);
}
