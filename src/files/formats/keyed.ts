import { hasCode } from '../../base/errors.ts';
import type { Path } from '../../base/json.ts';
import { isLocale, writtenLanguage } from '../../base/locale.ts';
import { faultAt, type TextFile } from '../text-file.ts';
import type { Document, FilePair, Message, Scalar } from './format.ts';
import { withPluralKeys } from './plural-keys.ts';
import { canGraft, fill, graft, indentOf, keyOf, leavesOf } from './reshape.ts';
import { type Container, isLeaf, type Member, type Node, print, printTree, type Syntax, type Tree } from './tree.ts';

const NO_KEYS = 'keys with messages were expected';

/** A file of messages. `wrapper` is its only top key where that is its locale, as in Rails. */
type Catalog = { tree: Tree; wrapper?: Member; messages: Node };

/** JSON or YAML. A new target is laid out like its source, and one that exists is changed in place. */
export function openKeyed({ source, target, from, to, spelling }: FilePair, syntax: Syntax): Document {
  const original = readCatalog(source, from, syntax);
  // An emptied source is more likely an accident than a wish to lose every translation.
  if (isLeaf(original.messages)) throw faultAt(source, 0, NO_KEYS);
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

  // A target may nest what its source spells with dots, or the reverse.
  const keys = new Set(messages.map(({ key }) => key));
  const strays = new Map(
    leaves.filter(([path]) => !keys.has(keyOf(path))).map(([path]) => [path.join('.'), keyOf(path)]),
  );
  for (const { key, name } of messages) {
    const stray = strays.get(name);
    if (stray === undefined || existing.has(key)) continue;
    existing.set(key, existing.get(stray) ?? null);
    existing.delete(stray);
  }

  function write(values: ReadonlyMap<string, Scalar>): string {
    const filled = fill(model, values) ?? { ...(model as Container), members: [] };
    const name = String(translated?.wrapper?.key ?? spelling);
    const anew = printWith(
      { ...original, wrapper: original.wrapper && renamed(original.wrapper, name, syntax) },
      filled,
    );
    if (!target || !translated || !canGraft(filled, translated.messages)) return anew;
    const parents = { wanted: outerIndent(original), existing: outerIndent(translated) };
    const text = printWith(translated, graft(filled as Container, translated.messages as Container, parents));
    return readsAlike({ ...target, text }, filled) ? text : anew;
  }

  /** Two layouts do not always mix, as when a new alias needs an anchor that the target lacks. */
  function readsAlike(file: TextFile, wanted: Node): boolean {
    const listed = (node: Node): string =>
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

/** A source file with messages added at its end, and those that it has under the same name changed. */
export function withMessages(
  file: TextFile,
  locale: string,
  syntax: Syntax,
  texts: ReadonlyMap<string, string>,
): string {
  const catalog = readCatalog(file, locale, syntax);
  const added = new Map(texts);
  const values = new Map<string, Scalar>();
  for (const [path, value] of leavesOf(catalog.messages)) {
    values.set(keyOf(path), texts.get(path.join('.')) ?? value);
    added.delete(path.join('.'));
  }
  const membersAfter = (lead: string): Member[] =>
    [...added].map(([key, text]) => ({
      key,
      lead,
      label: syntax.label(key),
      node: syntax.leaf(text),
      beforeComma: '',
      trail: '',
    }));
  const messages = fill(catalog.messages, values);
  if (!messages || isLeaf(messages)) {
    const lines = membersAfter(catalog.wrapper ? '  ' : '').map(
      ({ lead, label, node }) => `${lead}${label}${print(node)}\n`,
    );
    return file.text.replace(/[^\n]$/, '$&\n') + lines.join('');
  }
  if (messages.isList) throw faultAt(file, 0, NO_KEYS);
  const isEmpty = messages.members.length === 0;
  const indent = isEmpty ? `${outerIndent(catalog)}  ` : indentOf(messages);
  const members = messages.members.concat(membersAfter(indent === undefined ? ' ' : `\n${indent}`));
  const tail = isEmpty && !messages.tail.includes('\n') ? `\n${outerIndent(catalog)}}` : messages.tail;
  return printWith(catalog, { ...messages, members, tail });
}

/** A target's top key is taken for a locale only where its source's is. It may be the source's, in a fresh copy. */
function readCatalog(file: TextFile, locale: string, syntax: Syntax, isWrapped?: boolean): Catalog {
  const tree = syntax.parse(file);
  if (hasValue(tree.root)) throw faultAt(file, 0, NO_KEYS);
  const [only, second] = isLeaf(tree.root) ? [] : tree.root.members;
  if (!only || second || !isLocale(only.key) || isWrapped === false) return { tree, messages: tree.root };
  if (!isWrapped && (hasValue(only.node) || writtenLanguage(only.key) !== writtenLanguage(locale)))
    return { tree, messages: tree.root };
  const wrapper = writtenLanguage(only.key) === writtenLanguage(locale) ? only : renamed(only, locale, syntax);
  return { tree, wrapper, messages: only.node };
}

function hasValue(node: Node): boolean {
  return isLeaf(node) && node.value !== undefined;
}

function renamed(member: Member, key: string, syntax: Syntax): Member {
  return { ...member, key, label: member.label.replace(/^[^:]*/, () => syntax.label(key).slice(0, -': '.length)) };
}

function printWith({ tree, wrapper }: Catalog, node: Node): string {
  return printTree({
    ...tree,
    root: wrapper ? { ...(tree.root as Container), members: [{ ...wrapper, node }] } : node,
  });
}

function outerIndent({ tree, wrapper }: Catalog): string {
  return (wrapper && indentOf(tree.root as Container)) ?? '';
}
