import type { LucideIcon } from 'lucide-preact';
import type { ComponentChildren, ComponentType, FunctionComponent, VNode } from 'preact';
import { type Load, useLoad } from '../lib/use-load.ts';
import { Button } from './button.tsx';
import { Notice } from './notice.tsx';

/** The loading and error states of anything that is fetched. Data that is there stays in view under an error. */
export function Loaded<T>({ load, children }: { load: Load<T>; children(data: T): ComponentChildren }): VNode {
  const { data, error, reload } = load;
  return (
    <>
      {error && (
        <Notice
          tone="bad"
          actions={
            <Button small onClick={reload}>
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

/** A component whose code is fetched when it is first shown. */
export function lazy<Props extends object>(fetch: () => Promise<ComponentType<Props>>): FunctionComponent<Props> {
  let known: { Component: ComponentType<Props> } | undefined;
  return function Lazy(props) {
    const load = useLoad(async () => (known ??= { Component: await fetch() }), []);
    return <Loaded load={{ ...load, data: known }}>{({ Component }) => <Component {...props} />}</Loaded>;
  };
}
