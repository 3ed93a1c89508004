import type { SqlValue } from './connection.ts';

/** A piece of SQL with the values of its placeholders. */
export type Sql = { text: string; values: SqlValue[] };

/** Joins pieces. A plain string is taken as SQL, so data must go through `value`. */
export function sql(texts: TemplateStringsArray, ...pieces: (Sql | string)[]): Sql {
  return join(
    texts.flatMap((text, at) => [text, pieces[at] ?? '']),
    '',
  );
}

export function value(data: SqlValue): Sql {
  return { text: '?', values: [data] };
}

export function join(pieces: (Sql | string)[], separator: string): Sql {
  return {
    text: pieces.map((piece) => (typeof piece === 'string' ? piece : piece.text)).join(separator),
    values: pieces.flatMap((piece) => (typeof piece === 'string' ? [] : piece.values)),
  };
}
