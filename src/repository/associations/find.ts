import { DragomanError } from '../../base/errors.ts';
import { type List, listRecords, type Page } from '../../store/list.ts';
import type { Filter } from '../../store/store.ts';
import type { Branch } from '../branch.ts';
import type { Association } from '../node.ts';
import { nodePage } from '../query/conditions.ts';
import { NODES } from '../records.ts';

export type End = 'source' | 'target';
export const ENDS: End[] = ['source', 'target'];

/** An undirected association is both outgoing and incoming, and the only kind that is mutual. */
export const DIRECTIONS = ['ANY', 'BOTH', 'OUTGOING', 'INCOMING', 'MUTUAL'];

/** `type` includes the types that inherit from it. */
export type Following = { type?: string; direction?: string };

/** The stored associations of these nodes. */
export async function findAssociations(branch: Branch, ids: string[], following: Following): Promise<Association[]> {
  const records = await branch.store.query(NODES, { filter: await filterFor(branch, ids, following) });
  return records.map(({ data }) => data.node as Association);
}

export async function listAssociations(
  branch: Branch,
  id: string,
  following: Following,
  page: Page,
): Promise<List<Association>> {
  const filter = await filterFor(branch, [id], following);
  return listRecords(branch.store, NODES, { ...nodePage(page), filter }, ({ node }) => node as Association);
}

/** The ids of the nodes at the other end of a node's associations. */
export async function findRelatives(branch: Branch, id: string, following: Following): Promise<string[]> {
  const associations = await findAssociations(branch, [id], following);
  return associations.map(({ source, target }) => (source === id ? target : source));
}

async function filterFor(branch: Branch, ids: string[], { type, direction = 'ANY' }: Following): Promise<Filter> {
  const way = direction.toUpperCase();
  if (!DIRECTIONS.includes(way)) {
    throw new DragomanError('invalid', `The direction must be one of ${DIRECTIONS.join(', ')}, not "${direction}"`);
  }
  const dictionary = await branch.dictionary();
  if (type !== undefined && dictionary.get(type)?._type !== 'd:association') notAnAssociationType(type);
  const from = (end: End, against: string): Filter => ({
    branch: branch.key,
    [end]: { $in: ids },
    ...((way === against || way === 'MUTUAL') && { 'node.directionality': 'UNDIRECTED' }),
  });
  return {
    $or: [from('source', 'INCOMING'), from('target', 'OUTGOING')],
    ...(type !== undefined && { 'node._type': { $in: dictionary.subtypes(type) } }),
  };
}

export function notAnAssociationType(type: string): never {
  throw new DragomanError('invalid', `"${type}" is not an association type`);
}

/** The ids of the associations that a commit has made, which no query of the store finds yet. */
export class NewAssociations {
  readonly #byEnd = new Map<string, string[]>();

  add(association: Pick<Association, '_doc' | End>): void {
    for (const end of ENDS) {
      const ids = this.at(end, association[end]);
      ids.push(association._doc);
      this.#byEnd.set(`${end}:${association[end]}`, ids);
    }
  }

  at(end: End, node: string): string[] {
    return this.#byEnd.get(`${end}:${node}`) ?? [];
  }
}
