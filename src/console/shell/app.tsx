import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { grant } from '../api/client.ts';
import { Workspace, WorkspaceContext } from '../api/workspace.ts';
import { useObservable } from '../lib/observable.ts';
import { route } from '../lib/route.ts';
import { useLoad } from '../lib/use-load.ts';
import { Loaded } from '../ui/loaded.tsx';
import { Toast } from '../ui/toast.tsx';
import { Pages } from './pages.tsx';
import { Sidebar } from './sidebar.tsx';
import { SignIn } from './sign-in.tsx';

export function App(): VNode {
  const tokens = useObservable(grant);
  const [page, code] = useObservable(route).steps;
  return (
    <>
      {tokens && page !== 'sign-in' ? <SignedIn /> : <SignIn code={page === 'sign-in' ? code : undefined} />}
      <Toast />
    </>
  );
}

function SignedIn(): VNode {
  const load = useLoad(Workspace.load, [], 60_000);
  const context = useMemo(() => load.data && { workspace: load.data, reload: load.reload }, [load.data]);
  if (!context) {
    return (
      <main class="gate">
        <Loaded load={load}>{() => null}</Loaded>
      </main>
    );
  }
  return (
    <WorkspaceContext.Provider value={context}>
      <div class="shell">
        <Sidebar />
        <Pages key={context.workspace.project._doc} />
      </div>
    </WorkspaceContext.Provider>
  );
}
