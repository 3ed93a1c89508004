import { type UseQueryResult, useQuery } from '@tanstack/preact-query';
import type { LucideIcon } from 'lucide-preact';
import type { ComponentChildren, ComponentType, FunctionComponent, VNode } from 'preact';
import { useRef } from 'preact/hooks';
import { Button } from './button.tsx';
import { Notice } from './notice.tsx';

/** The loading and error states of anything that is fetched. Data that is there stays in view under an error. */
export function Loaded<T>({
  query,
  children,
}: {
  query: UseQueryResult<T>;
  children(data: T): ComponentChildren;
}): VNode {
  const { data, isPlaceholderData, refetch } = query;
  // A query without data forgets its error on each new try. Keeping it stops the notice from blinking while polling.
  const lastError = useRef<Error | null>(null);
  if (query.error || (data !== undefined && !isPlaceholderData)) lastError.current = query.error;
  const error = lastError.current;
  return (
    <>
      {error && (
        <Notice
          tone="bad"
          actions={
            <Button small onClick={() => refetch()}>
              Try again
            </Button>
          }
        >
          {error.message}
        </Notice>
      )}
      {data !== undefined ? children(data) : !error && <Loading />}
    </>
  );
}

function Loading(): VNode {
  return (
    <div class="loading" role="status" aria-label="Loading">
      <span />
      <span />
      <span />
    </div>
  );
}

export function Empty(props: { icon: LucideIcon; title: string; children?: ComponentChildren }): VNode {
  return (
    <div class="empty">
      <props.icon size={22} />
      <strong>{props.title}</strong>
      {props.children && <p>{props.children}</p>}
    </div>
  );
}

/** A component whose code is fetched when it is first shown. `name` is its key in the query cache. */
export function lazy<Props extends object>(
  name: string,
  fetch: () => Promise<ComponentType<Props>>,
): FunctionComponent<Props> {
  return function Lazy(props) {
    const query = useQuery({
      queryKey: ['component', name],
      queryFn: async () => ({ Component: await fetch() }),
      staleTime: Infinity,
      gcTime: Infinity,
    });
    return <Loaded query={query}>{({ Component }) => <Component {...props} />}</Loaded>;
  };
}
