/** From text to a slug, and from a slug to a path. */
import {
  canonicalLocale,
  DragomanError,
  type Features,
  type NodeDraft,
  slugWords,
  valueAt,
} from 'dragoman-cms/feature';

export const ROUTABLE = 'f:routable';

const MAX_GENERATED_LENGTH = 80;
const MAX_SLUG_LENGTH = 200;

export type RoutableConfig = { pattern: string; patterns?: Record<string, string>; from: string };

export function configOf(features: Features): RoutableConfig | undefined {
  return features[ROUTABLE] as RoutableConfig | undefined;
}

/** The path for a locale, by its own pattern, else its language's, else the default. `locale` is `''` for none. */
export function pathFor({ pattern, patterns = {} }: RoutableConfig, locale: string, slug: string): string {
  const named = new Map(Object.entries(patterns).map(([key, value]) => [canonicalLocale(key), value]));
  const chosen = named.get(locale) ?? named.get(locale.split('-')[0] ?? '') ?? pattern;
  return normalizePath(chosen.replace(/\{(locale|slug)\}/g, (_, name) => (name === 'slug' ? slug : locale)));
}

/** One spelling for each path: decoded, in NFC, and with no query, fragment, or empty step. */
export function normalizePath(path: string): string {
  const steps = path.replace(/[?#].*/s, '').split('/');
  return `/${steps.filter(Boolean).map(decoded).join('/')}`.normalize('NFC');
}

function decoded(step: string): string {
  try {
    return decodeURIComponent(step);
  } catch {
    return step;
  }
}

/** The slug that a node's `from` property gives; empty if that has no letter or digit. */
export async function generateSlug({ from }: RoutableConfig, node: NodeDraft, locale: string): Promise<string> {
  const value = valueAt(node, from.split(/[/.]/));
  const given = typeof value === 'string' || typeof value === 'number' ? String(value) : '';
  const text = given.slice(0, 10 * MAX_GENERATED_LENGTH).replace(/<\/?[a-z][^<>]*>|&/gi, ' ');
  const characters = [...(await slugWords(text, locale)).join('-')];
  if (characters.length <= MAX_GENERATED_LENGTH) return characters.join('');
  return characters
    .slice(0, MAX_GENERATED_LENGTH + 1)
    .join('')
    .replace(/-[^-]*$/u, '');
}

/** Returns a slug that a person has given, in NFC. Throws if it could not stand in a URL as it is. */
export function checkSlug(slug: string): string {
  const isStep = (step: string): boolean => /^[\p{L}\p{M}\p{N}_.~-]+$/u.test(step) && /[^.]/.test(step);
  if (slug.length <= MAX_SLUG_LENGTH && slug.split('/').every(isStep)) return slug.normalize('NFC');
  const message = `may have up to ${MAX_SLUG_LENGTH} letters, digits and - _ . ~, with a / only between steps`;
  throw new DragomanError('invalid', `The node is not valid: slug ${message}`, {
    details: [{ path: 'slug', code: 'slug', message }],
  });
}
