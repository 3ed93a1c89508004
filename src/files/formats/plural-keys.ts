import type { Path } from '../../shared/json.ts';
import { pluralBranches } from '../../translate/formats/icu/plurals.ts';
import type { Message } from './format.ts';
import { keyOf } from './reshape.ts';
import { type Container, isLeaf, type Member, type Syntax, type TreeNode } from './tree.ts';

const PLURAL_KEY = /^(.*_|)(zero|one|two|few|many|other)$/s;
const COUNT = /\{\{-?\s*count\s*(?:,[^{}]*)?\}\}|%\{count\}|%<count>d|\{count\}/;

/** The members that make up one plural, by CLDR category. */
type PluralGroup = Map<string, Member>;
type PluralForm = Pick<Message, 'form' | 'count'> & { group: Path };

interface PluralOptions {
  from: string;
  to: string;
  syntax: Syntax;
  /** Whether the target file already has this key. */
  has(key: string): boolean;
}

/**
 * Rewrites each group of plural keys to the forms that the target language needs. It handles i18next's suffixes
 * (`item_one`, `item_other`) and Rails' nested keys (`one`, `other`). For Russian, `item_few` and `item_many` are
 * added.
 *
 * Returns the rewritten tree as `model`, and a description of each plural key in `forms`.
 */
export function withPluralKeys(
  root: TreeNode,
  setting: PluralOptions,
): { model: TreeNode; forms: Map<string, PluralForm> } {
  const { from, to, syntax, has } = setting;
  const forms = new Map<string, PluralForm>();

  const expand = (prefix: string, group: PluralGroup, path: Path): Member[] => {
    const type = prefix.endsWith('_ordinal_') ? 'ordinal' : 'cardinal';
    // i18next and Rails use `zero` for a count of 0 even in languages without that category.
    const zeroIsExtra = type === 'cardinal' && !categoriesOf(to).includes('zero');
    const branches = new Map([...group].map(([category, member]) => [category, COUNT.test(textOf(member))]));
    const taken = new Set([...group.values()].flatMap((member) => textOf(member).match(/\d+/g) ?? []).map(Number));
    const needed = pluralBranches({ type, offset: 0, branches }, from, to, taken).map((branch) =>
      branch.key === 'zero' && branch.exact && group.has('zero') ? { ...branch, sourceKey: 'zero' } : branch,
    );
    if (zeroIsExtra && (group.has('zero') || has(keyOf([...path, `${prefix}zero`]))))
      needed.unshift({ key: 'zero', sourceKey: group.has('zero') ? 'zero' : 'other', example: 0, exact: true });
    const [first] = group.values();
    return needed.map(({ key: category, sourceKey, example }, at) => {
      const [key, member] = [prefix + category, group.get(sourceKey) as Member];
      const placeholder = COUNT.exec(textOf(member))?.[0];
      const count = placeholder === undefined ? undefined : { placeholder, example };
      forms.set(keyOf([...path, key]), {
        form: category,
        count,
        group: prefix ? [...path, prefix.slice(0, -1)] : path,
      });
      const lead = at === 0 ? (first?.lead ?? '') : member.lead.slice(Math.max(0, member.lead.lastIndexOf('\n')));
      const label = member.label.includes(String(member.key))
        ? member.label.replace(String(member.key), () => key)
        : syntax.label(key);
      return { ...member, key, lead, label, trail: key === member.key ? member.trail : '' };
    });
  };

  const visit = (node: TreeNode, path: Path): TreeNode => {
    if (isLeaf(node)) return node;
    const groups = groupsOf(node, from);
    const members = node.members.flatMap((member) => {
      const [, prefix = '\0', category = ''] = PLURAL_KEY.exec(String(member.key)) ?? [];
      const group = groups.get(prefix);
      if (!group?.has(category)) return { ...member, node: visit(member.node, [...path, member.key]) };
      return group.keys().next().value === category ? expand(prefix, group, path) : [];
    });
    return { ...node, members };
  };
  return { model: visit(root, []), forms };
}

/** Finds the plural groups among a container's members, by key prefix (`item_`, or `''` for Rails). */
function groupsOf({ members }: Container, from: string): Map<string, PluralGroup> {
  const groups = new Map<string, PluralGroup>();
  for (const member of members) {
    const [, prefix, category = ''] = PLURAL_KEY.exec(String(member.key)) ?? [];
    if (prefix === undefined || !isLeaf(member.node) || typeof member.node.value !== 'string') continue;
    groups.set(prefix, (groups.get(prefix) ?? new Map()).set(category, member));
  }
  // Rule out look-alikes, such as a lone `gender_other`, or wizard steps named `one`, `two` and `other`.
  const isPlural = ([prefix, group]: [string, PluralGroup]): boolean => {
    if (!group.has('other') || (prefix === '' && group.size < members.length)) return false;
    if ([...group.values()].some((member) => COUNT.test(textOf(member)))) return true;
    const own = categoriesOf(from, prefix.endsWith('_ordinal_') ? 'ordinal' : 'cardinal');
    return group.size > 1 && [...group.keys()].every((category) => category === 'zero' || own.includes(category));
  };
  return new Map([...groups].filter(isPlural));
}

function categoriesOf(locale: string, type?: Intl.PluralRuleType): string[] {
  return new Intl.PluralRules([locale, 'en'], { type }).resolvedOptions().pluralCategories;
}

function textOf({ node }: Member): string {
  return isLeaf(node) ? String(node.value) : '';
}
