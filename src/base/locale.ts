import { parseLocale } from '../shared/locale.ts';
import { DragomanError } from './errors.ts';

export { isLocale, writtenLanguage } from '../shared/locale.ts';

/** The canonical form of a locale: `es_MX` and `es-mx` both give `es-MX`. Throws `invalid` for anything else. */
export function canonicalLocale(text: unknown): string {
  const locale = typeof text === 'string' ? parseLocale(text)?.locale : undefined;
  if (locale) return locale;
  throw new DragomanError('invalid', `${JSON.stringify(text)} is not a locale; use a tag such as "es" or "pt-BR"`);
}
