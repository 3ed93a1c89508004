/** Implements the methods of `Dragoman` that let a host program use content without HTTP. */

import { SYSTEM } from '../base/actor.ts';
import { checkLimit, type Limits } from '../base/limits.ts';
import type { Parts } from '../http/parts.ts';
import type { Changes } from '../repository/branch.ts';
import type { OpenBranch } from '../repository/open-branch.ts';
import { applyJsonPatch } from '../repository/patch.ts';
import { DEFAULT_ID, MASTER_BRANCH } from '../repository/repository-record.ts';
import type { Dragoman, Nodes, ReadOptions, WriteOptions } from './dragoman.ts';

/** Results are copied throughout, because the store shares the objects that it has cached. */
export function libraryApi(parts: Parts, limits: Limits): Pick<Dragoman, 'nodes' | 'projects' | 'descriptors'> {
  const { projects, services } = parts;
  return {
    nodes: libraryNodes(parts, limits),
    projects: {
      read: async (id) => structuredClone(await projects.get(id)),
      update: async (id, project) => structuredClone(await projects.update(id, project, SYSTEM.name)),
    },
    descriptors: {
      create: async (descriptor) => structuredClone(await services.descriptors.create(descriptor)),
      read: async (id) => structuredClone(await services.descriptors.read(id)),
      update: async (id, descriptor) => structuredClone(await services.descriptors.update(id, descriptor)),
      delete: (id) => services.descriptors.delete(id),
    },
  };
}

function libraryNodes({ repositories, jobs }: Parts, limits: Limits): Nodes {
  const open = ({
    repository = DEFAULT_ID,
    locale,
    fresh,
  }: ReadOptions & { fresh?: boolean } = {}): Promise<OpenBranch> => {
    const caller = { actor: SYSTEM, params: { locale, fresh: fresh?.toString() } };
    return repositories.branch({ key: `${repository}/${MASTER_BRANCH}`, caller });
  };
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
      write(options, async (changes) => changes.update(id, applyJsonPatch(await changes.get(id), patch, limits))),
    touch: (id, options) => write(options, (changes) => changes.touch(id)),
    delete: (id, options) => write(options, (changes) => changes.delete(id)),
    read: async (id, options) => structuredClone(await (await open(options)).read(id)),
    async query(query, { skip = 0, limit = limits.pageRows, sort, ...options } = {}) {
      checkLimit(limits, 'pageRows', limit);
      return structuredClone(await (await open(options)).query(query, { skip, limit, ...(sort && { sort }) }));
    },
  };
}
