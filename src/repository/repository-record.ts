import { newId } from '../base/ids.ts';
import type { JsonObject } from '../base/json.ts';
import { type SystemFields, stamp } from '../base/system.ts';
import type { Collection } from '../store/store.ts';
import type { Transaction } from '../store/transaction.ts';
import { DICTIONARIES } from './records.ts';

/** The id of the project and of the repository that the first start makes. */
export const DEFAULT_ID = 'default';
export const MASTER_BRANCH = 'master';

export type Repository = JsonObject & { _doc: string; _system: SystemFields; projectId: string };

export const REPOSITORIES: Collection<Repository> = { name: 'repositories' };

export function putRepository(
  transaction: Transaction,
  fields: JsonObject & Pick<Repository, '_doc' | 'projectId'>,
  by: string,
  previous?: SystemFields,
): Repository {
  const repository = { ...fields, _system: stamp(previous, by) };
  transaction.put(REPOSITORIES, fields._doc, repository);
  // On MongoDB, commits that all check that one record is absent take turns.
  if (!previous) transaction.put(DICTIONARIES, `${fields._doc}/${MASTER_BRANCH}`, { version: newId() });
  return repository;
}
