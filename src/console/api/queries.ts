/**
 * Reads go through TanStack Query. A key starts with the address that is read, and goes on with whatever else the
 * result depends on: `['/users', { skip: 25 }]`. After a write, `invalidate('/users')` refetches every page in view.
 */
import {
  keepPreviousData,
  notifyManager,
  QueryClient,
  type QueryKey,
  type UseQueryOptions,
} from '@tanstack/preact-query';
import type { List } from '../../shared/replies/common.ts';
import type { Descriptor } from '../../shared/replies/services.ts';
import type { Params } from '../lib/route.ts';
import { api } from './client.ts';

/** A poll waits at least this many times as long as its last fetch took, up to `MAX_BACKOFF_MS`. */
const BACKOFF_FACTOR = 5;
const MAX_BACKOFF_MS = 15_000;

export const queryClient = new QueryClient({
  defaultOptions: {
    queries: {
      // Data is dropped once nothing shows it, so that an editor never opens on an outdated node.
      gcTime: 0,
      // When a key changes, as on turning a page, the old data stays in view until the new arrives.
      placeholderData: keepPreviousData,
      // A failure is shown at once, with a button to try again.
      retry: false,
      // A server on this machine can be reached while the browser is offline.
      networkMode: 'always',
      // Reads can be audited, so none is made that a page did not ask for.
      refetchOnWindowFocus: false,
      // Sharing copies objects key by key, which would lose a user's field named `__proto__`.
      structuralSharing: false,
    },
  },
});

// Preact batches renders itself. Told at once, it draws a saved node and its cleared draft in the same frame.
notifyManager.setScheduler((notify) => notify());

/** The query for a plain GET. */
export function getQuery<T>(address: string, params?: Params): UseQueryOptions<T> {
  return { queryKey: [address, params], queryFn: () => api.get<T>(address, params) };
}

export const servicesQuery = getQuery<List<Descriptor>>('/descriptors', { limit: -1 });

/** How long the last fetch of each polled query took. */
const fetchMs = new WeakMap<object, number>();

/**
 * A query that is fetched again `everyMs` after each reply while the tab is visible. It backs off when replies are
 * slow, so that open tabs do not keep a busy server busy.
 *
 * `fetch` is given the cached data, to return if it can tell cheaply that nothing has changed. After an error or an
 * invalidation it is given nothing.
 */
export function polledQuery<T>(
  queryKey: QueryKey,
  everyMs: number,
  fetch: (cached?: T) => Promise<T>,
): UseQueryOptions<T> {
  return {
    queryKey,
    async queryFn() {
      const query = queryClient.getQueryCache().find<T>({ queryKey });
      const start = performance.now();
      try {
        return await fetch(query?.state.isInvalidated || query?.state.error ? undefined : query?.state.data);
      } finally {
        if (query) fetchMs.set(query, performance.now() - start);
      }
    },
    refetchInterval: (query) => Math.max(everyMs, Math.min(BACKOFF_FACTOR * (fetchMs.get(query) ?? 0), MAX_BACKOFF_MS)),
  };
}

/** Refetches the queries whose keys start with `queryKey`, and resolves once they have their new data or error. */
export async function invalidate(...queryKey: QueryKey): Promise<void> {
  // Otherwise a first fetch that began before the write would be joined, not repeated.
  await queryClient.cancelQueries({ queryKey });
  await queryClient.invalidateQueries({ queryKey });
}

/** Caches what a write has returned, and drops any older reply that is still on its way. */
export async function setCached<T>(queryKey: QueryKey, data: T): Promise<void> {
  await queryClient.cancelQueries({ queryKey, exact: true });
  queryClient.setQueryData(queryKey, data);
}
