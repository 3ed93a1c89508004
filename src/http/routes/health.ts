import type { Store } from '../../store/store.ts';
import type { Route } from '../route.ts';

export function healthRoutes(store: Store): Route[] {
  return [
    {
      method: 'GET',
      path: '/health',
      role: 'anyone',
      summary: 'Whether the server is ready: 503 while it cannot reach its store',
      handle: () => store.ping(),
    },
    {
      method: 'GET',
      path: '/health/live',
      role: 'anyone',
      summary: 'Whether the server is alive, however its store fares',
      handle: () => undefined,
    },
  ];
}
