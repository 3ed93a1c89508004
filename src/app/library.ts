import { SYSTEM } from '../base/actor.ts';
import type { JsonObject } from '../base/json.ts';
import { checkLimit, type Limits } from '../base/limits.ts';
import type { Parts } from '../http/parts.ts';
import type { Changes } from '../repository/branch.ts';
import type { ContentNode } from '../repository/node.ts';
import type { OpenBranch } from '../repository/open-branch.ts';
import { patched } from '../repository/patch.ts';
import { DEFAULT_ID, MASTER_BRANCH } from '../repository/repository-record.ts';
import type { List, Page } from '../store/list.ts';

type CallOptions = { /** Default `default`. */ repository?: string };
type ReadOptions = CallOptions & { locale?: string };
type WriteOptions = CallOptions & { /** As `?wait=true`. */ wait?: boolean };

/** The node routes as functions, with an admin's rights. `id` is a `_doc` or a QName. */
export interface Nodes {
  create(node: JsonObject, options?: WriteOptions): Promise<ContentNode>;
  read(id: string, options?: ReadOptions): Promise<ContentNode>;
  query(query: JsonObject, options?: ReadOptions & Partial<Page>): Promise<List<ContentNode>>;
  update(id: string, node: JsonObject, options?: WriteOptions): Promise<ContentNode>;
  patch(id: string, patch: JsonObject[], options?: WriteOptions): Promise<ContentNode>;
  touch(id: string, options?: WriteOptions & { fresh?: boolean }): Promise<ContentNode>;
  delete(id: string, options?: WriteOptions): Promise<void>;
}

export function libraryNodes({ repositories, jobs }: Parts, limits: Limits): Nodes {
  const open = ({
    repository = DEFAULT_ID,
    locale,
    fresh,
  }: ReadOptions & { fresh?: boolean } = {}): Promise<OpenBranch> => {
    const caller = { actor: SYSTEM, params: { locale, fresh: fresh?.toString() } };
    return repositories.branch({ key: `${repository}/${MASTER_BRANCH}`, caller });
  };
  // Results are copied, because the store shares what it has cached.
  const write = async <T>(options: WriteOptions | undefined, work: (changes: Changes) => Promise<T>): Promise<T> => {
    const branch = await open(options);
    const result = await branch.write(work);
    if (options?.wait) await jobs.settled(branch.enqueued);
    return structuredClone(result);
  };
  return {
    create: (node, options) => write(options, (changes) => changes.create(node)),
    update: (id, node, options) => write(options, (changes) => changes.update(id, node)),
    patch: (id, patch, options) =>
      write(options, async (changes) => changes.update(id, patched(await changes.get(id), patch, limits))),
    touch: (id, options) => write(options, (changes) => changes.touch(id)),
    delete: (id, options) => write(options, (changes) => changes.delete(id)),
    read: async (id, options) => structuredClone(await (await open(options)).read(id)),
    async query(query, { skip = 0, limit = limits.pageRows, sort, ...options } = {}) {
      checkLimit(limits, 'pageRows', limit);
      return structuredClone(await (await open(options)).query(query, { skip, limit, ...(sort && { sort }) }));
    },
  };
}
