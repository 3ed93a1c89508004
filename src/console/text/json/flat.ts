/** For dialects that are a flat list of blocks, in which each block states the list or quote that it is in. */
import { listAt } from '../../../shared/dialects/dialect.ts';
import type { JsonObject, JsonValue } from '../../../shared/json.ts';
import { objectAt } from '../../lib/json.ts';
import type { Element } from './vocabulary.ts';

/** The `type` of the lists, items and quotes that only the tree has. */
const GROUP = '@group';
const MAX_LEVEL = 20;

/** A block with where it stands. `level` is 1 in a list that is in no other. */
export type PlacedBlock = { block: JsonObject; list?: 'ul' | 'ol'; level?: number; isQuote?: boolean };

export function readGroup({ type, tag }: JsonObject): Element | undefined {
  return type === GROUP ? { tag: String(tag) } : undefined;
}

export function writeGroup(tag: string): JsonObject | undefined {
  return /^([uo]l|li|blockquote)$/.test(tag) ? { type: GROUP, tag } : undefined;
}

/** Puts blocks in lists and quotes, which have their children under `childrenKey`. */
export function nest(blocks: PlacedBlock[], childrenKey: string): JsonObject[] {
  const group = (tag: string, ...children: JsonObject[]): JsonObject => ({ type: GROUP, tag, [childrenKey]: children });
  const childrenOf = (node: JsonValue | undefined): JsonObject[] => listAt(node, childrenKey) as JsonObject[];
  const top: JsonObject[] = [];
  for (const { block, list, level = 1, isQuote } of blocks) {
    const wrapped = isQuote ? group('blockquote', block) : block;
    let siblings = top;
    for (let depth = 1; list && depth < Math.min(level, MAX_LEVEL); depth++) {
      // A level that was skipped gets an item with no text of its own.
      if (!/^[uo]l$/.test(String(siblings.at(-1)?.tag))) siblings.push(group(list, group('li')));
      siblings = childrenOf(childrenOf(siblings.at(-1)).at(-1));
    }
    if (!list) top.push(wrapped);
    else if (siblings.at(-1)?.tag === list) childrenOf(siblings.at(-1)).push(group('li', wrapped));
    else siblings.push(group(list, group('li', wrapped)));
  }
  return top;
}

/** The reverse of `nest`. */
export function flatten(
  nodes: JsonValue[],
  childrenKey: string,
  place: Omit<PlacedBlock, 'block'> = {},
): PlacedBlock[] {
  return nodes.flatMap((node) => {
    const tag = readGroup(objectAt(node))?.tag;
    if (!tag) return { ...place, block: objectAt(node) };
    const inner =
      tag === 'ul' || tag === 'ol'
        ? ({ ...place, list: tag, level: (place.level ?? 0) + 1 } as const)
        : { ...place, isQuote: place.isQuote || tag === 'blockquote' };
    return flatten(listAt(node, childrenKey), childrenKey, inner);
  });
}

/** Gives a free value of `key` to each new item, and to the second half of one that was split. */
export function withKeys(items: JsonObject[], key: string, prefix: string): JsonObject[] {
  const taken = new Set(items.map((item) => item[key]));
  const seen = new Set<JsonValue | undefined>([undefined]);
  let count = 0;
  return items.map((item) => {
    const isOwn = !seen.has(item[key]);
    seen.add(item[key]);
    if (isOwn) return item;
    while (taken.has(prefix + ++count));
    return { ...item, [key]: prefix + count };
  });
}
