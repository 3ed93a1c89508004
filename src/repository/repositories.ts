import { requireProject } from '../base/actor.ts';
import { DragomanError } from '../base/errors.ts';
import { newId } from '../base/ids.ts';
import { checkChangeset, checkReplaces } from '../base/system.ts';
import type { JsonObject } from '../shared/json.ts';
import { checkFilter } from '../store/filter.ts';
import { type List, listRecords, type Page } from '../store/list.ts';
import type { Filter } from '../store/store.ts';
import { transact } from '../store/transaction.ts';
import { LOOSE_BLOBS } from './attachments/uploads.ts';
import type { Engine } from './engine.ts';
import { VERSIONS } from './history/version-record.ts';
import { contentOf } from './node.ts';
import { type BranchOptions, OpenBranch } from './open-branch.ts';
import { PROJECTS } from './projects.ts';
import { READER_MARKS, WITHHOLDING } from './reader-copies.ts';
import { ASSOCIATED, DICTIONARIES, NODES, OWNERS, QNAMES } from './records.ts';
import { DEFAULT_ID, MASTER_BRANCH, putRepository, REPOSITORIES, type Repository } from './repository-record.ts';
import { DELETED_NODES } from './retention/deleted-nodes.ts';
import { RELEASED_FILES } from './retention/files.ts';
import { TRASH, TRASH_ITEMS } from './trash/deletion.ts';

export const REPOSITORY_COLLECTIONS = [
  PROJECTS,
  REPOSITORIES,
  NODES,
  VERSIONS,
  QNAMES,
  ASSOCIATED,
  OWNERS,
  DICTIONARIES,
  LOOSE_BLOBS,
  TRASH,
  TRASH_ITEMS,
  DELETED_NODES,
  RELEASED_FILES,
  WITHHOLDING,
  READER_MARKS,
];

/** Creates, reads and updates repositories, and opens their branches. */
export class Repositories {
  readonly #engine: Engine;
  /** Caches each repository's project id, which never changes. */
  readonly #projectIds = new Map<string, string>();

  constructor(engine: Engine) {
    this.#engine = engine;
  }

  async get(id: string): Promise<Repository> {
    return (await this.#engine.store.get(REPOSITORIES, id))?.data ?? noSuchRepository(id);
  }

  list(filter: Filter, page: Page): Promise<List<Repository>> {
    checkFilter(filter);
    return listRecords(this.#engine.store, REPOSITORIES, { filter, ...page }, (repository) => repository);
  }

  /** Creates a repository in the default project, whose locales, glossary and translation memory it then shares. */
  create(body: JsonObject, by: string): Promise<Repository> {
    const fields = { ...contentOf(body), _doc: newId(), projectId: DEFAULT_ID };
    return transact(this.#engine.store, async (transaction) => putRepository(transaction, fields, by));
  }

  update(id: string, body: JsonObject, by: string, changeset?: string): Promise<Repository> {
    return transact(this.#engine.store, async (transaction) => {
      const current = (await transaction.get(REPOSITORIES, id)) ?? noSuchRepository(id);
      checkReplaces(current, body);
      checkChangeset(current._system, changeset);
      return putRepository(
        transaction,
        { ...contentOf(body), _doc: id, projectId: current.projectId },
        by,
        current._system,
      );
    });
  }

  /** Opens the branch whose key is `{repository}/{branch}`. */
  async branch(options: Omit<BranchOptions, 'projectId'>): Promise<OpenBranch> {
    const [id = '', name] = options.key.split(/\/(.*)/s);
    const projectId = this.#projectIds.get(id) ?? (await this.get(id)).projectId;
    this.#projectIds.set(id, projectId);
    requireProject(options.caller.actor, projectId);
    if (name !== MASTER_BRANCH)
      throw new DragomanError('not-implemented', `Dragoman has one branch, "master", so there is no "${name}"`);
    return new OpenBranch(this.#engine, { ...options, projectId });
  }
}

function noSuchRepository(id: string): never {
  throw new DragomanError('not-found', `There is no repository "${id}"`);
}
