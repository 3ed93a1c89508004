import { useQuery } from '@tanstack/preact-query';
import type { VNode } from 'preact';
import { useLayoutEffect } from 'preact/hooks';
import { grant } from '../api/client.ts';
import { queryClient } from '../api/queries.ts';
import { WorkspaceContext, workspaceQuery } from '../api/workspace.ts';
import { useObservable } from '../lib/observable.ts';
import { route } from '../lib/route.ts';
import { Loaded } from '../ui/loaded.tsx';
import { Toast } from '../ui/toast.tsx';
import { AcceptInvitation } from './accept-invitation.tsx';
import { Pages } from './pages.tsx';
import { Sidebar } from './sidebar.tsx';
import { SignIn } from './sign-in.tsx';

export function App(): VNode {
  const tokens = useObservable(grant);
  const [page, first, second] = useObservable(route).steps;
  if (page === 'invitation') return <AcceptInvitation name={first ?? ''} code={second ?? ''} />;
  return (
    <>
      {tokens && page !== 'sign-in' ? <SignedIn /> : <SignIn code={page === 'sign-in' ? first : undefined} />}
      <Toast />
    </>
  );
}

function SignedIn(): VNode {
  const query = useQuery(workspaceQuery);
  // The next person to sign in must see nothing that was fetched for this one.
  useLayoutEffect(() => () => queryClient.clear(), []);
  const workspace = query.data;
  if (!workspace) {
    return (
      <main class="gate">
        <Loaded query={query}>{() => null}</Loaded>
      </main>
    );
  }
  return (
    <WorkspaceContext.Provider value={workspace}>
      <div class="shell">
        <Sidebar />
        <Pages key={workspace.project._doc} />
      </div>
    </WorkspaceContext.Provider>
  );
}
