import type { Services } from '../../services/services.ts';
import { listOf } from '../../store/list.ts';
import type { Route } from '../route.ts';
import { textQuery } from '../schemas.ts';

/** Editors may read descriptors, to choose a service for a node: no read shows a secret. */
export function descriptorRoutes(services: Services): Route[] {
  const { descriptors, usage } = services;
  return [
    {
      method: 'GET',
      path: '/providers',
      role: 'editor',
      summary: 'List the types of service, each with the schema of its providerConfig',
      handle: () => listOf(descriptors.types()),
    },
    {
      method: 'GET',
      path: '/descriptors',
      role: 'editor',
      summary: 'List service descriptors',
      handle: ({ page }) => descriptors.list({}, page()),
    },
    {
      method: 'POST',
      path: '/descriptors/query',
      role: 'editor',
      summary: 'Find service descriptors',
      handle: ({ object, page }) => descriptors.list(object(), page()),
    },
    {
      method: 'POST',
      path: '/descriptors',
      role: 'admin',
      summary: 'Create a service descriptor',
      handle: ({ object, actor }) => descriptors.create(object(), actor.name),
    },
    {
      method: 'GET',
      path: '/descriptors/:id',
      role: 'editor',
      summary: 'Read a service descriptor by its key or _doc',
      handle: ({ param }) => descriptors.read(param('id')),
    },
    {
      method: 'PUT',
      path: '/descriptors/:id',
      role: 'admin',
      summary: 'Replace a service descriptor',
      handle: ({ param, object, actor, changeset }) => descriptors.update(param('id'), object(), actor.name, changeset),
    },
    {
      method: 'DELETE',
      path: '/descriptors/:id',
      role: 'admin',
      summary: 'Delete a service descriptor',
      handle: ({ param, changeset }) => descriptors.delete(param('id'), changeset),
    },
    {
      method: 'POST',
      path: '/descriptors/:id/test',
      role: 'admin',
      summary: 'Translate a sample with a service',
      handle: ({ param, object }) => services.test(param('id'), object()),
    },
    {
      method: 'GET',
      path: '/descriptors/:id/usage',
      role: 'editor',
      summary: 'Report what a service was sent, what memory saved and what budget is left',
      query: textQuery('since', 'until'),
      handle: async ({ param, query }) => usage.report(await descriptors.read(param('id')), query),
    },
  ];
}
