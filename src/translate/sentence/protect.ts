import { type Glossary, type GlossaryTerm, rendering } from '../../shared/glossary.ts';
import type { Sentence } from '../memory.ts';
import { isToken, type Piece, toPieces } from '../tagged.ts';

/** A sentence, and the glossary terms that occur in it. */
export interface Glossed {
  terms: GlossaryTerm[];
  /** The sentence with a lone token for each term, for a provider that cannot be told about terms. */
  protected: Piece[];
  /** Puts each term's preferred translation where its token is. */
  restore(reply: Piece[]): Piece[];
}

const unchanged = (reply: Piece[]): Piece[] => reply;

export function protect(sentence: Sentence, glossary: Glossary): Glossed {
  const pieces = toPieces(sentence.source);
  if (glossary.isEmpty) return { terms: [], protected: pieces, restore: unchanged };
  const terms = new Set<GlossaryTerm>();
  const renderings = new Map<number, string>();
  let id = pieces.filter(isToken).reduce((highest, token) => Math.max(highest, token.id), 0);

  const hideTerms = (text: string): Piece[] => {
    const parts: Piece[] = [];
    let done = 0;
    for (const { start, end, entry } of glossary.find(text, sentence)) {
      terms.add(entry);
      renderings.set(++id, rendering(entry, text.slice(start, end), sentence.to));
      parts.push(text.slice(done, start), { kind: 'lone', id });
      done = end;
    }
    return [...parts, text.slice(done)].filter((part) => part !== '');
  };
  const hidden = pieces.flatMap((piece) => (isToken(piece) ? [piece] : hideTerms(piece)));
  return {
    terms: [...terms],
    protected: hidden,
    restore: (reply) => reply.map((piece) => (isToken(piece) ? (renderings.get(piece.id) ?? piece) : piece)),
  };
}
