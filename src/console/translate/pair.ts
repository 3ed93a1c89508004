import type { List } from '../../shared/replies/common.ts';
import type { ContentNode } from '../../shared/replies/content.ts';
import type { FieldRow, StatusRow } from '../../shared/replies/translation.ts';
import { api } from '../api/client.ts';
import type { ContentRow } from '../api/nodes.ts';
import { findContent, readNode, readStatus } from '../api/nodes.ts';
import type { Workspace } from '../api/workspace.ts';
import { isEqual } from '../lib/json.ts';

const SEARCH_ROWS = 100;

export type Languages = { from: string | undefined; to: string };

/** A master and its translation into one locale, where it has one. */
export type Pair = {
  master: ContentNode;
  statuses: StatusRow[];
  status?: StatusRow;
  translation?: ContentNode;
  fields: FieldRow[];
};

async function readFields(workspace: Workspace, translation: string | undefined): Promise<FieldRow[]> {
  return translation ? (await api.get<List<FieldRow>>(`${workspace.nodePath(translation)}/i18n/fields`)).rows : [];
}

/** Reads of a node can be audited, so the nodes of `last` are read again only when their status or fields differ. */
export async function readPair(workspace: Workspace, id: string, locale: string, last?: Pair): Promise<Pair> {
  if (last) {
    const now = await Promise.all([readStatus(workspace, id), readFields(workspace, last.translation?._doc)]).catch(
      () => [],
    );
    if (isEqual(now, [last.statuses, last.fields])) return last;
  }
  const [master, statuses] = await Promise.all([readNode(workspace, id), readStatus(workspace, id)]);
  const status = statuses.find((it) => it.locale === locale);
  if (!status?.translationId) return { master, statuses, status, fields: [] };
  // In this order the fields are never older than the changeset that an action on them will state.
  const translation = await readNode(workspace, status.translationId);
  return { master, statuses, status, translation, fields: await readFields(workspace, translation._doc) };
}

/** The next master in the content list, starting again at its top, whose translation waits for a person. */
export async function nextToReview(
  workspace: Workspace,
  { _doc, _system }: ContentNode,
  locale: string,
): Promise<string | undefined> {
  const isWaiting = ({ node, status }: ContentRow): boolean =>
    node._doc !== _doc &&
    status.some((it) => it.locale === locale && it.translationId && (!it.approved || it.state === 'stale'));
  for (const side of ['$lte', '$gt']) {
    const query = { '_system.modified_on.ms': { [side]: _system.modified_on.ms } };
    for (let skip = 0, total = 1; skip < total; skip += SEARCH_ROWS) {
      const { rows, total_rows } = await findContent(workspace, { query }, { skip, limit: SEARCH_ROWS });
      const found = rows.find(isWaiting);
      if (found) return found.node._doc;
      total = total_rows;
    }
  }
  return undefined;
}
