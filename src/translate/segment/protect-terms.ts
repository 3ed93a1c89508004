import { type Glossary, type GlossaryTerm, rendering } from '../../shared/glossary.ts';
import { isToken, type Piece, toPieces } from '../../shared/tagged.ts';
import type { SourceSegment } from '../memory.ts';

/** The glossary terms that occur in a segment, and the means to enforce them. */
export interface ProtectedTerms {
  terms: GlossaryTerm[];
  /** The segment with a lone token in place of each term, for a provider that takes no glossary. */
  protected: Piece[];
  /** Replaces each of those tokens in a reply with the term's translation. */
  restore(reply: Piece[]): Piece[];
}

const unchanged = (reply: Piece[]): Piece[] => reply;

/** Replaces glossary terms with tokens that a provider leaves alone: `Open Dragoman` becomes `Open <1/>`. */
export function protectTerms(sentence: SourceSegment, glossary: Glossary): ProtectedTerms {
  const pieces = toPieces(sentence.source);
  if (glossary.isEmpty) return { terms: [], protected: pieces, restore: unchanged };
  const terms = new Set<GlossaryTerm>();
  const renderings = new Map<number, string>();
  let id = pieces.filter(isToken).reduce((highest, token) => Math.max(highest, token.id), 0);

  const replaceTerms = (text: string): Piece[] => {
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
  const replaced = pieces.flatMap((piece) => (isToken(piece) ? [piece] : replaceTerms(piece)));
  return {
    terms: [...terms],
    protected: replaced,
    restore: (reply) => reply.map((piece) => (isToken(piece) ? (renderings.get(piece.id) ?? piece) : piece)),
  };
}
