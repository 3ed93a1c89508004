import { formatPath, type Path } from '../../base/json.ts';
import type { Scalar } from './format.ts';
import { type Container, isLeaf, type Member, type Node, print } from './tree.ts';

/** A path as one string, in which a slash inside a key cannot be taken for a step. */
export function keyOf(path: Path): string {
  return formatPath(path.map((step) => (typeof step === 'string' ? step.replace(/[\\/[]/g, '\\$&') || '\\0' : step)));
}

export function* leavesOf(node: Node, path: Path = []): Generator<[Path, Scalar]> {
  if (!isLeaf(node)) for (const { key, node: inner } of node.members) yield* leavesOf(inner, [...path, key]);
  else if (node.value !== undefined) yield [path, node.value];
}

/** The model with these values, less the members that have none. A list keeps its length, as items go by place. */
export function fill(model: Node, values: ReadonlyMap<string, Scalar>, path: Path = []): Node | undefined {
  if (isLeaf(model)) {
    if (model.value === undefined) return model;
    const value = values.get(keyOf(path));
    if (value === undefined) return undefined;
    return value === model.value ? model : { ...model, value, raw: model.spell(value) };
  }
  const members = model.members.flatMap((member) => {
    const node = fill(member.node, values, [...path, member.key]);
    if (node) return { ...member, node };
    if (!model.isList) return [];
    return isLeaf(member.node) ? member : { ...member, node: { ...member.node, members: [] } };
  });
  return members.length === 0 && model.members.length > 0 ? undefined : { ...model, members };
}

/** The content of `wanted` in the order, comments and spelling of `existing`, wherever that has the same keys. */
export function graft(wanted: Container, existing: Container, parents = { wanted: '', existing: '' }): Container {
  const indents = { wanted: indentOf(wanted) ?? parents.wanted, existing: indentOf(existing) ?? parents.existing };
  const [unit, ownUnit] = [
    indents.wanted.slice(parents.wanted.length),
    indents.existing.slice(parents.existing.length),
  ];
  // In YAML's blocks, lines must keep their distances.
  const deeper = (indent: string): string =>
    wanted.isFlow && unit && ownUnit ? indent.replaceAll(unit, ownUnit) : indent;
  const reindent = (text: string): string =>
    text.replace(
      /(?<=\n)[ \t]*(?=[^\n]|$)/g,
      (indent) => indents.existing + deeper(indent.slice(indents.wanted.length)),
    );
  const adapt = (member: Member): Pick<Member, 'label' | 'node'> => ({
    label: reindent(member.label),
    node: { raw: reindent(print(member.node)), spell: JSON.stringify },
  });
  const update = (old: Member, member: Member): Member => {
    const [node, oldNode] = [member.node, old.node];
    if (canGraft(node, oldNode)) return { ...old, node: graft(node as Container, oldNode as Container, indents) };
    if (!isLeaf(node) || !isLeaf(oldNode) || node.value === undefined || oldNode.value === undefined)
      return { ...old, ...adapt(member), trail: isLeaf(oldNode) && isLeaf(node) ? old.trail : member.trail };
    return node.value === oldNode.value ? old : { ...old, node: { ...oldNode, raw: oldNode.spell(node.value) } };
  };

  const present = new Map(existing.members.map((member) => [member.key, member]));
  // Each member that stays, followed by the new ones that come after it in `wanted`.
  const runs = new Map<Member | undefined, Member[]>([[undefined, []]]);
  let run = runs.get(undefined) ?? [];
  for (const member of wanted.members) {
    const old = present.get(member.key);
    if (old) {
      run = [update(old, member)];
      runs.set(old, run);
    } else if (indentOf(existing) === undefined) {
      run.push({ ...member, ...adapt(member), lead: existing.members.at(-1)?.lead ?? '', trail: '' });
    } else {
      const lead = member.lead.includes('\n') ? reindent(member.lead) : `\n${indents.existing}`;
      run.push({ ...member, ...adapt(member), lead });
    }
  }
  return { ...existing, members: [undefined, ...existing.members].flatMap((member) => runs.get(member) ?? []) };
}

/** Whether both are containers of one kind, with members to go by. */
export function canGraft(wanted: Node, existing: Node): boolean {
  if (isLeaf(wanted) || isLeaf(existing)) return false;
  const isAlike = wanted.isList === existing.isList && wanted.isFlow === existing.isFlow;
  return isAlike && existing.members.length > 0 && wanted.members.length > 0;
}

/** Undefined for a container on one line. */
export function indentOf({ members }: Container): string | undefined {
  return /\n([ \t]*)$/.exec(members.at(-1)?.lead ?? '')?.[1];
}
