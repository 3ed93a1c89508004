import { Pencil, Trash2 } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { JsonObject } from '../../shared/json.ts';
import type { ReleaseRow } from '../../shared/replies/publishing.ts';
import { api } from '../api/client.ts';
import { changeRelease, releasesPath, scheduleRelease } from '../api/publishing.ts';
import { invalidate } from '../api/queries.ts';
import { useWorkspace } from '../api/workspace.ts';
import { FormDialog } from '../form/form-dialog.tsx';
import { languageName } from '../lib/locales.ts';
import { navigate } from '../lib/route.ts';
import { count, dateAndTime } from '../lib/wording.ts';
import { Button } from '../ui/button.tsx';
import { ConfirmDialog } from '../ui/dialog.tsx';
import { DependencyChoices, useDependencies } from './dependencies.tsx';
import { RELEASE_FORM } from './release-plan.ts';

/** The buttons that take a release to its next state, each with its confirmation. */
export function ReleaseActions({ release }: { release: ReleaseRow }): VNode {
  const workspace = useWorkspace();
  const [asking, setAsking] = useState<'edit' | 'schedule' | 'unfinalize' | 'revert' | 'delete'>();
  const { state, nodes } = release;
  const address = releasesPath(workspace, release._doc);
  const onClose = (): void => setAsking(undefined);
  const reload = (): Promise<void> => invalidate(address);
  const post = (verb: string): Promise<unknown> => api.post(`${address}/${verb}`, {}).finally(reload);
  const isPinned = state === 'scheduled' || state === 'finalized';

  function edit(plan: JsonObject): Promise<unknown> {
    const emptied = { title: undefined, releaseDate: undefined, requireLocales: undefined };
    return changeRelease(workspace, release, { ...emptied, ...plan }).finally(reload);
  }

  return (
    <>
      <Button icon={Trash2} label="Delete the release" onClick={() => setAsking('delete')} />
      {state === 'released' ? (
        <Button onClick={() => setAsking('revert')}>Take back</Button>
      ) : (
        <>
          <Button icon={Pencil} onClick={() => setAsking('edit')}>
            Edit
          </Button>
          {isPinned && <Button onClick={() => setAsking('unfinalize')}>Call off</Button>}
          <Button
            kind={state === 'scheduled' ? undefined : 'primary'}
            disabled={nodes.length === 0}
            onClick={() => setAsking('schedule')}
          >
            {state === 'scheduled' ? 'Use the newest drafts' : 'Schedule'}
          </Button>
        </>
      )}
      {asking === 'edit' && (
        <FormDialog
          title="Edit the release"
          verb="Save"
          schema={RELEASE_FORM}
          initial={release}
          onSave={edit}
          onClose={onClose}
        >
          {state === 'scheduled' && <p>It is scheduled, so it goes live at once if nothing is left to wait for.</p>}
        </FormDialog>
      )}
      {asking === 'schedule' && <ScheduleDialog release={release} onDone={reload} onClose={onClose} />}
      {asking === 'unfinalize' && (
        <ConfirmDialog
          title="Call off this release?"
          verb="Call off"
          onConfirm={() => post('unfinalize')}
          onClose={onClose}
        >
          <p>It goes back into preparation, and nothing of it is published.</p>
        </ConfirmDialog>
      )}
      {asking === 'revert' && (
        <ConfirmDialog
          danger
          title="Take this release back?"
          verb="Take back"
          onConfirm={() => post('revert')}
          onClose={onClose}
        >
          <p>Readers get what they had before it, and what was new is unpublished. Drafts stay as they are.</p>
        </ConfirmDialog>
      )}
      {asking === 'delete' && (
        <ConfirmDialog
          danger
          title="Delete this release?"
          verb="Delete"
          onConfirm={() => api.delete(address).then(() => navigate('#/releases'))}
          onClose={onClose}
        >
          <p>
            Its items stay as they are.{' '}
            {state === 'released' ? 'It can no longer be taken back.' : 'It will not go live.'}
          </p>
        </ConfirmDialog>
      )}
    </>
  );
}

function ScheduleDialog({
  release,
  onDone,
  onClose,
}: {
  release: ReleaseRow;
  onDone(): Promise<void>;
  onClose(): void;
}): VNode {
  const workspace = useWorkspace();
  const { nodes, releaseDate = '', requireLocales = [] } = release;
  const dependencies = useDependencies(nodes, true);
  const conditions = [
    ...(Date.parse(releaseDate) > Date.now() ? [`on ${dateAndTime(releaseDate)}`] : []),
    ...(requireLocales.length > 0 ? [`once ready in ${requireLocales.map(languageName).join(', ')}`] : []),
  ];

  async function schedule(): Promise<void> {
    const used = await dependencies.prepare();
    if (used.length > 0) {
      // Only a release that is not pinned can take more nodes.
      const isPinned = release.state === 'scheduled' || release.state === 'finalized';
      const open = isPinned
        ? await api.post<ReleaseRow>(`${releasesPath(workspace, release._doc)}/unfinalize`, {})
        : release;
      await changeRelease(workspace, open, { nodes: [...nodes, ...used] });
    }
    await scheduleRelease(workspace, release._doc);
  }

  return (
    <ConfirmDialog
      title="Schedule this release?"
      verb={conditions.length > 0 ? 'Schedule' : 'Publish now'}
      isReady={dependencies.query.isSuccess}
      onConfirm={() => schedule().finally(onDone)}
      onClose={onClose}
    >
      <p>
        {count(nodes.length, 'item')} will go live {conditions.join(', ') || 'at once'}, with the text as it is now.
        Later edits stay drafts.
      </p>
      <DependencyChoices {...dependencies} />
    </ConfirmDialog>
  );
}
