/** Extra keys are those that only a target has, such as a setting for one language. They are never removed. */
import type { Path } from '../../shared/json.ts';
import { keyOf } from './reshape.ts';
import { type Container, isContent, isLeaf, type Member, membersOf, type TreeNode } from './tree.ts';

/** The part of a tree that leads to the leaves that `isKept` accepts. Undefined if there are none. */
export function pruned(node: TreeNode, isKept: (key: string) => boolean, path: Path = []): TreeNode | undefined {
  if (isLeaf(node)) return isKept(keyOf(path)) ? node : undefined;
  const kept = node.members.map((it) => (isContent(it) ? pruned(it.node, isKept, [...path, it.key]) : undefined));
  if (!kept.some(Boolean)) return undefined;
  const members = node.members.flatMap((member, at): Member | [] => {
    // An item needs its id, and a message its description.
    const inner = kept[at] ?? (member.role && path.length > 0 ? member.node : undefined);
    return inner ? { ...member, node: inner } : [];
  });
  return { ...node, members };
}

/** The keys of the opaque leaves, such as YAML aliases, that `node` has and `model` has nothing in place of. */
export function* extraAliases(node: TreeNode, model: TreeNode | undefined, path: Path = []): Generator<string> {
  if (isLeaf(node) && node.value === undefined && !model) yield keyOf(path);
  if (isLeaf(node) || node.isList || (model && !isSameKind(node, model))) return;
  const wanted = new Map(membersOf(model).map((member) => [member.key, member.node]));
  for (const { key, node: inner } of node.members.filter(isContent))
    yield* extraAliases(inner, wanted.get(key), [...path, key]);
}

/** The paths at which `extra` has a text and `model` a group, or the reverse, so that a file cannot hold both. */
export function* clashes(model: TreeNode, extra: TreeNode, path: Path = []): Generator<Path> {
  if (!isSameKind(model, extra)) return yield path;
  const wanted = new Map(membersOf(model).map(({ key, node }) => [key, node]));
  for (const { key, node } of membersOf(extra).filter(isContent)) {
    const counterpart = wanted.get(key);
    if (counterpart && !(isLeaf(counterpart) && isLeaf(node))) yield* clashes(counterpart, node, [...path, key]);
  }
}

/** Adds the members of `extra` to `wanted`. Where the two clash, `extra` wins. `present` is the whole target. */
export function withExtraKeys(wanted: TreeNode, extra: TreeNode, present: TreeNode | undefined): TreeNode {
  if (isLeaf(wanted) && isLeaf(extra)) return wanted;
  if (isLeaf(wanted) || isLeaf(extra) || !isSameKind(wanted, extra)) return extra;
  const members = [...wanted.members];
  const places = new Map(members.map(({ key }, at) => [key, at]));
  const counterparts = new Map(membersOf(present).map(({ key, node }) => [key, node]));
  const added: Member[] = [];
  for (const member of extra.members.filter(isContent)) {
    const at = places.get(member.key) ?? -1;
    const own = members[at];
    if (own && isContent(own))
      members[at] = { ...own, node: withExtraKeys(own.node, member.node, counterparts.get(member.key)) };
    else added.push(inStyleOf(wanted, member, extra));
  }
  if (wanted.byId !== 'ordered') return { ...wanted, members: [...members, ...added] };
  // An extra item keeps its place after the item that it follows.
  const order = [...counterparts.keys()];
  for (const member of added) {
    const before = order.slice(0, order.indexOf(member.key)).findLast((key) => members.some((it) => it.key === key));
    members.splice(members.findIndex(({ key }) => key === before) + 1, 0, member);
  }
  return { ...wanted, members };
}

/** Rewrites a scalar of a YAML block for a container in brackets, or the reverse. */
function inStyleOf({ isFlow, isList, members }: Container, member: Member, from: Container): Member {
  const [last, { key, node }] = [members.at(-1), member];
  if (isFlow === from.isFlow || !last || !isLeaf(node) || node.value === undefined) return member;
  const label = isList ? last.label : `${JSON.stringify(key)}: `;
  const lead = last.lead.slice(Math.max(0, last.lead.lastIndexOf('\n')));
  return { key, lead, label, node: { ...node, raw: JSON.stringify(node.value) }, beforeComma: '', trail: '' };
}

function isSameKind(a: TreeNode, b: TreeNode): boolean {
  return !isLeaf(a) && !isLeaf(b) && a.isList === b.isList;
}
