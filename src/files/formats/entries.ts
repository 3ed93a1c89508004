import type { Container, Member, Tree, TreeNode } from './tree.ts';

/** What a parser reports about one entry. Its `label` and the text of its `node` follow each other from `start`. */
export type EntrySpan = Omit<Member, 'lead' | 'beforeComma' | 'trail'> & {
  start: number;
  end: number;
  /** The text between the node and `end`. */
  closing?: string;
};

/** The comments of a format. `pattern` is global, and has the words of a comment in one of its groups. */
type CommentSyntax = RegExp;

/** A longer comment is a licence or code rather than a note to translators. */
const MAX_CONTEXT = 500;

/**
 * Builds a container from the entries between two offsets. The comments above an entry move with it, and those that
 * touch it are its context. A comment at the top that a blank line sets apart stays at the top.
 */
export function toEntries(
  text: string,
  [start, end]: readonly [number, number],
  spans: readonly EntrySpan[],
  comments: CommentSyntax,
): Container {
  const restOfLine = new RegExp(`^[ \\t]*(?:${comments.source})?[ \\t]*(?=\\n|$)`);
  const before = text.slice(start, spans[0]?.start ?? end);
  const head = spans.length === 0 ? before.trimEnd() : headOf(before, comments, restOfLine, start > 0);
  const startsInLine = start === 0 && head.trim() === '' && spans.length > 0;
  let at = start + head.length;
  const members = spans.map(({ start: from, end: to, closing = '', ...entry }, index): Member => {
    const lead = text.slice(at, from);
    const gap = text.slice(to, spans[index + 1]?.start ?? end);
    const trail = gap.includes('\n') || to + gap.length === text.length ? (restOfLine.exec(gap)?.[0] ?? '') : '';
    at = to + trail.length;
    const context = entry.context ?? wordsIn(lead.split(/\n[ \t]*\n/).at(-1) + trail, comments);
    // Each entry's leading text starts with the line break before it. The first entry of a file has none.
    return {
      ...entry,
      context,
      lead: index === 0 && startsInLine ? `\n${lead}` : lead,
      beforeComma: closing,
      trail,
    };
  });
  return {
    isList: false,
    isFlow: false,
    isEntries: true,
    startsInLine,
    trailingComma: false,
    head,
    members,
    tail: text.slice(at, end),
  };
}

/** The tree of a file that is nothing but entries. Of several with one key, the last counts. */
export function toEntryTree(text: string, spans: readonly EntrySpan[], comments: CommentSyntax): Tree {
  const last = new Map(spans.map((span) => [span.key, span]));
  const marked = spans.map(
    (span): EntrySpan => (last.get(span.key) === span ? span : { ...span, role: 'ignored', describes: span.key }),
  );
  return { before: '', root: toEntries(text, [0, text.length], marked, comments), after: '' };
}

/** A node that is kept as it is. */
export function verbatim(raw: string): TreeNode {
  return { raw, serialize: String };
}

/** Writes a character as `\uXXXX`, with a pair of those for one outside the Basic Multilingual Plane. */
export function unicodeEscape(character: string): string {
  return character.replace(/[\s\S]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`);
}

function headOf(before: string, comments: CommentSyntax, restOfLine: RegExp, followsOpening: boolean): string {
  const masked = before.replace(comments, (comment) => 'x'.repeat(comment.length));
  const blank = [...masked.matchAll(/(?<=x)[ \t]*\n[ \t]*\n/g)].at(-1);
  if (blank) return before.slice(0, blank.index);
  if (!followsOpening) return /^\s*/.exec(before)?.[0] ?? '';
  return before.includes('\n') ? (restOfLine.exec(before)?.[0] ?? '') : '';
}

function wordsIn(text: string, comments: CommentSyntax): string | undefined {
  const words = [...text.matchAll(comments)].map((match) => match.slice(1).join('').trim()).join('\n');
  return /\p{L}/u.test(words) && words.length <= MAX_CONTEXT ? words : undefined;
}
