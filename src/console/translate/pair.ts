import type { List } from '../../shared/replies/common.ts';
import type { ContentNode } from '../../shared/replies/content.ts';
import type { FieldRow, SegmentRow, StatusRow } from '../../shared/replies/translation.ts';
import { api } from '../api/client.ts';
import { readNode, readStatus } from '../api/nodes.ts';
import { invalidate, queryClient } from '../api/queries.ts';
import type { Workspace } from '../api/workspace.ts';
import { isEqual } from '../lib/json.ts';

export type Languages = { from: string | undefined; to: string };

/** A master and its translation into one locale, where it has one. */
export type TranslationPair = {
  master: ContentNode;
  statuses: StatusRow[];
  status?: StatusRow;
  translation?: ContentNode;
  fields: FieldRow[];
  segments: SegmentRow[];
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
  if (!status?.translationId) return { master, statuses, status, fields: [], segments: [] };
  // Read the node first: the fields are then never older than the changeset sent as an action's precondition.
  const translation = await readNode(workspace, status.translationId);
  const [fields, { rows }] = await Promise.all([
    readFields(workspace, translation._doc),
    api.get<List<SegmentRow>>(`${workspace.nodePath(translation._doc)}/i18n/segments`),
  ]);
  // A row that is the same object as before is not drawn again.
  const known = new Map(
    cachedPair(workspace, id, locale)
      .read()
      ?.segments.map((row) => [row.id, row]),
  );
  const segments = rows.map((row) => (isEqual(known.get(row.id), row) && known.get(row.id)) || row);
  return { master, statuses, status, translation, fields, segments };
}

type PairCache = {
  queryKey: string[];
  read(): TranslationPair | undefined;
  /** Lays what a write has returned over the cached pair, and drops any older reply that is still on its way. */
  change(to: (now: TranslationPair) => Partial<TranslationPair>): Promise<void>;
  reload(): Promise<void>;
};

export function cachedPair(workspace: Workspace, id: string, locale: string): PairCache {
  const queryKey = [workspace.nodePath(id), 'pair', locale];
  return {
    queryKey,
    read: () => queryClient.getQueryData(queryKey),
    async change(to) {
      await queryClient.cancelQueries({ queryKey });
      queryClient.setQueryData<TranslationPair>(queryKey, (now) => now && { ...now, ...to(now) });
    },
    reload: () => invalidate(...queryKey),
  };
}
