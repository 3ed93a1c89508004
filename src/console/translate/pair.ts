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
export type TranslationPair = {
  master: ContentNode;
  statuses: StatusRow[];
  status?: StatusRow;
  translation?: ContentNode;
  fields: FieldRow[];
};

async function readFields(workspace: Workspace, translation: string | undefined): Promise<FieldRow[]> {
  return translation ? (await api.get<List<FieldRow>>(`${workspace.nodePath(translation)}/i18n/fields`)).rows : [];
}

/**
 * Reads a master with its translation. Reading a node can add to the audit log, so `last` is returned as it is while
 * its statuses and fields are unchanged.
 */
export async function readPair(
  workspace: Workspace,
  id: string,
  locale: string,
  last?: TranslationPair,
): Promise<TranslationPair> {
  if (last) {
    const now = await Promise.all([readStatus(workspace, id), readFields(workspace, last.translation?._doc)]).catch(
      () => [],
    );
    if (isEqual(now, [last.statuses, last.fields])) return last;
  }
  const [master, statuses] = await Promise.all([readNode(workspace, id), readStatus(workspace, id)]);
  const status = statuses.find((it) => it.locale === locale);
  if (!status?.translationId) return { master, statuses, status, fields: [] };
  // Read the node first: the fields are then never older than the changeset sent as an action's precondition.
  const translation = await readNode(workspace, status.translationId);
  return { master, statuses, status, translation, fields: await readFields(workspace, translation._doc) };
}

/** The id of the next master whose translation needs review, in the order of the content list and wrapping around. */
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
