import { type Actor, ROLES } from '../base/actor.ts';
import { DragomanError } from '../base/errors.ts';
import { canonicalLocale } from '../base/locale.ts';

export type Rights = Pick<Actor, 'role' | 'locales'>;

/** The properties that users and API tokens share. */
export const RIGHTS_SCHEMA = {
  role: { enum: [...ROLES] },
  locales: {
    type: 'array',
    items: { type: 'string', format: 'locale' },
    description: 'Confines a translator to these; none means all',
  },
};

/** Normalizes a role and its locales. Only translators are limited by locale, so other roles may not list any. */
export function normalizeRights({ role, locales = [] }: Rights): Rights {
  if (locales.length === 0) return { role };
  if (role === 'translator') return { role, locales: [...new Set(locales.map(canonicalLocale))] };
  throw new DragomanError('invalid', `Only a translator can be confined to locales, not the role ${role}`);
}

/**
 * Validates the name of a user or API token. It is recorded as the author of changes, so the server's own names are
 * refused, as are control characters and outer spaces.
 */
export function checkName(name: string): void {
  if (/^(system|anonymous)$/i.test(name.normalize('NFKC')))
    throw new DragomanError('invalid', `The name "${name}" is the server's own`);
  if (/^[\p{L}\p{N}][\p{L}\p{M}\p{N} ._@+'-]{0,99}(?<! )$/u.test(name)) return;
  throw new DragomanError(
    'invalid',
    "A name starts with a letter or digit, and has up to 100 of them, of . _ @ + ' - and of inner spaces",
  );
}
