import { type Dialect, type Part, spell } from '../core/parts.ts';

/** What these cannot start or end once they are escaped. */
export const ESCAPED = /[<{}[\]]/g;

const ANYWHERE = /[\\`*~|<{}[\]]|&(?=#?\w*(?:;|$))|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu;
const STARTS_BLOCK = /^(?:[#>=+:-]|!(?=!)|\d{1,9}[.)](?!\S))/;
const BARE_ADDRESS = /^(?:https?:|www\.)/;

/** The title of a link, in any of its three kinds of quotes. */
export const TITLE: Dialect = {
  escapes: ESCAPED,
  write(parts) {
    const escapeQuotes = (text: string): string => text.replace(/[\\"'()|&`<{}[\]]/g, escapeCharacter);
    return spell(parts, escapeQuotes);
  },
};

/** Spells fresh text so that it stays text beside its neighbours. `startsLine` tells of the first part. */
export function escapeParts(parts: readonly Part[], startsLine: boolean): Part[] {
  const mayBeMath = spell(parts).split('$', 3).length > 2;
  let atLineStart = startsLine;
  return parts.map((part, at) => {
    const [before, after] = [parts[at - 1], parts[at + 1]];
    let raw = part.rewritten ?? part.raw;
    if (part.fresh) {
      raw = (atLineStart ? raw.trimStart() : raw).replace(/[ \t]+/g, ' ').replace(ANYWHERE, escapeCharacter);
      if (mayBeMath) raw = raw.replace(/\$(?!\d)/g, '\\$&');
      if (atLineStart) raw = raw.replace(STARTS_BLOCK, (mark) => `${mark.slice(0, -1)}\\${mark.slice(-1)}`);
      if (atLineStart) raw = raw.replace(/^(?:i(?=mport )|e(?=xport ))/, toReference);
      if (before?.raw.endsWith(']') && !before.fresh) raw = raw.replace(/^[(:]/, '\\$&');
      if (after?.raw.startsWith('[') && !after.fresh) raw = raw.replace(/!$/, '\\!');
      if (!after) raw = raw.replace(/(?<=^| )#(?=#*$)/, '\\#');
      // A bare address runs on to the next space.
      if (before?.kind === 'word' && BARE_ADDRESS.test(before.text)) raw = raw.replace(/^(?![.,:;!?)]*(?: |$))/, ' ');
      if (after?.kind === 'word' && BARE_ADDRESS.test(after.text)) raw = raw.replace(/(?<=[^ ("'])$/, ' ');
    }
    if (raw.trim() !== '' || raw.includes('\n'))
      atLineStart = /\n[ \t>]*$/.test(raw.slice(-200)) || (atLineStart && part.kind === 'break');
    return raw === part.raw ? part : { ...part, raw };
  });
}

/** A template engine takes no notice of a backslash, so its openers become references. */
function escapeCharacter(character: string): string {
  return character === '<' ? '&lt;' : character === '{' ? '&#123;' : `\\${character}`;
}

export function toReference(character: string): string {
  return `&#x${character.codePointAt(0)?.toString(16).toUpperCase()};`;
}
