/** Builds nested lists from items that only state their level, as Word and Google Docs give them. */
import { Node } from 'prosemirror-model';
import { startTag } from '../html/tags.ts';
import { filled, schema } from '../visual/schema.ts';

/** `list` identifies the list that the item is in, and `number` is its number there, if that is known. */
export type ListItem = { level: number; tag: string; list: unknown; number?: number; blocks: Node[] };

export function nestLists(parts: (Node | ListItem)[]): Node[] {
  const blocks: Node[] = [];
  let at = 0;
  const itemAt = (): ListItem | undefined => {
    const part = parts[at];
    return part instanceof Node ? undefined : part;
  };
  /** Takes the list that starts with `first`, up to an item of level `outer` or less. */
  function takeList(first: ListItem, outer: number): Node {
    const items: Node[] = [];
    for (let item = itemAt(); item && item.level > outer; item = itemAt()) {
      if (item.tag !== first.tag || (outer === 0 && item.list !== first.list)) break;
      at++;
      const content = [...filled(item.blocks)];
      for (let inner = itemAt(); inner && inner.level > item.level; inner = itemAt())
        content.push(takeList(inner, item.level));
      items.push(schema.node('item', null, content));
    }
    const { tag, number = 1 } = first;
    const open = tag === 'ol' && number > 1 ? startTag(tag, { start: String(number) }) : null;
    return schema.node('list', { tag, open }, items);
  }
  while (at < parts.length) {
    const item = itemAt();
    blocks.push(item ? takeList(item, 0) : (parts[at++] as Node));
  }
  return blocks;
}

/** The kind of list, and the number, that Word's text for a bullet shows: `·`, `o`, `3.`, `iv)`, `1.2`. */
export function readMarker(marker: string): Pick<ListItem, 'tag' | 'number'> {
  const digits = /(\d+)\D*$/.exec(marker)?.[1];
  if (digits) return { tag: 'ol', number: Number(digits) };
  return { tag: /\p{L}[.)、]/u.test(marker) ? 'ol' : 'ul' };
}
