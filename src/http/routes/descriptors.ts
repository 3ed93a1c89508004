import { expectObject } from '../../base/check-json.ts';
import { DESCRIPTOR_SCHEMA } from '../../services/descriptors/descriptor.ts';
import type { Services } from '../../services/services.ts';
import { SAMPLE } from '../../services/trial.ts';
import { PERIOD } from '../../services/usage.ts';
import { listOf } from '../../store/list.ts';
import type { Route } from '../route.ts';
import { FILTER, listSchema, OBJECT, OBJECTS, PAGE_QUERY } from '../schemas.ts';

/** Allows more properties, because replies include `_doc` and `_system`, and clients send those back. */
const DESCRIPTOR = { ...DESCRIPTOR_SCHEMA, additionalProperties: true };

/** Editors may read descriptors, so that they can choose a service for a node. No reply includes a secret. */
export function descriptorRoutes(services: Services): Route[] {
  const { descriptors, usage } = services;
  return [
    {
      method: 'GET',
      path: '/providers',
      role: 'editor',
      allowsConfined: true,
      summary: 'List the types of service, each with the schema of its providerConfig',
      reply: OBJECTS,
      handle: () => listOf(descriptors.types()),
    },
    {
      method: 'GET',
      path: '/descriptors',
      role: 'editor',
      allowsConfined: true,
      summary: 'List service descriptors',
      query: PAGE_QUERY,
      reply: listSchema(DESCRIPTOR),
      handle: ({ page }) => descriptors.list({}, page()),
    },
    {
      method: 'POST',
      path: '/descriptors/query',
      role: 'editor',
      allowsConfined: true,
      summary: 'Find service descriptors',
      query: PAGE_QUERY,
      body: FILTER,
      reply: listSchema(DESCRIPTOR),
      handle: ({ object, page }) => descriptors.list(object(), page()),
    },
    {
      method: 'POST',
      path: '/descriptors',
      role: 'admin',
      summary: 'Create a service descriptor',
      body: DESCRIPTOR,
      reply: DESCRIPTOR,
      handle: ({ object, actor }) => descriptors.create(object(), actor.name),
    },
    {
      method: 'POST',
      path: '/descriptors/test',
      role: 'admin',
      summary: 'Translate a sample with a descriptor that is not saved',
      body: { ...OBJECT, required: ['descriptor'], properties: { descriptor: DESCRIPTOR, ...SAMPLE } },
      handle({ object }) {
        const { descriptor, ...sample } = object();
        return services.testDraft(expectObject(descriptor, '"descriptor"'), sample);
      },
    },
    {
      method: 'GET',
      path: '/descriptors/:id',
      role: 'editor',
      allowsConfined: true,
      summary: 'Read a service descriptor by its key or _doc',
      reply: DESCRIPTOR,
      handle: ({ param }) => descriptors.read(param('id')),
    },
    {
      method: 'PUT',
      path: '/descriptors/:id',
      role: 'admin',
      summary: 'Replace a service descriptor',
      body: DESCRIPTOR,
      reply: DESCRIPTOR,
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
      body: { ...OBJECT, properties: SAMPLE },
      handle: ({ param, object }) => services.test(param('id'), object()),
    },
    {
      method: 'GET',
      path: '/descriptors/:id/usage',
      role: 'editor',
      summary: 'Report what a service was sent, what memory saved and what budget is left',
      query: PERIOD,
      handle: async ({ param, query }) => usage.report(await descriptors.read(param('id')), query),
    },
  ];
}
