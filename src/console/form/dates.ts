/** Converts between stored instants and the local time that the browser's picker shows. */

export const DATE = /^\d{4}-\d\d-\d\d$/;
export const INSTANT = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)$/;

/** An instant as `2024-05-01T09:30` in the user's time zone; `undefined` for any other text. */
export function toLocalTime(instant: string): string | undefined {
  const date = new Date(instant);
  if (!INSTANT.test(instant) || Number.isNaN(date.getTime())) return undefined;
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
}

/** The instant in UTC, or an empty text if `local` is no time. */
export function fromLocalTime(local: string): string {
  const date = new Date(local);
  return Number.isNaN(date.getTime()) ? '' : date.toISOString().replace('.000', '');
}
