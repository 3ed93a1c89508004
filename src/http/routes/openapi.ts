import type { Route } from '../route.ts';

/** Describes `routes`, and itself. */
export function openApiRoute(routes: Route[]): Route {
  const route: Route = {
    method: 'GET',
    path: '/openapi.json',
    role: 'reader',
    summary: 'This API as an OpenAPI 3.1 document',
    handle: async () => (await import('../openapi.ts')).describeApi([...routes, route]),
  };
  return route;
}
