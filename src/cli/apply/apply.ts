import { DragomanError } from '../../base/errors.ts';
import { misspellingsIn } from '../../repository/definitions/misspellings.ts';
import type { Repository } from '../../repository/repository-record.ts';
import type { ApiClient } from '../connect.ts';
import { type ApplyItem, labelOf, mapOrReportAll } from './item.ts';
import { changedKeys, type LocatedItem, locateItem, writeItem } from './located-item.ts';
import { inDependencyOrder, referencedNames } from './order.ts';
import { Receipts } from './receipts.ts';
import { validateItems } from './validate.ts';

type ApplyOptions = { isDryRun: boolean; print(line: string): void };
/** An item that must be written. `keys` are those that differ from the stored version; a new item has none. */
type PlannedChange = LocatedItem & { keys: string[] };

/**
 * Creates or updates every item that differs from what the server has, after validating them all. It deletes nothing,
 * and prints names and keys but never values, which may be secrets.
 */
export async function apply(api: ApiClient, items: ApplyItem[], { isDryRun, print }: ApplyOptions): Promise<void> {
  const repositoryPath = api.branch.slice(0, api.branch.lastIndexOf('/branches/'));
  const repository = await api.call<Repository>('GET', repositoryPath);
  const receipts = new Receipts(repository);
  const located = await mapOrReportAll(inDependencyOrder(items), (item) => locateItem(api, item, repository.projectId));
  const dictionary = await validateItems(api, located);
  for (const { origin, body } of located.filter(({ kind }) => kind === 'definition'))
    for (const warning of misspellingsIn(body)) print(`warning: ${origin}: ${warning}`);

  const changes: PlannedChange[] = [];
  for (const item of located) {
    const { stored } = item;
    const keys = stored ? changedKeys(item, stored, dictionary) : [];
    if (!stored || (keys.length > 0 && !(await receipts.has(item, stored)))) changes.push({ ...item, keys });
  }

  if (isDryRun) for (const change of changes) print(describe(change));
  else {
    try {
      for (const change of await withPlaceholders(api, changes)) {
        const written = await writeItem(api, change).catch((error) => failAt(change, error));
        if (changedKeys(change, written, dictionary).length > 0) await receipts.add(change, written);
        print(describe(change));
      }
    } finally {
      await receipts.save(api, repositoryPath);
    }
  }
  const created = changes.filter(({ stored }) => !stored).length;
  const [create, update] = isDryRun ? ['to create', 'to update'] : ['created', 'updated'];
  print(`${created} ${create}, ${changes.length - created} ${update}, ${located.length - changes.length} unchanged`);
}

/**
 * Breaks cycles among new definitions. If A refers to B and B to A, neither can be created first, so the later one is
 * created empty here and its change becomes an update.
 */
async function withPlaceholders(api: ApiClient, changes: PlannedChange[]): Promise<PlannedChange[]> {
  const named = new Set<string>();
  const result: PlannedChange[] = [];
  for (const change of changes) {
    const { kind, name, body, stored } = change;
    const isNeededEarly = kind === 'definition' && !stored && named.has(name);
    const placeholder =
      isNeededEarly && (await writeItem(api, { ...change, body: { _type: body._type, _qname: name } }));
    result.push({ ...change, stored: placeholder || stored });
    if (kind === 'definition') for (const other of referencedNames(change)) named.add(other);
  }
  return result;
}

function describe(change: PlannedChange): string {
  const { keys } = change;
  return keys.length > 0 ? `update ${labelOf(change)} (${keys.join(', ')})` : `create ${labelOf(change)}`;
}

function failAt({ origin }: ApplyItem, error: unknown): never {
  if (!(error instanceof DragomanError)) throw error;
  throw new DragomanError(
    error.code,
    `${origin}: ${error.message}\nWhat is listed above was written; the next run goes on from here`,
  );
}
