import { unescapeText } from '../query/text.ts';
import type { Stored } from '../store.ts';

/** A record as a SQL store selects it: its id escaped (see `escapeText`), and its data as JSON text. */
export type RecordRow = { id: string; revision: string; json: string };

export function storedOf<T>({ id, revision, json }: RecordRow): Stored<T> {
  return { id: unescapeText(id), revision, data: JSON.parse(json) };
}
