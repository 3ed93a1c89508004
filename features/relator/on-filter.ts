import { defineInterceptor, type Filter, isObject, type JsonValue } from 'dragoman-cms/feature';
import { masterIdOf } from 'dragoman-cms/features/translation';
import { relatorNames } from './references.ts';

/** Maps an id in a filter to the ids that should match instead. */
type Widen = (id: string) => string[];

/**
 * A reference is stored with the id of a master, but a localized row shows the id of its translation. So that clients
 * can filter by the id that they were shown, a translation's id in a filter also matches its master's.
 */
export const matchTranslations = defineInterceptor({
  on: ['query'],
  when: ({ query }) => /[."]id"/.test(JSON.stringify(query)),
  async run(context, next) {
    const { branch, query } = context;
    const names = relatorNames(await branch.dictionary());
    const ids = new Set<string>();
    // A first pass only collects the ids that the filter names.
    widenFilter(query, names, (id) => {
      ids.add(id);
      return [id];
    });
    const found = ids.size > 0 ? [...(await branch.findMany([...ids]))] : [];
    const masters = new Map(found.flatMap(([id, node]) => [masterIdOf(node) ?? []].flat().map((it) => [id, it])));
    if (masters.size > 0) context.query = widenFilter(query, names, (id) => [id, masters.get(id) ?? id]);
    return next();
  },
});

/**
 * Applies `widen` to each id in a condition on a reference's `id`. Inside an `$elemMatch`, `outer` is the array's path.
 */
function widenFilter(filter: Filter, names: Set<string>, widen: Widen, outer: string[] = []): Filter {
  const entries = Object.entries(filter).map(([key, condition]) => {
    const inner = (it: JsonValue, path: string[]): JsonValue =>
      isObject(it) ? widenFilter(it, names, widen, path) : it;
    if (Array.isArray(condition) && key.startsWith('$')) return [key, condition.map((it) => inner(it, outer))];
    const path = [...outer, ...key.split('.').filter((step) => !/^\d+$|^\$/.test(step))];
    const isId = path.at(-1) === 'id' && names.has(path.at(-2) ?? '');
    return [key, isId ? widenCondition(condition ?? null, widen) : inner(condition ?? null, path)];
  });
  return Object.fromEntries(entries);
}

function widenCondition(condition: JsonValue, widen: Widen): JsonValue {
  const all = (values: JsonValue[]): JsonValue[] =>
    values.flatMap((it): JsonValue[] => (typeof it === 'string' ? widen(it) : [it]));
  if (typeof condition === 'string') return { $in: widen(condition) };
  if (!isObject(condition)) return condition;
  const entries = Object.entries(condition).map(([operator, value = null]) => {
    if (operator === '$not') return [operator, widenCondition(value, widen)];
    if (operator === '$eq' && !condition.$in) return ['$in', all([value])];
    if (operator === '$ne' && !condition.$nin) return ['$nin', all([value])];
    if (!Array.isArray(value)) return [operator, value];
    return [operator, operator === '$all' ? value.flatMap((it) => all([it]).slice(-1)) : all(value)];
  });
  return Object.fromEntries(entries);
}
