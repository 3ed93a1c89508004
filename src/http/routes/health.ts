import type { Store } from '../../store/store.ts';
import type { Route } from '../route.ts';

export function healthRoutes(store: Store): Route[] {
  return [
    {
      method: 'GET',
      path: '/health',
      role: 'anyone',
      summary: 'Whether the server can serve',
      handle: () => store.ping(),
    },
  ];
}
