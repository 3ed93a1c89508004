import { isToken, type Piece, textOf } from '../../shared/tagged.ts';
import type { Provider } from '../providers/provider.ts';
import { Untranslatable } from '../untranslatable.ts';
import { halve, trimSegment } from './divide.ts';
import { decode, encode } from './encoding.ts';
import { repairTokens } from './repair-tokens.ts';
import { restoreSpaces } from './restore-spaces.ts';

/** Resolves to the provider's reply to one text. `isWhole` is false when the text is only part of a segment. */
type SendText = (text: string, isWhole: boolean) => Promise<string>;

/** A shorter text is not halved when the service calls it too large, because its size cannot be the cause. */
const MIN_HALVED_LENGTH = 8;

/**
 * Translates one segment so that all its tokens survive. It encodes the segment in the provider's markup, sends it, and
 * decodes and repairs the reply. A segment that is too large is halved. One whose tokens come back beyond repair is
 * sent again with `split`.
 */
export class RoundTrip {
  readonly #markup: Provider['markup'];
  readonly #to: string;
  readonly #send: SendText;

  constructor(markup: Provider['markup'], to: string, send: SendText) {
    this.#to = to;
    this.#markup = markup;
    this.#send = send;
  }

  /** Sends the segment as one text, tokens included. A segment without letters is returned unchanged. */
  async whole(pieces: readonly Piece[], isWhole = true): Promise<Piece[]> {
    if (!/\p{L}/u.test(textOf(pieces))) return [...pieces];
    const { head, core, tail } = trimSegment(pieces.filter((piece) => piece !== ''));
    return [...head, ...(await this.#translate(core, isWhole)), ...tail];
  }

  /** Sends only the texts between tokens, which stay where they are. */
  async split(pieces: readonly Piece[]): Promise<Piece[]> {
    const parts = pieces.map((piece) => (isToken(piece) ? [piece] : this.whole([piece], false)));
    return (await Promise.all(parts)).flat();
  }

  async #translate(pieces: Piece[], isWhole: boolean): Promise<Piece[]> {
    const hasTokens = pieces.some(isToken);
    if (hasTokens && this.#markup === 'none') return this.split(pieces);
    let reply: string;
    try {
      reply = await this.#send(encode(pieces, this.#markup), isWhole);
    } catch (error) {
      if (!(error instanceof Untranslatable) || error.code !== 'too-large') throw error;
      const halves = textOf(pieces).length >= MIN_HALVED_LENGTH && halve(pieces);
      if (halves) return (await Promise.all(halves.map((half) => this.whole(half, false)))).flat();
      if (hasTokens) return this.split(pieces);
      throw error;
    }
    const repaired = repairTokens(pieces, decode(reply, pieces, this.#markup));
    if (repaired) return restoreSpaces(pieces, repaired, this.#to);
    if (hasTokens) return this.split(pieces);
    throw new Untranslatable('unusable', 'The service answered a sentence with markup instead of words');
  }
}
