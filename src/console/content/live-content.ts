import type { List } from '../../shared/replies/common.ts';
import type { ContentNode } from '../../shared/replies/content.ts';
import { api } from '../api/client.ts';
import type { ContentRow } from '../api/nodes.ts';
import { type ContentFilter, findContent, LATEST_FIRST } from '../api/nodes.ts';
import type { Workspace } from '../api/workspace.ts';
import type { Params } from '../lib/route.ts';

/** Deletions and locks change no node's modification time, so the page is read again after this long regardless. */
const MAX_AGE_MS = 30_000;

/** `newest` is when any node was last written, by the server's clock. */
export type LiveContent = List<ContentRow> & { newest: number; readAt: number };

/**
 * A page of content, or `last` again while no node has been written since. Counting those is much less work than a
 * search, and leaves nothing in the audit log.
 */
export async function liveContent(
  workspace: Workspace,
  filter: ContentFilter,
  page: Params,
  last?: LiveContent,
): Promise<LiveContent> {
  const address = `${workspace.branchPath}/nodes/query`;
  const isTranslating = last?.rows.some(({ status }) => status.some(({ state }) => state === 'pending'));
  if (last && !isTranslating && Date.now() - last.readAt < MAX_AGE_MS) {
    const since = { '_system.modified_on.ms': { $gt: last.newest } };
    if ((await api.post<List<never>>(address, since, { params: { limit: 0 } })).total_rows === 0) return last;
  }
  const { rows } = await api.post<List<ContentNode>>(
    address,
    { _fields: { _system: 1 } },
    { params: { limit: 1, sort: LATEST_FIRST } },
  );
  return {
    ...(await findContent(workspace, filter, page)),
    newest: rows[0]?._system.modified_on.ms ?? 0,
    readAt: Date.now(),
  };
}
