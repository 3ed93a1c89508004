const RELATIVE = new Intl.RelativeTimeFormat('en', { numeric: 'auto' });

export function number(value: number): string {
  return value.toLocaleString('en');
}

/** A number with its noun: "1 node", "1,200 nodes". */
export function count(value: number, noun: string): string {
  return `${number(value)} ${noun}${value === 1 ? '' : 's'}`;
}

export function money(amount: number, currency = ''): string {
  return `${amount > 0 && amount < 0.01 ? 'under 0.01' : amount.toFixed(2)} ${currency}`.trim();
}

export function fileSize(bytes: number): string {
  return bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

/** An instant as "5 minutes ago", or as a date once it is a week old. */
export function ago(ms: number): string {
  const minutes = Math.floor((Date.now() - ms) / 60_000);
  if (minutes < 1) return 'just now';
  if (minutes < 60) return RELATIVE.format(-minutes, 'minute');
  if (minutes < 1440) return RELATIVE.format(-Math.floor(minutes / 60), 'hour');
  if (minutes < 7 * 1440) return RELATIVE.format(-Math.floor(minutes / 1440), 'day');
  return new Date(ms).toLocaleDateString('en', { dateStyle: 'medium' });
}

/** An instant in the user's time zone: "May 1, 2040, 9:00 AM". */
export function dateAndTime(instant: string): string {
  return new Date(instant).toLocaleString('en', { dateStyle: 'medium', timeStyle: 'short' });
}

/** `firstName` and `first_name` as "First name". */
export function humanize(key: string): string {
  const words = key
    .replace(/(\p{Ll})(\p{Lu})(?=\p{Ll})/gu, (_, end, start) => `${end} ${start.toLowerCase()}`)
    .replace(/[_-]+/g, ' ')
    .trim();
  return capitalize(words || key);
}

export function capitalize(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
