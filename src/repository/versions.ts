/** Reads a node's versions. `history/` has the form in which they are stored. */
import { isDeepStrictEqual } from 'node:util';
import { createPatch, type Operation } from 'rfc6902';
import { changesetNumber } from '../base/system.ts';
import { type List, listRecords, type Page, scan } from '../store/list.ts';
import { parseQuery } from '../store/query/parse-query.ts';
import { pageOfUnsorted } from '../store/query/scan.ts';
import type { Stored } from '../store/store.ts';
import type { Branch } from './branch.ts';
import { decodeVersion } from './history/version-reader.ts';
import { VERSIONS, type VersionRecord } from './history/version-record.ts';
import type { ContentNode } from './node.ts';
import { nodePage } from './query/conditions.ts';
import { recordId, versionId } from './records.ts';

export async function findVersion(
  { store, key }: Branch,
  id: string,
  changeset: string,
): Promise<ContentNode | undefined> {
  const record = await store.get(VERSIONS, versionId(key, id, changeset));
  return record && decodeVersion(store, record.data);
}

/** Implements `Branch.versions`. */
export async function listVersions({ store, key }: Branch, id: string, page: Page): Promise<List<ContentNode>> {
  const query = { sort: { number: -1 as const }, ...nodePage(page), filter: { of: recordId(key, id) } };
  // Of a delta, the store can see only `_system`.
  const canStoreSort = Object.keys(page.sort ?? {}).every((path) => path.startsWith('_system.'));
  const list = await listRecords(store, VERSIONS, canStoreSort ? query : { ...query, limit: 0 }, (record) => record);
  async function* decoded(): AsyncGenerator<Stored<unknown>> {
    for await (const record of scan(store, VERSIONS, query.filter)) {
      const node = await decodeVersion(store, record.data);
      if (node) yield { ...record, data: { ...record.data, node } };
    }
  }
  const records: VersionRecord[] = canStoreSort
    ? list.rows
    : (await store.getMany(VERSIONS, await pageOfUnsorted(decoded(), parseQuery(query)))).flatMap(
        (it) => it?.data ?? [],
      );
  // Oldest first, so that each delta finds its base in the cache.
  const nodes = new Map<VersionRecord, ContentNode | undefined>();
  for (const record of records.toSorted((a, b) => a.number - b.number))
    nodes.set(record, await decodeVersion(store, record));
  const rows = records.flatMap((record) => nodes.get(record) ?? []);
  return { ...list, rows, size: rows.length };
}

/** A node's newest version whose number is below `number`; by default its newest. Works for deleted nodes too. */
export async function versionBefore(
  { store, key }: Branch,
  id: string,
  number = Number.MAX_SAFE_INTEGER,
): Promise<ContentNode | undefined> {
  const filter = { of: recordId(key, id), number: { $lt: number } };
  const [record] = await store.query(VERSIONS, { filter, sort: { number: -1 }, limit: 1 });
  return record && decodeVersion(store, record.data);
}

/** The JSON Patch that turns the previous version into this one, ignoring `_system`. */
export async function versionDiff(branch: Branch, { _system, ...version }: ContentNode): Promise<Operation[]> {
  const { _system: _, ...before } =
    (await versionBefore(branch, version._doc, changesetNumber(_system.changeset))) ?? {};
  // A changed array is replaced whole, because the library's comparison of arrays takes quadratic time.
  return createPatch(before, version, (from, to, pointer) => {
    if (!Array.isArray(to)) return undefined;
    return isDeepStrictEqual(from, to) ? [] : [{ op: 'replace', path: pointer.toString(), value: to }];
  });
}
