import { DragomanError } from '../../base/errors.ts';
import { type List, listRecords, type Page } from '../../store/list.ts';
import type { Filter } from '../../store/store.ts';
import type { Branch } from '../branch.ts';
import type { Association } from '../node.ts';
import { nodePage, onlyNodes } from '../query/conditions.ts';
import { associationsForReaders } from '../reader-copies.ts';
import { NODES } from '../records.ts';

export type End = 'source' | 'target';
export const ENDS: End[] = ['source', 'target'];

/** Seen from a node. An undirected association matches every direction, and is the only kind to match `MUTUAL`. */
export const DIRECTIONS = ['ANY', 'BOTH', 'OUTGOING', 'INCOMING', 'MUTUAL'];

/** Selects associations by type, including its subtypes, and by one of `DIRECTIONS` (default `ANY`). */
export type AssociationFilter = { type?: string; direction?: string };

/** The stored associations that have one of these `_doc`s at either end. Staged writes are not seen. */
export async function findAssociations(
  branch: Branch,
  ids: string[],
  selection: AssociationFilter,
): Promise<Association[]> {
  const stored = await branch.store.query(NODES, { filter: await filterFor(branch, ids, selection) });
  const records = stored.map(({ data }) => data);
  const visible = (await branch.hidesDrafts()) ? await associationsForReaders(branch, records) : records;
  return visible.map(({ node }) => node as Association);
}

export async function listAssociations(
  branch: Branch,
  id: string,
  selection: AssociationFilter,
  page: Page,
): Promise<List<Association>> {
  const visible = (await branch.hidesDrafts()) && (await findAssociations(branch, [id], selection));
  const filter = visible
    ? onlyNodes(
        branch.key,
        visible.map(({ _doc }) => _doc),
      )
    : await filterFor(branch, [id], selection);
  return listRecords(branch.store, NODES, { ...nodePage(page), filter }, ({ node }) => node as Association);
}

/** The ids of the nodes at the other end of a node's associations. */
export async function findRelatives(branch: Branch, id: string, selection: AssociationFilter): Promise<string[]> {
  const associations = await findAssociations(branch, [id], selection);
  return associations.map(({ source, target }) => (source === id ? target : source));
}

async function filterFor(
  branch: Branch,
  ids: string[],
  { type, direction = 'ANY' }: AssociationFilter,
): Promise<Filter> {
  const wanted = direction.toUpperCase();
  if (!DIRECTIONS.includes(wanted)) {
    throw new DragomanError('invalid', `The direction must be one of ${DIRECTIONS.join(', ')}, not "${direction}"`);
  }
  const dictionary = await branch.dictionary();
  if (type !== undefined && dictionary.get(type)?._type !== 'd:association') notAnAssociationType(type);
  const atEnd = (end: End, opposite: string): Filter => ({
    branch: branch.key,
    [end]: { $in: ids },
    ...((wanted === opposite || wanted === 'MUTUAL') && { 'node.directionality': 'UNDIRECTED' }),
  });
  return {
    $or: [atEnd('source', 'INCOMING'), atEnd('target', 'OUTGOING')],
    ...(type !== undefined && { 'node._type': { $in: dictionary.subtypes(type) } }),
  };
}

export function notAnAssociationType(type: string): never {
  throw new DragomanError('invalid', `"${type}" is not an association type`);
}

/** Indexes, by their ends, the associations that a commit has staged. No query of the store finds them yet. */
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
