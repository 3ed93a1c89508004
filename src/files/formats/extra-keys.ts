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
    // Also keep an item's id, a message's description, and the empty list items that hold later items' positions.
    const isNeeded = (member.role && path.length > 0) || (node.isList && hasNoLeaves(member.node));
    const inner = kept[at] ?? (isNeeded ? member.node : undefined);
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
    if (counterpart && !hasNoLeaves(node) && !(isLeaf(counterpart) && isLeaf(node)))
      yield* clashes(counterpart, node, [...path, key]);
  }
}

/** Adds the members of `extra` to `wanted`. Where the two clash, `extra` wins. `present` is the whole target. */
export function withExtraKeys(wanted: TreeNode, extra: TreeNode, present: TreeNode | undefined): TreeNode {
  if ((isLeaf(wanted) && isLeaf(extra)) || hasNoLeaves(extra)) return wanted;
  if (isLeaf(wanted) || isLeaf(extra) || !isSameKind(wanted, extra)) return extra;
  const members = [...wanted.members];
  const places = new Map(members.map(({ key }, at) => [key, at]));
  const counterparts = new Map(membersOf(present).map(({ key, node }) => [key, node]));
  const added: Member[] = [];
  for (const member of extra.members.filter(isContent)) {
    const at = places.get(member.key) ?? -1;
    const own = members[at];
    const node = own && isContent(own) && withExtraKeys(own.node, member.node, counterparts.get(member.key));
    if (!own || !node) added.push(inStyleOf(wanted, member, extra));
    else members[at] = node === member.node ? inStyleOf(wanted, member, extra) : { ...own, node };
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

/**
 * Indents a member like those of a container, whose last member `graft` takes the indentation from. If only one of the
 * two containers is a YAML block, the member is rewritten as JSON, which is valid in both.
 */
function inStyleOf({ isFlow, isList, isEntries, members }: Container, member: Member, from: Container): Member {
  if (isEntries) return member;
  const last = members.at(-1);
  const lead = last ? last.lead.slice(Math.max(0, last.lead.lastIndexOf('\n'))) : member.lead;
  if (isFlow === from.isFlow) return { ...member, lead };
  const label = isList ? (isFlow ? '' : '- ') : `${JSON.stringify(String(member.key))}: `;
  return { ...member, lead, label, node: asJson(member.node), beforeComma: '', trail: '' };
}

function asJson(node: TreeNode): TreeNode {
  if (isLeaf(node)) return node.value === undefined ? node : { ...node, raw: JSON.stringify(node.value) };
  const [head = '', tail = ''] = node.isList ? '[]' : '{}';
  const flow = { ...node, isFlow: true, startsInLine: true, trailingComma: false, head, tail, members: [] };
  const block = { ...node, isFlow: false };
  return { ...flow, members: node.members.map((member) => inStyleOf(flow, { ...member, lead: ' ' }, block)) };
}

function hasNoLeaves(node: TreeNode): boolean {
  return !isLeaf(node) && node.members.every((member) => hasNoLeaves(member.node));
}

function isSameKind(a: TreeNode, b: TreeNode): boolean {
  return !isLeaf(a) && !isLeaf(b) && a.isList === b.isList;
}
