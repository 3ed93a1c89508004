import { type Part, type Serializer, serializeParts } from '../core/parts.ts';

/** Characters that cannot form a placeholder once they are escaped; see `Serializer.escapes`. */
export const ESCAPED = /[<{}[\]]/g;

const ANYWHERE = /[\\`*|<{}[\]]|&(?=#?\w*(?:;|$))|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu;
const STARTS_BLOCK = /^(?:[#>=+:-]|!(?=!)|\d{1,9}[.)](?!\S))/;
const BARE_ADDRESS = /^(?:https?:|www\.)/;

/** Writes a link title, whichever of `"…"`, `'…'` and `(…)` encloses it. */
export const TITLE: Serializer = {
  escapes: ESCAPED,
  write(parts) {
    const escapeQuotes = (text: string): string => text.replace(/[\\"'()|&`<{}[\]]/g, escapeCharacter);
    return serializeParts(parts, escapeQuotes);
  },
};

/**
 * Escapes translated text so that it forms no markup, even with its neighbours. `startsLine` is about the first part.
 */
export function escapeParts(parts: readonly Part[], startsLine: boolean): Part[] {
  const mayBeMath = serializeParts(parts).split('$', 3).length > 2;
  const mayStrike = serializeParts(parts).split('~', 3).length > 2;
  let atLineStart = startsLine;
  return parts.map((part, at) => {
    const [before, after] = [parts[at - 1], parts[at + 1]];
    let raw = part.rewritten ?? part.raw;
    if (part.isTranslated) {
      raw = (atLineStart ? raw.trimStart() : raw).replace(/[ \t]+/g, ' ').replace(ANYWHERE, escapeCharacter);
      if (mayBeMath) raw = raw.replace(/\$(?!\d)/g, '\\$&');
      if (atLineStart) raw = raw.replace(STARTS_BLOCK, (mark) => `${mark.slice(0, -1)}\\${mark.slice(-1)}`);
      if (atLineStart) raw = raw.replace(/^(?:i(?=mport )|e(?=xport ))/, toReference);
      // Python-Markdown would show the backslash of `\:` and `\~`, so they are escaped only where they could be markup.
      if (mayStrike) raw = raw.replaceAll('~', '\\~');
      if (before?.raw.endsWith(']') && !before.isTranslated)
        raw = raw.replace(before.name === 'link' ? /^\(/ : /^[(:]/, '\\$&');
      if (after?.raw.startsWith('[') && !after.isTranslated) raw = raw.replace(/!$/, '\\!');
      if (!after) raw = raw.replace(/(?<=^| )#(?=#*$)/, '\\#');
      // A bare URL extends to the next space, so it needs one on each side.
      if (before?.kind === 'word' && BARE_ADDRESS.test(before.text)) raw = raw.replace(/^(?![.,:;!?)]*(?: |$))/, ' ');
      if (after?.kind === 'word' && BARE_ADDRESS.test(after.text)) raw = raw.replace(/(?<=[^ ("'])$/, ' ');
    }
    if (raw.trim() !== '' || raw.includes('\n'))
      atLineStart = /\n[ \t>]*$/.test(raw.slice(-200)) || (atLineStart && part.kind === 'break');
    return raw === part.raw ? part : { ...part, raw };
  });
}

/** Template engines ignore backslashes, so `<` and `{` become character references instead. */
function escapeCharacter(character: string): string {
  return character === '<' ? '&lt;' : character === '{' ? '&#123;' : `\\${character}`;
}

export function toReference(character: string): string {
  return `&#x${character.codePointAt(0)?.toString(16).toUpperCase()};`;
}
