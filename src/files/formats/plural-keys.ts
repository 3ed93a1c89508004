import type { Path } from '../../shared/json.ts';
import type { FilePair, Message } from './format.ts';
import { CATEGORIES, categoriesOf, countIn, reservedCountIn, targetForms } from './plural-forms.ts';
import { keyOf } from './reshape.ts';
import { type Container, isContent, isLeaf, type Member, membersOf, type TreeNode } from './tree.ts';

const PLURAL_KEY = /^(.*[_.]|)(zero|one|two|few|many|other)$/s;
/** The suffixes of i18next before version 21, such as `item_plural` in English and `item_0` to `item_2` in Polish. */
const NUMBERED_SUFFIXES = ['plural', '0', '1', '2', '3', '4', '5'];

/** The members that make up one plural, by CLDR category. */
type PluralGroup = Map<string, Member>;
type PluralForm = Pick<Message, 'form' | 'count'> & { group: Path };
type PluralOptions = Pick<FilePair, 'from' | 'to' | 'isGenerated'> & { separators?: string };

/** A container of the source, with the members that it and its counterpart in the target have, by key. */
type Level = { node: Container; path: Path; own: Map<unknown, Member>; present: Map<unknown, Member> };

/**
 * Rewrites each group of plural keys to the forms that the target language needs. It handles i18next's suffixes
 * (`item_one`, `item_other`) and nested keys (`one`, `other`). For Russian, `item_few` and `item_many` are added.
 * Where a person has given the `target` forms that the source lacks, or one text in place of forms, that shape stays.
 *
 * Returns the rewritten tree as `model`, and a description of each plural key in `forms`.
 */
export function withPluralKeys(
  root: TreeNode,
  target: TreeNode | undefined,
  options: PluralOptions,
): { model: TreeNode; forms: Map<string, PluralForm> } {
  const { from, to, separators, isGenerated } = options;
  const forms = new Map<string, PluralForm>();
  const isByPerson = (...path: Path): boolean => !isGenerated(keyOf(path));

  const expand = (prefix: string, group: PluralGroup, { node, path, present }: Level): Member[] => {
    const type = prefix.endsWith('_ordinal_') ? 'ordinal' : 'cardinal';
    // i18next and Rails use `zero` for a count of 0 even in languages without that category.
    const extra = CATEGORIES.filter((category) =>
      category === 'zero' && type === 'cardinal' && !node.isPlural
        ? group.has('zero') || present.has(`${prefix}zero`)
        : present.has(prefix + category) &&
          isByPerson(...path, prefix + category) &&
          textOf(present.get(prefix + category)) !== textOf(group.get(category)),
    );
    const texts = new Map([...group].map(([category, member]) => [category, textOf(member) ?? '']));
    const findCount = node.isPlural ? countIn : reservedCountIn;
    const [first] = group.values();
    return targetForms(texts, { from, to, type, findCount, extra }).map(({ category, sourceCategory, count }, at) => {
      const [key, member] = [prefix + category, group.get(sourceCategory) as Member];
      const groupPath = prefix ? [...path, prefix.slice(0, -1)] : path;
      forms.set(keyOf([...path, key]), { form: category, count, group: groupPath });
      const lead = at === 0 ? (first?.lead ?? '') : member.lead.slice(Math.max(0, member.lead.lastIndexOf('\n')));
      const label = member.label.replace(new RegExp(`(.*)${sourceCategory}`, 's'), `$1${category}`);
      return { ...member, key, lead, label, trail: key === member.key ? member.trail : '' };
    });
  };

  /** Makes the target's own forms of a source text into members of the model, each with that text as its source. */
  const ownForms = (members: readonly Member[], source: Member, path: Path, group: Path): Member[] => {
    const text = textOf(source) ?? '';
    const needed = targetForms(new Map([['other', text]]), { from, to, findCount: reservedCountIn, extra: CATEGORIES });
    return members.map((member) => {
      const form = /[a-z\d]+$/.exec(String(member.key))?.[0];
      const count = needed.find(({ category }) => category === form)?.count;
      forms.set(keyOf([...path, member.key]), { form, count, group });
      return withText(member, source);
    });
  };

  /** Returns the member of a plain source text, with any plural forms that a person has given it in the target. */
  const visitText = (member: Member, { path, own, present }: Level): Member[] => {
    const inner = [...path, member.key];
    const counterpart = present.get(member.key);
    const nested = formsOf(counterpart?.node);
    if (counterpart && !isLeaf(counterpart.node) && nested.some(({ key }) => isByPerson(...inner, key)))
      return [{ ...counterpart, node: { ...counterpart.node, members: ownForms(nested, member, inner, inner) } }];
    const base = String(member.key).replace(/_other$/, '');
    const plural = own.get(`${base}_plural`);
    const isSuffixed = (suffix: string): boolean => own.has(`${base}_${suffix}`) && `${base}_${suffix}` !== member.key;
    const suffixes = CATEGORIES.some(isSuffixed) ? [] : [...CATEGORIES, ...NUMBERED_SUFFIXES];
    const siblings = suffixes
      .flatMap((suffix) => present.get(`${base}_${suffix}`) ?? [])
      .filter((it) => !own.has(it.key) && textOf(it) !== undefined);
    const isPlural = siblings.length > 1 || reservedCountIn(textOf(plural ?? member) ?? '') !== undefined;
    if (!isPlural || !siblings.some(({ key }) => isByPerson(...path, key))) return [member];
    return [member, ...ownForms(siblings, plural ?? member, path, inner)];
  };

  const visitMember = (member: Member, level: Level): Member[] => {
    if (member.role) return [member];
    const [inner, counterpart] = [[...level.path, member.key], level.present.get(member.key)];
    if (!separators) return [{ ...member, node: visit(member.node, counterpart?.node, inner) }];
    if (textOf(member) !== undefined) return visitText(member, level);
    const other = formsOf(member.node).find(({ key }) => key === 'other');
    if (other && counterpart && textOf(counterpart) && isByPerson(...inner)) return [withText(counterpart, other)];
    return [{ ...member, node: visit(member.node, counterpart?.node, inner) }];
  };

  const visit = (node: TreeNode, counterpart: TreeNode | undefined, path: Path): TreeNode => {
    if (isLeaf(node)) return node;
    const level = { node, path, own: byKey(node), present: byKey(counterpart) };
    const groups = groupsOf(level, options);
    const members = node.members.flatMap((member) => {
      const [, prefix = '\0', category = ''] = PLURAL_KEY.exec(String(member.key)) ?? [];
      const group = groups.get(prefix);
      if (group?.get(category) !== member) return visitMember(member, level);
      return group.keys().next().value === category ? expand(prefix, group, level) : [];
    });
    return { ...node, members };
  };
  return { model: visit(root, target, []), forms };
}

