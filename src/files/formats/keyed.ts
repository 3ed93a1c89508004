import { DragomanError, hasCode } from '../../base/errors.ts';
import type { Path } from '../../shared/json.ts';
import { errorAt, type TextFile } from '../text-file.ts';
import { NO_KEYS, outerIndent, type ParsedCatalog, printWith, readCatalog, renameWrapper } from './catalog.ts';
import { clashes, extraAliases, pruned, withExtraKeys } from './extra-keys.ts';
import type { FilePair, LocaleDocument, Message, Scalar } from './format.ts';
import { keyedById } from './id-lists.ts';
import { withPluralKeys } from './plural-keys.ts';
import { canGraft, fill, graft, keyOf, leavesOf, valuesOf } from './reshape.ts';
import { type Container, isContent, isLeaf, type Member, membersOf, type TreeFormat, type TreeNode } from './tree.ts';

/** Opens a pair of files of keys. A new target copies the source's layout; an existing one is edited in place. */
export function openKeyed(pair: FilePair, format: TreeFormat): LocaleDocument {
  const { source, target, from, to, configLocale, isGenerated, isRemovable } = pair;
  const original = readCatalog(source, from, format);
  const readTarget = (file: TextFile): ParsedCatalog => readCatalog(file, to, format, original.wrapper !== undefined);
  const translated = target && readTarget(target);
  // Refuse an empty source: it is probably an accident, and would delete every translation.
  if (isLeaf(original.messages)) throw errorAt(source, 0, NO_KEYS);
  const hasNoEntries = original.messages.isEntries && original.messages.members.length === 0;
  if (hasNoEntries && membersOf(translated?.messages).some(isContent)) throw errorAt(source, 0, NO_KEYS);
  const { wanted, present, isReordered } = keyedById(original.messages, translated?.messages, isGenerated);
  const existing = new Map<string, Scalar>();
  const formerKeys = new Map<string, string>();
  const leaves = present ? [...leavesOf(present)] : [];
  for (const { value, trail } of present ? valuesOf(present) : []) {
    const [key, positional] = [keyOf(pathOf(trail)), keyOf(positionalPathOf(trail))];
    existing.set(key, value);
    if (positional !== key) formerKeys.set(positional, key);
  }
  const { model, forms } = withPluralKeys(wanted, present, { ...pair, separators: format.pluralSeparators });
  const offered = [...valuesOf(model)].map(({ value, trail }): Message => {
    const [path, positional] = [pathOf(trail), positionalPathOf(trail)];
    const key = keyOf(path);
    const form = forms.get(key);
    const leaf = trail.at(-1)?.node;
    return {
      key,
      name: path.join('.'),
      paths: [...(keyOf(positional) === key ? [] : [positional]), path, ...(form ? [form.group] : [])],
      source: value,
      context: trail.findLast(({ context }) => context)?.context,
      format: leaf && isLeaf(leaf) ? leaf.format : undefined,
      isData: trail.some(({ role }) => role === 'data'),
      form: form?.form,
      count: form?.count,
    };
  });

  // Match `{"a.b": …}` in the source with `{"a": {"b": …}}` in the target, and the reverse.
  const keys = new Set(offered.map(({ key }) => key));
  const unmatchedKeys = new Map(
    leaves.filter(([path]) => !keys.has(keyOf(path))).map(([path]) => [path.join('.'), keyOf(path)]),
  );
  for (const { key, name } of offered) {
    const unmatchedKey = unmatchedKeys.get(name);
    if (unmatchedKey === undefined || existing.has(key)) continue;
    existing.set(key, existing.get(unmatchedKey) ?? null);
    existing.delete(unmatchedKey);
  }

  // The source's own keys include plural forms that the target's language does without.
  const removable = new Set([...leavesOf(wanted)].map(([path]) => keyOf(path)));
  for (const [positional, key] of formerKeys) if (isRemovable?.(positional)) removable.add(key);
  const extraKeys = [...existing.keys()].filter((key) => !keys.has(key) && !removable.has(key) && !isRemovable?.(key));
  const isExtra = new Set(extraKeys);
  for (const key of extraKeys) existing.delete(key);
  const extra = present && pruned(present, (key) => isExtra.has(key));
  const blocked = extra ? [...clashes(model, extra)] : [];
  const warnings = blocked.map(
    (path) =>
      `${target?.path}: ${path.length > 0 ? `"${path.join('.')}"` : 'the file'} has another shape than in the source, and is left as it is`,
  );
  const isBlocked = (own: Path): boolean => blocked.some((path) => path.every((step, at) => own[at] === step));
  const messages = offered.filter(({ paths }) => !paths.some(isBlocked));

  function write(values: ReadonlyMap<string, Scalar>, _latest?: TextFile, isPartial = false): string {
    if (extra && values.size === 0 && existing.size === 0 && target) return target.text;
    const full = fill(model, values);
    const own = (isPartial && full ? pruned(full, (key) => values.has(key)) : full) ?? { ...model, members: [] };
    const aliases = new Set(present && extraAliases(present, model));
    const withAliases = present && aliases.size > 0 && pruned(present, (key) => isExtra.has(key) || aliases.has(key));
    // Keep the target's extra YAML aliases, unless that makes the file invalid because their anchors are gone.
    const text = (withAliases && print(own, withAliases)) || print(own, extra);
    if (text !== undefined) return text;
    throw new DragomanError('invalid', 'The file would not be valid with the new translations, and is left as it is');
  }

  /** The target's text with the members of `own` and `kept`. Undefined if that would not be valid. */
  function print(own: TreeNode, kept: TreeNode | undefined): string | undefined {
    const filled = (kept ? withExtraKeys(own, kept, present) : own) as Container;
    const finish = (text: string): string => format.finish?.(text, pair) ?? text;
    if (translated && present && canGraft(filled, present)) {
      const parents = { wanted: outerIndent(original), existing: outerIndent(translated) };
      const text = finish(printWith(translated, graft(filled, present as Container, parents)));
      if (parsesBackTo(text, filled)) return text;
    }
    const name = String(translated?.wrapper?.key ?? configLocale);
    const wrapper = original.wrapper && renameWrapper(original.wrapper, name);
    // Rebuilding from the source would lose the entries of a target that are not messages.
    const rebuilt = filled.isEntries && target ? undefined : finish(printWith({ ...original, wrapper }, filled));
    return rebuilt === undefined || ((filled.isEntries || kept) && !parsesBackTo(rebuilt, filled))
      ? undefined
      : rebuilt;
  }

  /**
   * Whether an edited file still parses to the wanted values. It may not: a new YAML alias can lack its anchor. Entries
   * are escaped one by one, so only their keys are compared.
   */
  function parsesBackTo(text: string, filled: Container): boolean {
    const listed = (node: TreeNode | undefined): string =>
      [...(node ? leavesOf(node) : [])]
        // An extra item moves up when its list gets shorter.
        .map(([path, value]) => [path.map((step) => (extra && typeof step === 'number' ? 0 : step)), value])
        .map((leaf) => JSON.stringify(filled.isEntries ? leaf[0] : leaf))
        .sort()
        .join();
    try {
      const written = readTarget({ ...(target ?? source), text }).messages;
      return listed(keyedById(original.messages, written, () => false).present) === listed(filled);
    } catch (error) {
      if (hasCode(error, 'invalid')) return false;
      throw error;
    }
  }

  return { messages, existing, extraKeys, warnings, placeholders: format.placeholders, formerKeys, isReordered, write };
}

function pathOf(trail: readonly Member[]): Path {
  return trail.map(({ key }) => key);
}

function positionalPathOf(trail: readonly Member[]): Path {
  return trail.map(({ key, position }) => position ?? key);
}
