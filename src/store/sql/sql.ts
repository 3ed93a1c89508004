import type { OrderKey } from '../query/values.ts';

export type SqlValue = OrderKey | null;

/** A piece of SQL with the values of its placeholders, each a `?` in the text. */
export type Sql = { text: string; values: SqlValue[] };

/** A template tag that composes SQL. An interpolated string is inserted as raw SQL, so data must go through `value`. */
export function sql(texts: TemplateStringsArray, ...pieces: (Sql | string)[]): Sql {
  const whole: Sql = { text: '', values: [] };
  for (const [at, text] of texts.entries()) append(whole, text, pieces[at] ?? '');
  return whole;
}

/** A placeholder bound to `data`. */
export function value(data: SqlValue): Sql {
  return { text: '?', values: [data] };
}

export function join(pieces: (Sql | string)[], separator: string): Sql {
  const whole: Sql = { text: '', values: [] };
  for (const [at, piece] of pieces.entries()) append(whole, at > 0 ? separator : '', piece);
  return whole;
}

function append(whole: Sql, text: string, piece: Sql | string): void {
  whole.text += text + (typeof piece === 'string' ? piece : piece.text);
  if (typeof piece !== 'string') for (const item of piece.values) whole.values.push(item);
}
