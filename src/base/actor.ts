import { type Actor, ROLES, type Role } from '../shared/replies/access.ts';
import { DragomanError } from './errors.ts';

export { type Actor, ROLES, type Role } from '../shared/replies/access.ts';

/** The server itself, at start-up and in background jobs. */
export const SYSTEM: Actor = { name: 'system', role: 'admin' };

/** A caller with no token, on a route that needs none. No user or token can have this name. */
export const ANONYMOUS: Actor = { name: 'anonymous', role: 'reader' };

/** Whether the actor has this role or a higher one. */
export function hasRole(actor: Actor, role: Role): boolean {
  return ROLES.indexOf(actor.role) >= ROLES.indexOf(role);
}

/** Editors and admins may edit every locale's translations, translators only those of their own locales. */
export function mayTranslate(actor: Actor, locale: string): boolean {
  if (actor.role !== 'translator') return hasRole(actor, 'editor');
  return !actor.locales?.length || actor.locales.includes(locale);
}

/** Throws `forbidden` unless the actor has this role or a higher one. */
export function requireRole(actor: Actor, role: Role): void {
  if (!hasRole(actor, role)) throw new DragomanError('forbidden', `This needs the ${role} role, not ${actor.role}`);
}

/** Throws `forbidden` unless the actor may edit translations in this locale. */
export function requireTranslator(actor: Actor, locale: string): void {
  if (!mayTranslate(actor, locale)) throw new DragomanError('forbidden', `${actor.name} may not translate ${locale}`);
}

/** Throws `forbidden` if the actor is confined to other projects than the one with this id. */
export function requireProject({ name, projects }: Actor, project: string): void {
  if (projects && !projects.includes(project))
    throw new DragomanError('forbidden', `${name} is confined to other projects`);
}
