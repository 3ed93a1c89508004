import { type Actor, ROLES } from '../base/actor.ts';
import { DragomanError } from '../base/errors.ts';
import { canonicalLocale } from '../base/locale.ts';
import { PROJECTS } from '../repository/projects.ts';
import type { Store } from '../store/store.ts';

export type Rights = Pick<Actor, 'role' | 'locales' | 'projects'>;

/** The properties that users and API tokens share. */
export const RIGHTS_SCHEMA = {
  role: { enum: [...ROLES] },
  locales: {
    type: 'array',
    items: { type: 'string', format: 'locale' },
    description: 'Confines a translator to these; none means all',
  },
  projects: {
    type: 'array',
    items: { type: 'string' },
    description: 'Confines the user or token to the projects with these ids; none means all',
  },
};

/** Checks and normalizes rights. Only translators are limited by locale, so other roles may not list any. */
export async function normalizeRights(store: Store, { role, locales = [], projects = [] }: Rights): Promise<Rights> {
  if (locales.length > 0 && role !== 'translator')
    throw new DragomanError('invalid', `Only a translator can be confined to locales, not the role ${role}`);
  const ids = [...new Set(projects)];
  for (const id of ids) {
    if (!(await store.get(PROJECTS, id)))
      throw new DragomanError('invalid', `There is no project "${id}"; give the _doc that GET /projects shows`);
  }
  return {
    role,
    ...(locales.length > 0 && { locales: [...new Set(locales.map(canonicalLocale))] }),
    ...(ids.length > 0 && { projects: ids }),
  };
}

/** Whether this is an admin who is not confined to some projects. Only such an admin can manage users. */
export function isServerAdmin(rights: Rights | undefined): boolean {
  return rights?.role === 'admin' && !rights.projects;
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