/** Finds the plural groups among a container's members, by key prefix (`item_`, or `''` for nested keys). */
function groupsOf({ node, own, present }: Level, { from, separators }: PluralOptions): Map<string, PluralGroup> {
  const groups = new Map<string, PluralGroup>();
  if (!separators && !node.isPlural) return groups;
  for (const member of own.values()) {
    const [, prefix, category = ''] = PLURAL_KEY.exec(String(member.key)) ?? [];
    if (prefix === undefined || textOf(member) === undefined || !(separators ?? '').includes(prefix.slice(-1)))
      continue;
    groups.set(prefix, (groups.get(prefix) ?? new Map()).set(category, member));
  }
  // Rule out look-alikes, such as a lone `gender_other`, or wizard steps named `one`, `two` and `other`.
  const isPlural = ([prefix, group]: [string, PluralGroup]): boolean => {
    if (!group.has('other')) return false;
    if (prefix === '' && [...own.values()].filter(({ role }) => !role).length > group.size) return false;
    if (node.isPlural || [...group.values()].some((member) => reservedCountIn(textOf(member) ?? ''))) return true;
    if (group.size === 1) return prefix === '' && present.has('other') && present.has('one');
    const categories = categoriesOf(from, prefix.endsWith('_ordinal_') ? 'ordinal' : 'cardinal');
    return [...group.keys()].every((category) => category === 'zero' || categories.includes(category));
  };
  return new Map([...groups].filter(isPlural));
}

/** The members of a container that holds nothing but plural forms; otherwise none. */
function formsOf(node: TreeNode | undefined): Member[] {
  const members = membersOf(node).filter(isContent);
  return members.every((it) => CATEGORIES.includes(String(it.key)) && textOf(it) !== undefined) ? members : [];
}

function byKey(node: TreeNode | undefined): Map<unknown, Member> {
  return new Map(membersOf(node).flatMap((member) => (isContent(member) ? [[member.key, member]] : [])));
}

/** A member of the target, with the text of one of the source. */
function withText(member: Member, source: Member): Member {
  const value = textOf(source) ?? '';
  return isLeaf(member.node)
    ? { ...member, context: source.context, node: { ...member.node, value, raw: member.node.serialize(value) } }
    : member;
}

function textOf(member: Member | undefined): string | undefined {
  return member && isLeaf(member.node) && typeof member.node.value === 'string' ? member.node.value : undefined;
}
