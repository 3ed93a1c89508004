import { hasCode } from '../../base/errors.ts';
import { isLocale, writtenLanguage } from '../../base/locale.ts';
import type { Path } from '../../shared/json.ts';
import { errorAt, type TextFile } from '../text-file.ts';
import type { FilePair, LocaleDocument, Message, Scalar } from './format.ts';
import { withPluralKeys } from './plural-keys.ts';
import { canGraft, fill, graft, indentOf, keyOf, leavesOf } from './reshape.ts';
import { type Container, isLeaf, type Member, printTree, type Syntax, type Tree, type TreeNode } from './tree.ts';

const NO_KEYS = 'keys with messages were expected';

/** A parsed JSON or YAML file. `wrapper` is the single top-level locale key that Rails puts around `messages`. */
type ParsedCatalog = { tree: Tree; wrapper?: Member; messages: TreeNode };

/** Opens a JSON or YAML pair. A new target copies the source's layout; an existing one is edited in place. */
export function openKeyed({ source, target, from, to, configLocale }: FilePair, syntax: Syntax): LocaleDocument {
  const original = readCatalog(source, from, syntax);
  // Refuse an empty source: it is probably an accident, and would delete every translation.
  if (isLeaf(original.messages)) throw errorAt(source, 0, NO_KEYS);
  const translated = target && readCatalog(target, to, syntax, original.wrapper !== undefined);
  const leaves = translated ? [...leavesOf(translated.messages)] : [];
  const existing = new Map(leaves.map(([path, value]) => [keyOf(path), value]));
  const { model, forms } = withPluralKeys(original.messages, { from, to, syntax, has: (key) => existing.has(key) });
  const messages = [...leavesOf(model)].map(([path, value]): Message => {
    const key = keyOf(path);
    const form = forms.get(key);
    return {
      key,
      name: path.join('.'),
      paths: form ? [path, form.group] : [path],
      source: value,
      form: form?.form,
      count: form?.count,
    };
  });

  // Match `{"a.b": …}` in the source with `{"a": {"b": …}}` in the target, and the reverse.
  const keys = new Set(messages.map(({ key }) => key));
  const unmatchedKeys = new Map(
    leaves.filter(([path]) => !keys.has(keyOf(path))).map(([path]) => [path.join('.'), keyOf(path)]),
  );
  for (const { key, name } of messages) {
    const unmatchedKey = unmatchedKeys.get(name);
    if (unmatchedKey === undefined || existing.has(key)) continue;
    existing.set(key, existing.get(unmatchedKey) ?? null);
    existing.delete(unmatchedKey);
  }

  function write(values: ReadonlyMap<string, Scalar>): string {
    const filled = fill(model, values) ?? { ...(model as Container), members: [] };
    const name = String(translated?.wrapper?.key ?? configLocale);
    const rebuilt = printWith(
      { ...original, wrapper: original.wrapper && renamed(original.wrapper, name, syntax) },
      filled,
    );
    if (!target || !translated || !canGraft(filled, translated.messages)) return rebuilt;
    const parents = { wanted: outerIndent(original), existing: outerIndent(translated) };
    const text = printWith(translated, graft(filled as Container, translated.messages as Container, parents));
    return parsesBackTo({ ...target, text }, filled) ? text : rebuilt;
  }

  /** Whether an edited file still parses to the wanted values. It may not: a new YAML alias can lack its anchor. */
  function parsesBackTo(file: TextFile, wanted: TreeNode): boolean {
    const listed = (node: TreeNode): string =>
      [...leavesOf(node)]
        .map((leaf) => JSON.stringify(leaf))
        .sort()
        .join();
    try {
      return listed(readCatalog(file, to, syntax, original.wrapper !== undefined).messages) === listed(wanted);
    } catch (error) {
      if (hasCode(error, 'invalid')) return false;
      throw error;
    }
  }

  return { messages, existing, write };
}

/** The messages of a source file by their paths. */
export function messagesIn(file: TextFile, locale: string, syntax: Syntax): Iterable<[Path, Scalar]> {
  return leavesOf(readCatalog(file, locale, syntax).messages);
}

/**
 * Parses a file and finds its locale wrapper, if any. For a target, `isWrapped` says whether the source has one. A
 * wrapper that names another language, as in a fresh copy of the source, is renamed to `locale`.
 */
export function readCatalog(file: TextFile, locale: string, syntax: Syntax, isWrapped?: boolean): ParsedCatalog {
  const tree = syntax.parse(file);
  if (hasValue(tree.root)) throw errorAt(file, 0, NO_KEYS);
  const [only, second] = isLeaf(tree.root) ? [] : tree.root.members;
  if (!only || second || !isLocale(only.key) || isWrapped === false) return { tree, messages: tree.root };
  if (!isWrapped && (hasValue(only.node) || writtenLanguage(only.key) !== writtenLanguage(locale)))
    return { tree, messages: tree.root };
  const wrapper = writtenLanguage(only.key) === writtenLanguage(locale) ? only : renamed(only, locale, syntax);
  return { tree, wrapper, messages: only.node };
}

function hasValue(node: TreeNode): boolean {
  return isLeaf(node) && node.value !== undefined;
}

function renamed(member: Member, key: string, syntax: Syntax): Member {
  return { ...member, key, label: member.label.replace(/^[^:]*/, () => syntax.label(key).slice(0, -': '.length)) };
}

export function printWith({ tree, wrapper }: ParsedCatalog, node: TreeNode): string {
  return printTree({
    ...tree,
    root: wrapper ? { ...(tree.root as Container), members: [{ ...wrapper, node }] } : node,
  });
}

export function outerIndent({ tree, wrapper }: ParsedCatalog): string {
  return (wrapper && indentOf(tree.root as Container)) ?? '';
}
