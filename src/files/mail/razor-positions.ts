import type { CallPosition } from './engine.ts';

/** What the scanner is inside of: C# up to a bracket, an element that C# has opened, or an `@:` line. */
type Frame =
  { position: 'code'; closer: string } | { position: 'block'; tag: string; depth: number } | { position: 'line' };

const TAG = /<!--[\s\S]*?-->|<(\/?)([a-z][\w:-]*)/iy;
const EMPTY_TAG_END = /(?:"[^"]*"|[^">])*\/>/y;
const VOID = /^(?:br|hr|img|input|link|meta)$/i;
const STATEMENT = /@(?:\{|(?:if|for|foreach|while|switch|lock|using(?=\s*\()|try|do|functions|helper)\b[^{]*\{)/y;
const NEXT_CLAUSE = /\s*(?:else|catch|finally)\b[^{]*\{/y;
const EXPRESSION = /(?<![\p{L}\p{N}])@[\w.?!]*[([]|@\(/uy;
/** A string, a character or a comment, whose brackets do not count. */
const LITERAL = /@"(?:[^"]|"")*"|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)'|\/\/.*|\/\*[\s\S]*?\*\//y;
const CLOSERS: Record<string, string> = { '{': '}', '(': ')', '[': ']' };

/** Follows Razor's switches between markup and C#, far enough to tell which of them an offset is in. */
export function razorPositions(template: string): (offset: number) => CallPosition {
  const changes: { at: number; position: CallPosition }[] = [];
  const frames: Frame[] = [];
  let at = 0;

  function take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = at;
    const match = pattern.exec(template);
    if (match) at = pattern.lastIndex;
    return match;
  }

  function isEmptyTag(name: string): boolean {
    EMPTY_TAG_END.lastIndex = at;
    return VOID.test(name) || EMPTY_TAG_END.test(template);
  }

  function readMarkup(frame?: Frame): void {
    if (take(/@@/y)) return;
    const opening = (take(STATEMENT) ?? take(EXPRESSION))?.[0];
    if (opening) return void frames.push({ position: 'code', closer: CLOSERS[opening.slice(-1)] ?? '}' });
    const [tag, closes, name] = (frame?.position === 'block' && take(TAG)) || [];
    if (frame?.position === 'block' && name === frame.tag) frame.depth += closes ? -1 : isEmptyTag(name) ? 0 : 1;
    if (tag) return;
    const character = template[at++];
    const ends = frame?.position === 'block' ? frame.depth === 0 && character === '>' : character === '\n';
    if (ends) frames.pop();
  }

  function readCode(closer: string): void {
    if (take(LITERAL)) return;
    if (take(/@:/y)) return void frames.push({ position: 'line' });
    // Markup can start only where a statement can; elsewhere `<` compares.
    const isStatement =
      closer === '}' && template[at] === '<' && /[{};:>]/.test(template.slice(0, at).trimEnd().slice(-1));
    const [tag, closes, name] = (isStatement && take(TAG)) || [];
    if (name && !closes) frames.push({ position: 'block', tag: name, depth: isEmptyTag(name) ? 0 : 1 });
    if (tag) return;
    const character = template[at++] ?? '';
    const opened = CLOSERS[character];
    if (opened) frames.push({ position: 'code', closer: opened });
    else if (character === closer) {
      frames.pop();
      if (closer === '}' && take(NEXT_CLAUSE)) frames.push({ position: 'code', closer });
    }
  }

  while (at < template.length) {
    const frame = frames.at(-1);
    const position = frame?.position ?? 'top';
    if (position !== changes.at(-1)?.position) changes.push({ at, position });
    if (frame?.position === 'code') readCode(frame.closer);
    else readMarkup(frame);
  }
  return (offset) => changes.findLast((change) => change.at <= offset)?.position ?? 'top';
}
