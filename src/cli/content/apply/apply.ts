import { DragomanError } from '../../../base/errors.ts';
import type { Repository } from '../../../repository/repository-record.ts';
import type { Api } from '../../connect.ts';
import { checkTargets } from './check.ts';
import { checkEach, type Item, labelOf } from './item.ts';
import { inDependencyOrder, namesIn } from './order.ts';
import { Receipts } from './receipts.ts';
import { differences, locate, type Target, write } from './target.ts';

type Options = { isDryRun: boolean; print(line: string): void };
type Change = Target & { keys: string[] };

/** Brings the server in line with the items. It deletes nothing, and prints names and keys but never a value. */
export async function apply(api: Api, items: Item[], { isDryRun, print }: Options): Promise<void> {
  const repositoryPath = api.branch.slice(0, api.branch.lastIndexOf('/branches/'));
  const repository = await api.call<Repository>('GET', repositoryPath);
  const receipts = new Receipts(repository);
  const targets = await checkEach(inDependencyOrder(items), (item) => locate(api, item, repository.projectId));
  const dictionary = await checkTargets(api, targets);

  const changes: Change[] = [];
  for (const target of targets) {
    const { stored } = target;
    const keys = stored ? differences(target, stored, dictionary) : [];
    if (!stored || (keys.length > 0 && !(await receipts.has(target, stored)))) changes.push({ ...target, keys });
  }

  if (isDryRun) for (const change of changes) print(describe(change));
  else {
    try {
      for (const change of await withPlaceholders(api, changes)) {
        const written = await write(api, change).catch((error) => stopAt(change, error));
        if (differences(change, written, dictionary).length > 0) await receipts.add(change, written);
        print(describe(change));
      }
    } finally {
      await receipts.save(api, repositoryPath);
    }
  }
  const created = changes.filter(({ stored }) => !stored).length;
  const [create, update] = isDryRun ? ['to create', 'to update'] : ['created', 'updated'];
  print(`${created} ${create}, ${changes.length - created} ${update}, ${targets.length - changes.length} unchanged`);
}

/** New definitions that name each other can only be written once one of them is there, if only as an empty one. */
async function withPlaceholders(api: Api, changes: Change[]): Promise<Change[]> {
  const named = new Set<string>();
  const result: Change[] = [];
  for (const change of changes) {
    const { kind, name, body, stored } = change;
    const isNeededEarly = kind === 'definition' && !stored && named.has(name);
    const placeholder = isNeededEarly && (await write(api, { ...change, body: { _type: body._type, _qname: name } }));
    result.push({ ...change, stored: placeholder || stored });
    if (kind === 'definition') for (const other of namesIn(change)) named.add(other);
  }
  return result;
}

function describe(change: Change): string {
  const { keys } = change;
  return keys.length > 0 ? `update ${labelOf(change)} (${keys.join(', ')})` : `create ${labelOf(change)}`;
}

function stopAt({ place }: Item, error: unknown): never {
  if (!(error instanceof DragomanError)) throw error;
  throw new DragomanError(
    error.code,
    `${place}: ${error.message}\nWhat is listed above was written; the next run goes on from here`,
  );
}
