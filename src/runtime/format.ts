import { type Params, valueAtKey } from './catalog.ts';
import { type Choice, type MessageNode, type Placeholder, parseMessage, type Tag } from './parse.ts';

/** `language` is that of the message, and selects plural forms. `locale` is the reader's, for numbers and dates. */
export type FormatLocales = { locale: string; language: string };

/** A placeholder with its value, which is undefined if `params` has none. */
type FilledPlaceholder = Placeholder & { value: unknown };

/** Chooses the branch of each plural and select, and looks up each placeholder's value. */
export function resolveMessage(
  message: string,
  params: Params,
  { locale, language }: FormatLocales,
): (string | Tag | FilledPlaceholder)[] {
  const read = (name: string): unknown => {
    const value = valueAtKey(params, name);
    return typeof value === 'function' ? value() : value;
  };
  const resolve = (nodes: readonly MessageNode[], count?: number): (string | Tag | FilledPlaceholder)[] =>
    nodes.flatMap((node) => {
      if (typeof node === 'string' || node.kind === 'tag') return node;
      const value = node.name === '#' ? count : read(node.name);
      if (node.kind === 'placeholder') return { ...node, value: formatValue(value, node, locale) };
      const inner = node.type === 'select' ? count : value === undefined ? undefined : Number(value) - node.offset;
      return resolve(chooseBranch(node, value, language), inner);
    });
  return resolve(parseMessage(message));
}

/**
 * Formats a message. A value is never read as syntax. A tag becomes what the function of its name in `params` returns;
 * any other tag, and a placeholder with no value, stays as text. `join` combines the parts inside a tag, and those of
 * the whole message.
 */
export function formatWith<Joined>(
  join: (parts: unknown[]) => Joined,
  message: string,
  params: Params,
  locales: FormatLocales,
): Joined {
  const open: { tag: Tag; start: number }[] = [];
  const parts: unknown[] = [];
  for (const node of resolveMessage(message, params, locales)) {
    if (typeof node === 'string') parts.push(node);
    else if (node.kind === 'placeholder') parts.push(node.value === undefined ? node.raw : node.value);
    else {
      const render = valueAtKey(params, node.name);
      const depth = node.role === 'close' ? open.findLastIndex(({ tag }) => tag.name === node.name) : -1;
      if (typeof render !== 'function' || (node.role === 'close' && depth < 0)) parts.push(node.raw);
      else if (node.role === 'empty' || (node.role === 'open' && node.name === 'br')) parts.push(render());
      else if (node.role === 'open') open.push({ tag: node, start: parts.push(node.raw) });
      else {
        const inner = parts.splice(open.splice(depth)[0]?.start ?? 0);
        parts[parts.length - 1] = render(join(joinText(inner)));
      }
    }
  }
  return join(joinText(parts));
}

/** Formats a message as a string. */
export function formatMessage(message: string, params: Params, locales: FormatLocales): string {
  return formatWith((parts) => parts.join(''), message, params, locales);
}

/** A number in the reader's locale. What is not a number is shown as it is, and not as "NaN". */
export function formatNumber(value: unknown, locale: string, options?: Intl.NumberFormatOptions): string {
  if (value === null || value === undefined || value === '' || Number.isNaN(Number(value))) return String(value ?? '');
  // A string is passed on as it is, so that a long decimal keeps its digits.
  return new Intl.NumberFormat(locale, options).format(value as number);
}

/** A `Date`, timestamp or ISO string in the reader's locale. A date with no time is the same day in every time zone. */
export function formatDate(value: unknown, locale: string, options?: Intl.DateTimeFormatOptions): string {
  const date = new Date((value ?? Number.NaN) as number);
  if (Number.isNaN(date.getTime())) return String(value ?? '');
  const isDay = typeof value === 'string' && /^\d{4}-\d\d-\d\d$/.test(value);
  return new Intl.DateTimeFormat(locale, isDay ? { ...options, timeZone: 'UTC' } : options).format(date);
}

function chooseBranch({ type, offset, branches }: Choice, value: unknown, language: string): MessageNode[] {
  const other = branches.get('other') ?? [];
  if (type === 'select') return branches.get(String(value)) ?? other;
  const rules = new Intl.PluralRules(language, { type: type === 'plural' ? 'cardinal' : 'ordinal' });
  return branches.get(`=${Number(value)}`) ?? branches.get(rules.select(Number(value) - offset)) ?? other;
}

function formatValue(value: unknown, { type, style = '' }: Placeholder, locale: string): unknown {
  if (value === undefined) return undefined;
  if (type === 'number') return formatNumber(value, locale, numberOptions(style));
  if (type === 'date' || type === 'time') {
    const length = /^(?:short|long|full)$/.test(style) ? style : 'medium';
    return formatDate(value, locale, { [`${type}Style`]: length });
  }
  if (value instanceof Date) return formatDate(value, locale);
  return typeof value === 'object' || typeof value === 'function' ? (value ?? '') : String(value);
}

/** Reads ICU's styles `integer` and `percent`, and the skeletons for a currency, compact notation and decimals. */
function numberOptions(style: string): Intl.NumberFormatOptions {
  const currency = /currency\/([A-Z]{3})/.exec(style)?.[1];
  const [decimals, required = ''] = /\.(0{0,10})#{0,10}/.exec(style) ?? [];
  return {
    currency,
    style: currency ? 'currency' : style.includes('percent') ? 'percent' : 'decimal',
    notation: style.includes('compact') ? 'compact' : 'standard',
    compactDisplay: style.includes('compact-long') ? 'long' : 'short',
    minimumFractionDigits: decimals ? required.length : undefined,
    maximumFractionDigits: decimals ? decimals.length - 1 : style.includes('integer') ? 0 : undefined,
  };
}

function joinText(parts: readonly unknown[]): unknown[] {
  const joined: unknown[] = [];
  for (const part of parts) {
    if (typeof part === 'string' && typeof joined.at(-1) === 'string') joined.push(`${joined.pop()}${part}`);
    else joined.push(part);
  }
  return joined;
}
