import type { Path } from '../../shared/json.ts';
import { keyOf } from './reshape.ts';
import { type Container, isLeaf, type Member, memberAt, membersOf, type TreeNode } from './tree.ts';

/** A source and its target in which the items of id lists have their ids as keys. */
type KeyedTrees = { wanted: TreeNode; present?: TreeNode; isReordered: boolean };

/**
 * Keys the items of each list such as `[{id, translation}, …]` by their ids, so that they are matched whatever their
 * positions. A list that is the whole file is a catalog, whose order means nothing; any other follows the source's.
 */
export function keyedById(
  source: TreeNode,
  target: TreeNode | undefined,
  isGenerated: (key: string) => boolean,
): KeyedTrees {
  let isReordered = false;
  const visit = (node: TreeNode, counterpart: TreeNode | undefined, path: Path): [TreeNode, TreeNode | undefined] => {
    if (isLeaf(node)) return [node, counterpart];
    let [wanted, present] = [node, counterpart && !isLeaf(counterpart) ? counterpart : undefined];
    const ids = idsOf(node);
    // Earlier versions of Dragoman translated the ids too. An item with such an id is matched to the source's by
    // position.
    const presentIds = idsOf(present, (at) => (isGenerated(keyOf([...path, at, 'id'])) ? ids?.[at] : undefined), ids);
    if (ids && (presentIds || !present?.members.length)) {
      const byId = path.length === 0 ? 'unordered' : 'ordered';
      wanted = withIds(node, ids, byId);
      present = present && withIds(present, presentIds ?? [], byId);
      isReordered ||= byId === 'ordered' && presentIds !== undefined && presentIds.join('\0') !== ids.join('\0');
    }
    const others = new Map(present?.members.map((member) => [member.key, member]));
    const changed = new Map<Member | undefined, TreeNode | undefined>();
    const members = wanted.members.map((member) => {
      const other = others.get(member.key);
      const [inner, innerOther] = visit(member.node, other?.node, [...path, other?.position ?? member.key]);
      changed.set(other, innerOther);
      return { ...member, node: inner };
    });
    const presentMembers = membersOf(present).map((member) => ({
      ...member,
      node: changed.get(member) ?? member.node,
    }));
    return [{ ...wanted, members }, present ? { ...present, members: presentMembers } : counterpart];
  };
  const [wanted, present] = visit(source, target, []);
  return { wanted, present, isReordered };
}

/** The ids of a list's items, if each has one of its own. `instead` may replace an id that is not among `known`. */
function idsOf(
  list: Container | undefined,
  instead?: (at: number) => string | undefined,
  known?: readonly string[],
): string[] | undefined {
  if (!list?.isList || list.members.length === 0) return undefined;
  const knownIds = new Set(known);
  const ids = list.members.flatMap(({ node }, at) => {
    const id = memberAt(node, 'id')?.node;
    if (!id || !isLeaf(id) || !/^(?:string|number)$/.test(typeof id.value)) return [];
    return knownIds.has(String(id.value)) ? String(id.value) : (instead?.(at) ?? String(id.value));
  });
  return new Set(ids).size === list.members.length ? ids : undefined;
}

function withIds(list: Container, ids: readonly string[], byId: Container['byId']): Container {
  const members = list.members.map((item, position): Member => {
    // An item whose translation has failed is left out, rather than written as a bare id.
    const describes = memberAt(item.node, 'translation')?.key;
    const fields = membersOf(item.node).map(
      (it): Member => (it.key === 'id' ? { ...it, role: 'data', describes } : it),
    );
    return { ...item, key: ids[position] ?? position, position, node: { ...item.node, members: fields } };
  });
  return { ...list, byId, members };
}
