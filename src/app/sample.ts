import type { Request } from 'express';
import { SYSTEM } from '../base/actor.ts';
import { DEFAULT_LIMITS } from '../base/limits.ts';
import { toRouteRequest } from '../http/request.ts';
import type { Route } from '../http/route.ts';
import { DEFAULT_ID, MASTER_BRANCH } from '../repository/repository-record.ts';
import type { JsonObject } from '../shared/json.ts';
import type { Dragoman } from './dragoman.ts';
import sample from './sample.json' with { type: 'json' };

/** The QName of the article in `sample.json`. */
export const SAMPLE_ARTICLE = 'sample:welcome';

/**
 * Adds the locales, translation service and nodes of `sample.json`, publishes some, and saves newer drafts. It waits
 * for their translations.
 */
export async function addSample({ projects, descriptors, nodes }: Dragoman, routes: Route[]): Promise<void> {
  await projects.update(DEFAULT_ID, { locales: sample.locales });
  await descriptors.create(sample.descriptor);
  for (const node of sample.nodes) await nodes.create(node as JsonObject, { wait: true });
  await publish(routes, sample.publish);
  for (const [id, change] of Object.entries(sample.drafts))
    await nodes.update(id, { ...(await nodes.read(id)), ...change }, { wait: true });
}

/** Publishing belongs to a feature, which the engine can reach only as any caller does: through its route. */
async function publish(routes: Route[], nodes: string[]): Promise<void> {
  const route = routes.find(({ path }) => path.endsWith('/:branch/publish'));
  const incoming = { headers: {}, params: { repository: DEFAULT_ID, branch: MASTER_BRANCH } } as unknown as Request;
  const parts = { actor: SYSTEM, query: { wait: 'true' }, body: { nodes }, limits: DEFAULT_LIMITS };
  await route?.handle(toRouteRequest(incoming, parts));
}
