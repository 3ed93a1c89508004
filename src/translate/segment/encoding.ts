import { decodeHTMLStrict } from 'entities/decode';
import { isToken, type Piece, type Token, textOf, toTagged } from '../../shared/tagged.ts';
import type { Provider } from '../providers/provider.ts';

type Markup = Provider['markup'];

const ELEMENT = /(<\/?[a-z][\w:-]*(?:[\s/][^<>]*)?>)/i;
const ELEMENT_ID = /\sid\s*=[\s"']*(\d+)/i;
const TOKEN = /(<\s*(?:\/\s*\d+|\d+(?:\s*\/)?)\s*>)/;
const CONTROL = /(?![\t\n\r])\p{Cc}/gu;

/**
 * Encodes a segment in a provider's markup. In HTML a pair is `<b id=1>…</b>` and a lone token is `<img id=2>`: tags
 * are billed, and these are the shortest that services treat as inline.
 */
export function encode(pieces: readonly Piece[], markup: Markup): string {
  if (markup === 'none') return textOf(pieces);
  if (markup === 'tokens') return toTagged(pieces);
  return pieces.map((piece) => (isToken(piece) ? elementOf(piece) : toTagged([piece]))).join('');
}

/**
 * Decodes a provider's reply to `source`, dropping control characters that it added. The tokens are not checked: see
 * `mend`.
 */
export function decode(reply: string, source: readonly Piece[], markup: Markup): Piece[] {
  const sent = textOf(source);
  const pieces = markup === 'none' ? [reply] : markup === 'tokens' ? readTokens(reply) : readHtml(reply, sent);
  const clean = (text: string): string => text.toWellFormed().replace(CONTROL, (it) => (sent.includes(it) ? it : ''));
  return pieces.map((piece) => (isToken(piece) ? piece : clean(piece)));
}

function elementOf({ kind, id }: Token): string {
  return { open: `<b id=${id}>`, close: '</b>', lone: `<img id=${id}>` }[kind];
}

function readTokens(reply: string): Piece[] {
  return reply.split(TOKEN).map((part, at) => {
    if (at % 2 === 0) return decodeHTMLStrict(part);
    const kind = /^<\s*\//.test(part) ? 'close' : part.includes('/') ? 'lone' : 'open';
    return { kind, id: Number(part.replace(/\D/g, '')) };
  });
}

/**
 * Reads tag by tag, because an HTML parser would silently repair the damage that must be detected. Tags that `encode`
 * did not write are dropped. If the source text has a `<`, they are kept as text: some services return `&lt;p&gt;` as
 * `<p>`.
 */
function readHtml(reply: string, sent: string): Piece[] {
  const open: (number | undefined)[] = [];
  return reply.split(ELEMENT).map((part, at): Piece => {
    if (at % 2 === 0) return decodeHTMLStrict(part);
    const foreign = sent.includes('<') ? decodeHTMLStrict(part) : /^<br\b/i.test(part) ? ' ' : '';
    const digits = ELEMENT_ID.exec(part)?.[1];
    const id = digits === undefined || sent.includes(part) ? undefined : Number(digits);
    if (/^<img[\s/>]/i.test(part)) return id === undefined ? foreign : { kind: 'lone', id };
    if (/^<b[\s>]/i.test(part)) {
      open.push(id);
      return id === undefined ? foreign : { kind: 'open', id };
    }
    const closed = /^<\/b[\s>]/i.test(part) ? open.pop() : undefined;
    return closed === undefined ? foreign : { kind: 'close', id: closed };
  });
}
