/** Keeps a user or token that is confined to some projects inside them. `createHandler` applies it to every route. */
import { type Actor, requireProject } from '../base/actor.ts';
import { DragomanError, hasCode } from '../base/errors.ts';
import type { Repositories } from '../repository/repositories.ts';
import type { Filter } from '../store/store.ts';
import type { Route } from './route.ts';

/**
 * Throws `forbidden` unless the actor may call the route. A route belongs to the project that its `:project` or
 * `:repository` parameter names. One with neither concerns the whole server, and is closed unless it sets
 * `allowsConfined`. A project that does not exist is refused like another's, so that ids cannot be probed.
 */
export async function checkConfinement(
  actor: Actor,
  route: Route,
  { project, repository }: Record<string, unknown>,
  repositories: Repositories,
): Promise<void> {
  if (!actor.projects) return;
  if (project !== undefined) requireProject(actor, String(project));
  if (repository !== undefined) {
    const found = await repositories.get(String(repository)).catch((error) => {
      if (!hasCode(error, 'not-found')) throw error;
    });
    requireProject(actor, found?.projectId ?? '');
  }
  if (project === undefined && repository === undefined && !route.allowsConfined)
    throw new DragomanError('forbidden', `This concerns all projects, and ${actor.name} is confined to some`);
}

/** Narrows a query to the actor's projects. `field` holds a record's project id. */
export function withinProjects({ projects }: Actor, field: string, filter: Filter = {}): Filter {
  return projects ? { $and: [filter, { [field]: { $in: projects } }] } : filter;
}
