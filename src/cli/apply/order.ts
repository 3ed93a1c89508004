import type { JsonValue } from '../../shared/json.ts';
import { type ApplyItem, ITEM_KINDS } from './item.ts';

/** Sorts items by kind, and topologically within a kind, so that each comes after those that it refers to. */
export function inDependencyOrder(items: ApplyItem[]): ApplyItem[] {
  return ITEM_KINDS.flatMap((kind) => {
    const ofKind = items.filter((item) => item.kind === kind);
    const peers = new Map(ofKind.map((item) => [item.name, item]));
    const [entered, placed] = [new Set<ApplyItem>(), new Set<ApplyItem>()];
    // Depth-first with an explicit stack, because a long chain of references would overflow the call stack.
    const stack = ofKind.toReversed();
    for (let item = stack.pop(); item; item = stack.pop()) {
      if (entered.has(item)) placed.add(item);
      else {
        entered.add(item);
        const needed = [...referencedNames(item)].flatMap((name) => peers.get(name) ?? []);
        stack.push(item, ...needed.filter((other) => !entered.has(other)));
      }
    }
    return [...placed];
  });
}

/**
 * Every string in an item that could refer to another item: all keys and string values, with `qname://custom/page#…`
 * read as `custom:page`. Most of them match no item.
 */
export function referencedNames({ kind, body }: ApplyItem): Set<string> {
  const names = new Set<string>();
  const visit = (value: JsonValue | undefined): void => {
    if (typeof value === 'string') names.add(value.replace(/^qname:\/\/([^/]+)\/([^#]+).*/, '$1:$2'));
    if (typeof value !== 'object' || value === null) return;
    for (const entry of Object.entries(value)) entry.forEach(visit);
  };
  visit(kind === 'descriptor' ? { ...body, type: null, title: null } : body);
  return names;
}
