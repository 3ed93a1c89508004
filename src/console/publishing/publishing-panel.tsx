import { useQuery } from '@tanstack/preact-query';
import { Eye, EyeOff, Send } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ContentNode } from '../../shared/replies/content.ts';
import { api } from '../api/client.ts';
import { findPendingReleases, findPublications } from '../api/publishing.ts';
import { invalidate, polledQuery } from '../api/queries.ts';
import { useWorkspace } from '../api/workspace.ts';
import { languageName } from '../lib/locales.ts';
import { path } from '../lib/route.ts';
import { useAction } from '../lib/use-action.ts';
import { dateAndTime } from '../lib/wording.ts';
import { Ago } from '../ui/ago.tsx';
import { Button } from '../ui/button.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { ErrorNotice } from '../ui/notice.tsx';
import { Card } from '../ui/page.tsx';
import { toast } from '../ui/toast.tsx';
import { AddToReleaseDialog } from './add-to-release.tsx';
import { PublicationChip, ReleaseChip } from './chips.tsx';
import { PreviewDialog } from './preview-dialog.tsx';
import { PublishDialog, UnpublishDialog } from './publish-dialog.tsx';
import { releaseName } from './release-wording.ts';

/** What readers get of a stored node, in each language. With `isDirty`, the editor holds changes that are not saved. */
export function PublishingPanel({ node, isDirty }: { node: ContentNode; isDirty: boolean }): VNode {
  const workspace = useWorkspace();
  const [asking, setAsking] = useState<'publish' | 'unpublish' | 'release' | 'preview'>();
  const action = useAction();
  const mayEdit = workspace.can('editor');
  const address = workspace.nodePath(node._doc);
  const query = useQuery(
    polledQuery([`${address}/publication`, node._system.changeset], 3000, async () => {
      const nodes = [node._doc];
      const [[publication], releases] = await Promise.all([
        findPublications(workspace, { nodes }),
        findPendingReleases(workspace, nodes),
      ]);
      return { publication, releases };
    }),
  );
  const dialog = {
    nodes: [node],
    onDone: () => invalidate(`${address}/publication`),
    onClose: () => setAsking(undefined),
  };
  const { state, locales = {}, published } = query.data?.publication ?? {};
  const isLive = state !== undefined && state !== 'draft';
  const translated = Object.entries(locales).filter(([locale]) => locale !== workspace.localeOf(node));

  async function switchLocale(locale: string, verb: string): Promise<void> {
    await api.post(`${address}/${verb.toLowerCase()}`, { locales: [locale] });
    toast(`${verb}ed in ${languageName(locale)}`);
    await dialog.onDone();
  }

  return (
    <Card title="Publishing" actions={state && <PublicationChip state={state} />}>
      <Loaded query={query}>
        {({ releases }) => (
          <>
            <p class="muted">
              {published ? (
                <>
                  Published <Ago ms={published.on.ms} /> by {published.by}.
                  {state === 'changed' && ' Readers do not see the changes since.'}
                </>
              ) : (
                'Readers do not see this yet.'
              )}
            </p>
            {isLive &&
              translated.map(([locale, localeState]) => {
                const verb = localeState === 'draft' ? 'Publish' : 'Unpublish';
                return (
                  <div key={locale} class="row nowrap">
                    <span class="grow">{languageName(locale)}</span>
                    <PublicationChip state={localeState} />
                    {mayEdit && (
                      <Button
                        small
                        icon={localeState === 'draft' ? Send : EyeOff}
                        label={`${verb} ${languageName(locale)}`}
                        onClick={() => action.run(() => switchLocale(locale, verb))}
                      />
                    )}
                  </div>
                );
              })}
            {releases.length > 0 && (
              <div class="links">
                {releases.map((release) => (
                  <a key={release._doc} href={path`#/releases/${release._doc}`}>
                    <span>
                      {release.state === 'scheduled' && release.releaseDate
                        ? dateAndTime(release.releaseDate)
                        : releaseName(release)}
                    </span>
                    <ReleaseChip release={release} />
                  </a>
                ))}
              </div>
            )}
          </>
        )}
      </Loaded>
      <ErrorNotice error={action.error} />
      {isDirty && <p class="muted">Save your changes to preview or publish them.</p>}
      <div class="row even">
        <Button icon={Eye} disabled={isDirty} onClick={() => setAsking('preview')}>
          Preview
        </Button>
        {mayEdit && (
          <Button icon={Send} disabled={isDirty} onClick={() => setAsking('publish')}>
            Publish
          </Button>
        )}
      </div>
      {mayEdit && (
        <div class="row even">
          <Button small kind="quiet" onClick={() => setAsking('release')}>
            Add to release
          </Button>
          {isLive && (
            <Button small kind="quiet" onClick={() => setAsking('unpublish')}>
              Unpublish
            </Button>
          )}
        </div>
      )}
      {asking === 'publish' && <PublishDialog {...dialog} />}
      {asking === 'unpublish' && <UnpublishDialog {...dialog} />}
      {asking === 'release' && <AddToReleaseDialog {...dialog} />}
      {asking === 'preview' && <PreviewDialog node={node} locales={Object.keys(locales)} onClose={dialog.onClose} />}
    </Card>
  );
}
