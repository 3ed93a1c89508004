import { isDeepStrictEqual } from 'node:util';
import { createPatch, type Operation } from 'rfc6902';
import { changesetNumber } from '../base/system.ts';
import type { Branch } from './branch.ts';
import type { ContentNode } from './node.ts';
import { recordId, VERSIONS } from './records.ts';

/** A node's newest version whose number is below `number`; by default its newest. Works for deleted nodes too. */
export async function versionBefore(
  { store, key }: Branch,
  id: string,
  number = Number.MAX_SAFE_INTEGER,
): Promise<ContentNode | undefined> {
  const filter = { of: recordId(key, id), number: { $lt: number } };
  return (await store.query(VERSIONS, { filter, sort: { number: -1 }, limit: 1 }))[0]?.data.node;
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
