import type { VNode } from 'preact';
import type { SegmentRow } from '../../../shared/replies/translation.ts';
import { isToken, type Token, toPieces } from '../../../shared/tagged.ts';
import { appearanceOf } from './tokens.ts';

type Tokens = { tokens?: SegmentRow['tokens'] };

/** A sentence with its tokens drawn as small pieces. */
export function TaggedText({ text, tokens }: Tokens & { text: string }): VNode {
  return <>{toPieces(text).map((it, at) => (isToken(it) ? <TokenPiece key={at} token={it} tokens={tokens} /> : it))}</>;
}

export function TokenPiece({ token, tokens }: Tokens & { token: Token }): VNode {
  const { label, ...attributes } = appearanceOf(token, tokens);
  return (
    <span {...attributes}>
      <bdi dir="ltr">{label}</bdi>
    </span>
  );
}
