import { LRUCache } from 'lru-cache';
import { idOf } from '../../base/ids.ts';
import { yieldToRequests } from '../../base/scheduler.ts';
import { isObject, type JsonValue, own } from '../../shared/json.ts';
import { scan } from '../../store/list.ts';
import type { Filter, Sort, Store } from '../../store/store.ts';
import type { Branch } from '../branch.ts';
import { NODES } from '../records.ts';

/** Only the start of a text decides its place, which bounds the memory that a sort by a long field takes. */
const MAX_KEY_LENGTH = 200;
/** Values of different kinds sort as in MongoDB: missing ones, numbers, text, and booleans. */
const KIND_ORDER = ['undefined', 'number', 'string', 'boolean'];

type SortKey = string | number | boolean | undefined;

const MAX_CACHED_IDS = 500_000;
const ordersByStore = new WeakMap<Store, LRUCache<string, string[], () => Promise<string[]>>>();

/**
 * Like `collate`. An order that readers get is worked out once, and then serves every page and every caller until what
 * readers get changes.
 */
export async function collatedIds(
  store: Store,
  branch: Branch,
  filter: Filter,
  sort: Sort,
  locale: string,
): Promise<string[]> {
  const work = (): Promise<string[]> => collate(store, filter, sort, locale);
  if (branch.seesDrafts) return work();
  const orders =
    ordersByStore.get(store) ??
    new LRUCache({
      maxSize: MAX_CACHED_IDS,
      sizeCalculation: (ids) => ids.length + 100,
      fetchMethod: (_key, _stale, { context }) => context(),
      ignoreFetchAbort: true,
    });
  ordersByStore.set(store, orders);
  return orders.forceFetch(idOf(filter, sort, locale, await branch.readerRevision('all')), { context: work });
}

/**
 * The ids of the matching records, with text in the order of a locale: Swedish has `ä` after `z`, and German beside
 * `a`. The stores know only the order of code points, so this reads every match. Ties stay in order of id.
 */
async function collate(store: Store, filter: Filter, sort: Sort, locale: string): Promise<string[]> {
  const fields = Object.entries(sort).map(([path, direction]) => ({ steps: path.split('.'), direction }));
  const matches: { id: string; keys: SortKey[] }[] = [];
  for await (const { id, data } of scan(store, NODES, filter)) {
    if (matches.push({ id, keys: fields.map(({ steps }) => keyAt(data.node, steps)) }) % 200 === 0)
      await yieldToRequests();
  }
  const collator = new Intl.Collator([locale, 'en']);
  const compare = (a: SortKey, b: SortKey): number => {
    if (typeof a !== typeof b) return KIND_ORDER.indexOf(typeof a) - KIND_ORDER.indexOf(typeof b);
    return typeof a === 'string' ? collator.compare(a, String(b)) : Number(a ?? 0) - Number(b ?? 0);
  };
  matches.sort((a, b) =>
    fields.reduce((order, { direction }, at) => order || direction * compare(a.keys[at], b.keys[at]), 0),
  );
  return matches.map(({ id }) => id);
}

/** The value at a path. An array that the path does not index stands for its first item. */
function keyAt(value: JsonValue | undefined, steps: string[]): SortKey {
  const [step, ...rest] = steps;
  if (Array.isArray(value)) return /^\d+$/.test(step ?? '') ? keyAt(value[Number(step)], rest) : keyAt(value[0], steps);
  if (isObject(value)) return step === undefined ? undefined : keyAt(own(value, step), rest);
  if (step !== undefined || value === null) return undefined;
  // A slice would keep the whole text in memory, so a long one is copied.
  const isLong = typeof value === 'string' && value.length > MAX_KEY_LENGTH;
  return isLong ? Buffer.from(value.slice(0, MAX_KEY_LENGTH)).toString() : value;
}
