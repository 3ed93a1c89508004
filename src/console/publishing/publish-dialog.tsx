import { useQuery } from '@tanstack/preact-query';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { JsonObject } from '../../shared/json.ts';
import type { ContentNode } from '../../shared/replies/content.ts';
import type { ReleaseRow } from '../../shared/replies/publishing.ts';
import { api } from '../api/client.ts';
import { findContent, readNode, titleOf } from '../api/nodes.ts';
import { findPublications, releasesPath, scheduleRelease } from '../api/publishing.ts';
import { useWorkspace } from '../api/workspace.ts';
import { Form } from '../form/form.tsx';
import { languageName } from '../lib/locales.ts';
import { count, dateAndTime } from '../lib/wording.ts';
import { Checkbox } from '../ui/checkbox.tsx';
import { ConfirmDialog } from '../ui/dialog.tsx';
import { Notice } from '../ui/notice.tsx';
import { toast } from '../ui/toast.tsx';
import { DependencyChoices, useDependencies } from './dependencies.tsx';
import { TIMING } from './release-plan.ts';

const CHANGED_MEANWHILE =
  'Someone has saved this since you opened it. Load it again and look it over before you publish.';

export type NodesDialogProps = { nodes: ContentNode[]; onDone(): Promise<void>; onClose(): void };

function subjectOf([first, ...others]: ContentNode[]): string {
  return first && others.length === 0 ? `“${titleOf(first)}”` : count(others.length + 1, 'item');
}

/** The locales in which any of these nodes is pseudo-localized; `undefined` until that is known. */
function usePseudoLocales(ids: string[]): string[] | undefined {
  const workspace = useWorkspace();
  const { data } = useQuery({
    queryKey: [workspace.branchPath, 'statuses', ids],
    queryFn: () => findContent(workspace, { query: { _doc: { $in: ids } } }, { limit: ids.length }),
  });
  const statuses = data?.rows.flatMap(({ status }) => status);
  return statuses && [...new Set(statuses.filter(({ pseudo }) => pseudo).map(({ locale }) => locale))];
}

/** Publishes nodes now, one of them perhaps in only some languages, or later, by way of a new release. */
export function PublishDialog({ nodes, onDone, onClose }: NodesDialogProps): VNode {
  const workspace = useWorkspace();
  const ids = nodes.map(({ _doc }) => _doc);
  const only = nodes.length === 1 ? nodes[0] : undefined;
  const [isLater, setLater] = useState(false);
  const [timing, setTiming] = useState<JsonObject>({});
  const [choices, setChoices] = useState<Record<string, boolean>>({});
  const dependencies = useDependencies(ids, isLater);
  const query = useQuery({
    queryKey: [`${workspace.branchPath}/publications`, ids],
    queryFn: () => findPublications(workspace, { nodes: ids }),
  });
  const pseudo = usePseudoLocales(ids);
  const publication = only && query.data?.[0];
  const own = only && workspace.localeOf(only);
  const locales = Object.keys(publication?.locales ?? {}).sort((a, b) => +(b === own) - +(a === own));
  // Live languages follow the original. One that was held back stays so until it is ticked.
  const isFixed = (locale: string): boolean => locale === own || publication?.locales[locale] !== 'draft';
  const isTicked = (locale: string): boolean => isFixed(locale) || (choices[locale] ?? publication?.state === 'draft');

  const pseudoGoingLive = pseudo?.filter((locale) => isLater || !only || isTicked(locale)) ?? [];

  async function checkUnchanged(): Promise<void> {
    if (only && (await readNode(workspace, only._doc))._system.changeset !== only._system.changeset)
      throw new Error(CHANGED_MEANWHILE);
  }

  async function publishNow(): Promise<void> {
    const used = await dependencies.prepare();
    // What the text uses goes first, so that it is never live without its images.
    if (used.length > 0) await api.post(`${workspace.branchPath}/publish`, { nodes: used });
    const some = locales.every(isTicked) ? undefined : locales.filter(isTicked);
    await (only
      ? api.post(`${workspace.nodePath(only._doc)}/publish`, { locales: some, changeset: only._system.changeset })
      : api.post(`${workspace.branchPath}/publish`, { nodes: ids }));
    toast('Published');
  }

  async function publishLater(): Promise<void> {
    const date = String(timing.releaseDate ?? '');
    if (!date && !String(timing.requireLocales ?? '')) throw new Error('Choose a date, or languages to wait for.');
    if (Date.parse(date) < Date.now()) throw new Error('That time has passed. Choose a later one.');
    const plan = {
      ...timing,
      title: only ? titleOf(only) : subjectOf(nodes),
      nodes: [...ids, ...(await dependencies.prepare())],
    };
    const { _doc } = await api.post<ReleaseRow>(releasesPath(workspace), plan);
    const { state } = await scheduleRelease(workspace, _doc);
    toast(state === 'released' ? 'Published' : date ? `Scheduled for ${dateAndTime(date)}` : 'Scheduled');
  }

  return (
    <ConfirmDialog
      title={`Publish ${subjectOf(nodes)}`}
      verb={isLater ? 'Schedule' : 'Publish now'}
      isReady={query.isSuccess && pseudo !== undefined && dependencies.query.isSuccess}
      onConfirm={() =>
        checkUnchanged()
          .then(isLater ? publishLater : publishNow)
          .then(onDone)
      }
      onClose={onClose}
    >
      <Checkbox isSwitch checked={isLater} onChange={setLater} hint="On a date, or once it is translated.">
        Publish later
      </Checkbox>
      {isLater && <Form schema={{ properties: TIMING }} value={timing} onChange={setTiming} />}
      {isLater && (
        <p class="muted">What goes live is the text as it is now, in all its languages. Later edits stay drafts.</p>
      )}
      {!isLater && !only && <p>Each goes live as it is now, in all its languages.</p>}
      {!isLater && locales.length > 1 && (
        <fieldset class="field">
          <legend class="label">Languages</legend>
          {locales.map((locale) => (
            <Checkbox
              key={locale}
              checked={isTicked(locale)}
              disabled={isFixed(locale)}
              onChange={(ticked) => setChoices({ ...choices, [locale]: ticked })}
            >
              {languageName(locale)}{' '}
              {isFixed(locale) && <span class="muted">{locale === own ? 'Original' : 'Already live'}</span>}{' '}
              {pseudo?.includes(locale) && <span class="chip warn">Pseudo-localized</span>}
            </Checkbox>
          ))}
        </fieldset>
      )}
      {pseudoGoingLive.length > 0 && (
        <Notice tone="warn">
          Readers will get pseudo-localization, which is no real translation, in{' '}
          {pseudoGoingLive.map(languageName).join(', ')}.
        </Notice>
      )}
      <DependencyChoices {...dependencies} />
    </ConfirmDialog>
  );
}

export function UnpublishDialog({ nodes, onDone, onClose }: NodesDialogProps): VNode {
  const workspace = useWorkspace();
  async function unpublish(): Promise<void> {
    await api.post(`${workspace.branchPath}/unpublish`, { nodes: nodes.map(({ _doc }) => _doc) });
    toast('Unpublished');
    await onDone();
  }
  return (
    <ConfirmDialog
      danger
      title={`Unpublish ${subjectOf(nodes)}?`}
      verb="Unpublish"
      onConfirm={unpublish}
      onClose={onClose}
    >
      <p>Readers no longer get it, in any language. The draft stays.</p>
    </ConfirmDialog>
  );
}
