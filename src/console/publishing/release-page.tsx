import { useQuery } from '@tanstack/preact-query';
import { Files, Plus, X } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ContentNode } from '../../shared/replies/content.ts';
import type { ReleaseRow } from '../../shared/replies/publishing.ts';
import { api } from '../api/client.ts';
import { readNodes, titleOf } from '../api/nodes.ts';
import { changeRelease, PUBLISHABLE, releasesPath } from '../api/publishing.ts';
import { invalidate, polledQuery } from '../api/queries.ts';
import { useWorkspace } from '../api/workspace.ts';
import { languageName } from '../lib/locales.ts';
import { path } from '../lib/route.ts';
import { useAction } from '../lib/use-action.ts';
import { dateAndTime } from '../lib/wording.ts';
import { NodeChooser } from '../media/node-chooser.tsx';
import { Button } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Empty, Loaded } from '../ui/loaded.tsx';
import { ErrorNotice, Notice } from '../ui/notice.tsx';
import { Card, PageHeader } from '../ui/page.tsx';
import { Table } from '../ui/table.tsx';
import { ReleaseChip } from './chips.tsx';
import { ReleaseActions } from './release-actions.tsx';
import { releaseName, waitsInWords } from './release-wording.ts';

export function ReleasePage({ id }: { id: string }): VNode {
  const workspace = useWorkspace();
  const address = releasesPath(workspace, id);
  const query = useQuery(polledQuery([address], 2000, () => api.get<ReleaseRow>(address)));
  return (
    <Loaded query={query}>
      {(release) => {
        const { state, releaseDate, releasedDate, requireLocales = [] } = release;
        const waits = waitsInWords(release);
        return (
          <>
            <PageHeader title={releaseName(release)} back={{ href: '#/releases', label: 'Releases' }}>
              {workspace.can('editor') && <ReleaseActions release={release} />}
            </PageHeader>
            {waits.length > 0 && (
              <Notice>
                <strong>It waits for</strong>
                <ul class="bullets">
                  {waits.map((wait) => (
                    <li key={wait}>{wait}</li>
                  ))}
                </ul>
              </Notice>
            )}
            <div class="columns">
              <Items release={release} />
              <div class="stack rail">
                <Card title="Plan" actions={<ReleaseChip release={release} />}>
                  <dl class="facts">
                    <dt>{state === 'released' ? 'Went live' : 'Date'}</dt>
                    <dd>
                      {state === 'released'
                        ? dateAndTime(releasedDate ?? '')
                        : releaseDate
                          ? dateAndTime(releaseDate)
                          : 'As soon as it is ready'}
                    </dd>
                    <dt>Needs</dt>
                    <dd>{requireLocales.map(languageName).join(', ') || 'No translation'}</dd>
                  </dl>
                  {state === 'open' && <p class="muted">Nothing goes live until the release is scheduled.</p>}
                  {release.description && <p>{release.description}</p>}
                </Card>
              </div>
            </div>
          </>
        );
      }}
    </Loaded>
  );
}

function Items({ release }: { release: ReleaseRow }): VNode {
  const workspace = useWorkspace();
  const [isAdding, setAdding] = useState(false);
  const action = useAction();
  const address = releasesPath(workspace, release._doc);
  const query = useQuery({
    queryKey: [`${address}/nodes`, release._system.changeset, release.waitingFor.length],
    queryFn: async () => ({ ids: release.nodes, nodes: await readNodes(workspace, release.nodes) }),
  });
  const mayChange = workspace.can('editor') && (release.state === 'open' || release.state === 'reverted');
  const setNodes = (nodes: string[]): Promise<unknown> =>
    changeRelease(workspace, release, { nodes }).finally(() => invalidate(address));

  async function add(node: ContentNode): Promise<void> {
    if (!workspace.hasFeature(node, PUBLISHABLE))
      throw new Error(`“${titleOf(node)}” has no drafts: each save of it is live.`);
    await setNodes([...new Set([...release.nodes, node._doc])]);
    setAdding(false);
  }

  const addButton = (
    <Button small icon={Plus} onClick={() => setAdding(true)}>
      Add an item
    </Button>
  );
  return (
    <Card title="Items" actions={mayChange && addButton}>
      {!isAdding && <ErrorNotice error={action.error} />}
      <Loaded query={query}>
        {({ ids, nodes }) =>
          ids.length === 0 ? (
            <Empty icon={Files} title="Nothing in it yet" />
          ) : (
            <Table columns={['Title', 'Notes', '']}>
              {ids.map((id) => {
                const node = nodes.find(({ _doc }) => _doc === id);
                const name = node ? titleOf(node) : 'A deleted item';
                return (
                  <tr key={id}>
                    <td class="lead">
                      <a href={node ? path`#/content/${id}` : '#/trash'}>
                        <bdi>{name}</bdi>
                      </a>
                    </td>
                    <td>{node && <Notes release={release} node={node} />}</td>
                    <td class="actions">
                      {mayChange && (
                        <Button
                          small
                          icon={X}
                          label={`Take out ${name}`}
                          onClick={() => action.run(() => setNodes(release.nodes.filter((it) => it !== id)))}
                        />
                      )}
                    </td>
                  </tr>
                );
              })}
            </Table>
          )
        }
      </Loaded>
      {isAdding && (
        <Dialog wide title="Add an item" action={action} onClose={() => setAdding(false)}>
          <NodeChooser onChoose={(node) => action.run(() => add(node))} />
        </Dialog>
      )}
    </Card>
  );
}

/** What a release lacks of one node, or did not do to it. */
function Notes({ release, node }: { release: ReleaseRow; node: ContentNode }): VNode {
  const { state, waitingFor, changed, skipped } = release;
  const isPinned = state === 'scheduled' || state === 'finalized';
  const waits = waitingFor.filter((wait) => wait.node === node._doc);
  return (
    <div class="row tight">
      {waits.map(({ reason, locale = '' }) => (
        <a key={locale} class="chip warn" href={path`#/translate/${node._doc}/${locale}`}>
          {languageName(locale)}: {reason === 'approval' ? 'not approved' : 'not translated'}
        </a>
      ))}
      {isPinned && waits.length === 0 && <span class="chip good">Ready</span>}
      {changed.includes(node._doc) && <span class="muted">Has newer edits, which stay drafts</span>}
      {skipped?.some((it) => it.node === node._doc) && (
        <span class="muted">Left as it was, because of later work on it</span>
      )}
    </div>
  );
}
