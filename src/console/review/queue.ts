import type { QueuePage, QueueRow, QueueView } from '../../shared/replies/translation.ts';
import { api } from '../api/client.ts';
import type { Workspace } from '../api/workspace.ts';
import { path, route, withParams } from '../lib/route.ts';

export const QUEUE_VIEWS: Record<QueueView, string> = {
  waiting: 'All waiting',
  unreviewed: 'Unreviewed',
  changed: 'Changed since approval',
  stale: 'Stale',
  warnings: 'With warnings',
};

type Stretch = { locale: string; view: QueueView; after?: string; before?: string; limit?: number };

/** The part of the queue that the address names. */
export function currentView(): QueueView {
  const { queue = '' } = route.value.params;
  return Object.hasOwn(QUEUE_VIEWS, queue) ? (queue as QueueView) : 'waiting';
}

export function queueAddress(locale: string, view: QueueView): string {
  return withParams('#/review', { locale, queue: view === 'waiting' ? undefined : view });
}

export function workbenchAddress(master: string, locale: string, view: QueueView): string {
  return withParams(path`#/translate/${master}/${locale}`, { queue: view === 'waiting' ? undefined : view });
}

/** Reads on until there is a row or the queue ends: the server looks at only so many translations at a time. */
export async function readQueue(workspace: Workspace, stretch: Stretch): Promise<QueuePage> {
  const page = await api.get<QueuePage>(`${workspace.branchPath}/i18n/queue`, stretch);
  if (page.rows.length > 0 || !page.next) return page;
  return readQueue(workspace, { ...stretch, [stretch.before ? 'before' : 'after']: page.next });
}

/** Sorts after every node id. */
const LAST = '~';

/** The id of the master that follows or precedes `master` in the queue, wrapping around. */
export async function neighbourOf(
  workspace: Workspace,
  master: string,
  { locale, view, step }: { locale: string; view: QueueView; step: 1 | -1 },
): Promise<string | undefined> {
  const idOf = (row: QueueRow | undefined): string | undefined => row && String(row.node._doc);
  for (const from of step === 1 ? [{ after: master }, {}] : [{ before: master }, { before: LAST }]) {
    const found = idOf((await readQueue(workspace, { locale, view, limit: 1, ...from })).rows[0]);
    if (found && found !== master) return found;
  }
  return undefined;
}
