/** Implements `QueryOptions.maxScanned`. It decides from the declared indexes, so every store gives the same answer. */
import { DragomanError } from '../../base/errors.ts';
import type { Page } from '../../store/list.ts';
import { type Condition, parseFilter } from '../../store/query/condition.ts';
import { isScalar } from '../../store/query/values.ts';
import type { Collection, Filter, Store } from '../../store/store.ts';

const INDEXED_OPERATORS = ['$gt', '$gte', '$lt', '$lte', '$exists'];

/**
 * Throws `too-large` if the query needs to go through its matches one by one, and its indexed conditions leave more
 * than `maxScanned` of them. It reads no record. The paths of `filter` and `page` are those of stored records.
 */
export async function checkScanLimit(
  store: Store,
  nodes: Collection<unknown>,
  { filter, page, isCollated }: { filter: Filter; page: Page; isCollated: boolean },
  maxScanned: number,
): Promise<void> {
  const conditions = conjunctsIn(filter).map((part) => ({ part, paths: unindexedPaths(parseFilter(part), nodes) }));
  const sorted = Object.keys(page.limit > 0 ? (page.sort ?? {}) : {});
  const name = (path: string): string => `"${path.replace(/^node\./, '')}"`;
  const [cause] = [
    ...conditions.flatMap(({ paths }) => paths.map((path) => `No index serves the condition on ${name(path)}`)),
    ...(isCollated && sorted.length > 0 ? ['No index serves a sort by text'] : []),
    ...sorted.flatMap((path) => (nodes.lookups?.includes(path) ? [] : `No index serves the sort by ${name(path)}`)),
    ...(page.skip > maxScanned ? ['Skipped rows are passed one by one'] : []),
  ];
  if (!cause) return;
  const left = await store.count(nodes, { $and: conditions.flatMap(({ part, paths }) => (paths[0] ? [] : [part])) });
  if (left <= maxScanned) return;
  const remedy = 'Narrow the list by type, by a search or by an indexed property';
  throw new DragomanError('too-large', `Past the limit of ${maxScanned} nodes to scan. ${cause}. ${remedy}`);
}

/** The filters that must all hold. */
function conjunctsIn(filter: Filter): Filter[] {
  return Object.entries(filter).flatMap(([key, value]) =>
    key === '$and' ? (value as Filter[]).flatMap(conjunctsIn) : [{ [key]: value }],
  );
}

function unindexedPaths(condition: Condition, nodes: Collection<unknown>): string[] {
  if ('parts' in condition) return condition.parts.flatMap((part) => unindexedPaths(part, nodes));
  const { path, op, operand } = condition;
  const { indexes = [], lookups = [], words = [] } = nodes;
  const isServed = op === '$in' ? operand.every(isScalar) : INDEXED_OPERATORS.includes(op);
  return words.includes(path) || (isServed && ['_id', ...indexes.flat(), ...lookups].includes(path)) ? [] : [path];
}
