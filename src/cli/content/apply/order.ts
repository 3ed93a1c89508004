import type { JsonValue } from '../../../base/json.ts';
import { type Item, KINDS } from './item.ts';

/** Puts each item after the kinds before its own, and after the items of its own kind that it names. */
export function inDependencyOrder(items: Item[]): Item[] {
  return KINDS.flatMap((kind) => {
    const peers = new Map(items.filter((item) => item.kind === kind).map((item) => [item.name, item]));
    const [entered, placed] = [new Set<Item>(), new Set<Item>()];
    // A stack of its own, for a chain of nodes that each name the next can be longer than the call stack.
    const stack = [...peers.values()].reverse();
    for (let item = stack.pop(); item; item = stack.pop()) {
      if (entered.has(item)) placed.add(item);
      else {
        entered.add(item);
        const needed = [...namesIn(item)].flatMap((name) => peers.get(name) ?? []);
        stack.push(item, ...needed.filter((other) => !entered.has(other)));
      }
    }
    return [...placed];
  });
}

/** What may be the name of another item: every key and string, and the definition that a `qname://` leads into. */
export function namesIn({ kind, body }: Item): Set<string> {
  const names = new Set<string>();
  const visit = (value: JsonValue | undefined): void => {
    if (typeof value === 'string') names.add(value.replace(/^qname:\/\/([^/]+)\/([^#]+).*/, '$1:$2'));
    if (typeof value !== 'object' || value === null) return;
    for (const entry of Object.entries(value)) entry.forEach(visit);
  };
  visit(kind === 'descriptor' ? { ...body, type: null, title: null } : body);
  return names;
}
