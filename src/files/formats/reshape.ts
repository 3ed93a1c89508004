import { formatPath, type Path } from '../../shared/json.ts';
import type { Scalar } from './format.ts';
import { type Container, isContent, isLeaf, type Member, print, type TreeNode } from './tree.ts';

/** Encodes a path as a message key. Slashes and brackets in a step are escaped, so different paths never collide. */
export function keyOf(path: Path): string {
  return formatPath(path.map((step) => (typeof step === 'string' ? step.replace(/[\\/[]/g, '\\$&') || '\\0' : step)));
}

/** Yields the path and value of every scalar, skipping opaque leaves such as YAML aliases. */
export function* leavesOf(node: TreeNode): Generator<[Path, Scalar]> {
  for (const { value, trail } of valuesOf(node)) yield [trail.map(({ key }) => key), value];
}

/** Like `leavesOf`, with the members that lead to each scalar, outermost first. */
export function* valuesOf(node: TreeNode, trail: Member[] = []): Generator<{ value: Scalar; trail: Member[] }> {
  if (!isLeaf(node))
    for (const member of node.members.filter(isContent)) yield* valuesOf(member.node, [...trail, member]);
  else if (node.value !== undefined) yield { value: node.value, trail };
}

/**
 * Copies `model` with its leaves set to `values`. Members without a value are dropped, except in lists, where they stay
 * so that indexes do not shift. Returns undefined if nothing is left.
 */
export function fill(model: TreeNode, values: ReadonlyMap<string, Scalar>, path: Path = []): TreeNode | undefined {
  if (isLeaf(model)) {
    if (model.value === undefined) return model;
    const value = values.get(keyOf(path));
    if (value === undefined) return undefined;
    return value === model.value ? model : { ...model, value, raw: model.serialize(value) };
  }
  const filled = model.members.flatMap((member) => {
    if (!isContent(member)) return member.role === 'note' ? member : [];
    const node = fill(member.node, values, [...path, member.key]);
    if (node) return { ...member, node };
    if (!model.isList || model.byId) return [];
    return isLeaf(member.node) ? member : { ...member, node: { ...member.node, members: [] } };
  });
  const members = arranged(filled);
  return members.length === 0 && model.members.length > 0 ? undefined : { ...model, members };
}

/** Drops the members that describe one that is gone, and puts sections last. */
function arranged(members: readonly Member[]): Member[] {
  const keys = new Set(members.filter(isContent).map(({ key }) => key));
  return members
    .filter(({ describes }) => describes === undefined || keys.has(describes))
    .sort((a, b) => Number(a.isSection ?? false) - Number(b.isSection ?? false));
}

/**
 * Merges `wanted` into `existing` for a small diff. Keys in both keep the order, comments and quoting of `existing`;
 * new keys are inserted and re-indented; others are removed. `parents` holds each side's enclosing indentation.
 */
export function graft(wanted: Container, existing: Container, parents = { wanted: '', existing: '' }): Container {
  const indents = { wanted: indentOf(wanted) ?? parents.wanted, existing: indentOf(existing) ?? parents.existing };
  const [unit, ownUnit] = [
    indents.wanted.slice(parents.wanted.length),
    indents.existing.slice(parents.existing.length),
  ];
  // Convert the indentation unit only in flow style. In YAML blocks, relative indentation carries meaning.
  const deeper = (indent: string): string =>
    wanted.isFlow && unit && ownUnit ? indent.replaceAll(unit, ownUnit) : indent;
  const reindent = (text: string): string =>
    text.replace(
      /(?<=\n)[ \t]*(?=[^\n]|$)/g,
      (indent) => indents.existing + deeper(indent.slice(indents.wanted.length)),
    );
  const adapt = (member: Member): Pick<Member, 'label' | 'node' | 'isSection'> =>
    wanted.isEntries
      ? { label: member.label, node: member.node, isSection: member.isSection }
      : { label: reindent(member.label), node: { raw: reindent(print(member.node)), serialize: JSON.stringify } };
  const update = (old: Member, member: Member): Member => {
    const [node, oldNode] = [member.node, old.node];
    if (canGraft(node, oldNode)) return { ...old, node: graft(node as Container, oldNode as Container, indents) };
    if (!isLeaf(node) || !isLeaf(oldNode) || node.value === undefined || oldNode.value === undefined)
      return { ...old, ...adapt(member), trail: isLeaf(oldNode) && isLeaf(node) ? old.trail : member.trail };
    if (node.value === oldNode.value) return old;
    // How an entry is escaped depends on its source, which may have gained markup or arguments.
    return { ...old, node: wanted.isEntries ? node : { ...oldNode, raw: oldNode.serialize(node.value) } };
  };

  const present = new Map(existing.members.filter(isContent).map((member) => [member.key, member]));
  const others = existing.members.filter((member) => !isContent(member));
  const notes = new Map(others.map((member) => [member.key, member]));
  // Each member that stays, followed by the new ones that come after it in `wanted`.
  const runs = new Map<Member | undefined, Member[]>([[undefined, []]]);
  for (const member of others) runs.set(member, [member]);
  let run = runs.get(undefined) ?? [];
  for (const member of wanted.members) {
    const old = present.get(member.key);
    const isNewNote = member.describes !== undefined && !present.has(member.describes) && !notes.has(member.key);
    if (member.role === 'note' && !isNewNote) {
      run = (notes.has(member.key) && runs.get(notes.get(member.key))) || run;
    } else if (old) {
      run = [update(old, member)];
      runs.set(old, run);
    } else if (notes.has(member.key) && !wanted.isEntries) {
      run.push({ ...member, ...adapt(member) });
      runs.delete(notes.get(member.key));
    } else if (indentOf(existing) === undefined && !wanted.isEntries) {
      run.push({ ...member, ...adapt(member), lead: existing.members.at(-1)?.lead ?? '', trail: '' });
    } else {
      const lead = member.lead.includes('\n') ? reindent(member.lead) : `\n${indents.existing}`;
      run.push({ ...member, ...adapt(member), lead });
    }
  }
  const order = wanted.byId === 'ordered' ? [...runs.keys()] : [undefined, ...existing.members];
  return { ...existing, members: arranged(order.flatMap((member) => runs.get(member) ?? [])) };
}

/** Whether `graft` applies: both nodes are containers of the same kind and style, and not `{}` or `[]`. */
export function canGraft(wanted: TreeNode, existing: TreeNode): boolean {
  if (isLeaf(wanted) || isLeaf(existing)) return false;
  const isAlike = wanted.isList === existing.isList && wanted.isFlow === existing.isFlow;
  if (wanted.isEntries) return isAlike;
  return isAlike && wanted.byId === existing.byId && existing.members.length > 0 && wanted.members.length > 0;
}

/** The indentation of a container's members, or undefined if it is written on one line. */
export function indentOf({ members }: Container): string | undefined {
  return /\n([ \t]*)$/.exec(members.at(-1)?.lead ?? '')?.[1];
}
