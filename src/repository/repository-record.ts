/** The stored form of a repository, which both `Projects` and `Repositories` write. */
import { newId } from '../base/ids.ts';
import { nextSystemFields, type SystemFields } from '../base/system.ts';
import type { JsonObject } from '../shared/json.ts';
import type { Collection } from '../store/store.ts';
import type { Transaction } from '../store/transaction.ts';
import { DICTIONARIES } from './records.ts';

/** The id of both the project and the repository that are created at the first start. */
export const DEFAULT_ID = 'default';
export const MASTER_BRANCH = 'master';

export type Repository = JsonObject & { _doc: string; _system: SystemFields; projectId: string };

export const REPOSITORIES: Collection<Repository> = { name: 'repositories' };

/** Stages a repository's record. `previous` is its current `_system`, and is absent for a new repository. */
export function putRepository(
  transaction: Transaction,
  fields: JsonObject & Pick<Repository, '_doc' | 'projectId'>,
  by: string,
  previous?: SystemFields,
): Repository {
  const repository = { ...fields, _system: nextSystemFields(previous, by) };
  transaction.put(REPOSITORIES, fields._doc, repository);
  // Every save reads this record. It is created at once because, on MongoDB, commits that depend on the same record
  // being absent cannot run concurrently.
  if (!previous) transaction.put(DICTIONARIES, `${fields._doc}/${MASTER_BRANCH}`, { version: newId() });
  return repository;
}
