import { Compass } from 'lucide-preact';
import type { VNode } from 'preact';
import { useErrorBoundary, useLayoutEffect, useRef } from 'preact/hooks';
import { useWorkspace } from '../api/workspace.ts';
import { ContentPage } from '../content/content-page.tsx';
import { EditorPage } from '../editor/editor-page.tsx';
import { useObservable } from '../lib/observable.ts';
import { route } from '../lib/route.ts';
import { MediaPage } from '../media/media-page.tsx';
import { OverviewPage } from '../overview/overview-page.tsx';
import { ReleasePage } from '../publishing/release-page.tsx';
import { ReleasesPage } from '../publishing/releases-page.tsx';
import { ReviewPage } from '../review/review-page.tsx';
import { SettingsPage } from '../settings/settings-page.tsx';
import { TranslatePage } from '../translate/translate-page.tsx';
import { TrashPage } from '../trash/trash-page.tsx';
import { Empty } from '../ui/loaded.tsx';
import { ErrorNotice } from '../ui/notice.tsx';
import { PageHeader } from '../ui/page.tsx';

export function Pages(): VNode {
  const { steps } = useObservable(route);
  const place = steps.join('/');
  const main = useRef<HTMLElement>(null);
  // A new page starts at its top, for the keyboard and screen readers too.
  useLayoutEffect(() => {
    main.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [place]);
  return (
    <main ref={main} class="page" tabIndex={-1}>
      <Page key={place} steps={steps} />
    </main>
  );
}

function Page({ steps: [page = 'content', first, second] }: { steps: string[] }): VNode {
  const workspace = useWorkspace();
  const [error] = useErrorBoundary();
  if (error) return <ErrorNotice error={new Error(`This page could not be shown: ${error.message}`)} />;
  if (page === 'content') return first ? <EditorPage id={first} /> : <ContentPage />;
  if (page === 'media') return <MediaPage />;
  if (page === 'new' && first && workspace.can('editor')) return <EditorPage type={first} />;
  if (workspace.can('translator')) {
    if (page === 'translate' && first && second) return <TranslatePage id={first} locale={second} />;
    if (page === 'review') return <ReviewPage />;
    if (page === 'releases') return first ? <ReleasePage id={first} /> : <ReleasesPage />;
    if (page === 'trash') return <TrashPage />;
    if (page === 'overview') return <OverviewPage />;
    if (page === 'settings') return <SettingsPage section={first} item={second} />;
  }
  return (
    <>
      <PageHeader title="Not found" />
      <Empty icon={Compass} title="There is no such page, or your role may not see it">
        <a href="#/content">Go to the content</a>
      </Empty>
    </>
  );
}
