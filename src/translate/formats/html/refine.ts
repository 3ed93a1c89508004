import { hasLetter, markupPart, type Part } from '../core/parts.ts';

/** Takes footnote numbers out of the sentence, and tells a row of links, as in a menu, from a sentence. */
export function refine(source: readonly Part[]): Part[] {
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

function endsItem(parts: readonly Part[], at: number): boolean {
  const name = parts[at]?.name ?? '';
  if (name !== 'a' && name !== 'label' && !name.includes('-')) return false;
  const following = parts.slice(at + 1, at + 10).filter((part) => part.kind !== 'text' || /[^\s|·•/]/.test(part.text));
  const words = following.find((part) => part.kind === 'text')?.text ?? '';
  return following[0]?.kind === 'open' && following[0].name === name && !/^\s*\p{Ll}/u.test(words);
}
