/** Reads and prints one file of keyed messages, which Rails wraps in a top-level key that names the locale. */
import { isLocale, writtenLanguage } from '../../base/locale.ts';
import type { Path } from '../../shared/json.ts';
import { errorAt, type TextFile } from '../text-file.ts';
import type { Scalar } from './format.ts';
import { indentOf, leavesOf } from './reshape.ts';
import {
  type Container,
  isLeaf,
  type Member,
  printTree,
  type Syntax,
  type Tree,
  type TreeFormat,
  type TreeNode,
} from './tree.ts';

export const NO_KEYS = 'keys with messages were expected';

/** A parsed file. `wrapper` is the single top-level locale key that Rails puts around `messages`. */
export type ParsedCatalog = { tree: Tree; wrapper?: Member; messages: TreeNode };

/** The messages of a source file by their paths. */
export function messagesIn(file: TextFile, locale: string, syntax: Syntax): Iterable<[Path, Scalar]> {
  return leavesOf(readCatalog(file, locale, syntax).messages);
}

/**
 * Parses a file and finds its locale wrapper, if any. For a target, `isWrapped` says whether the source has one. A
 * wrapper that names another language, as in a fresh copy of the source, is renamed to `locale`.
 */
export function readCatalog(file: TextFile, locale: string, format: TreeFormat, isWrapped?: boolean): ParsedCatalog {
  const tree = format.parse(file);
  if (hasValue(tree.root)) throw errorAt(file, 0, NO_KEYS);
  const [only, second] = isLeaf(tree.root) || tree.root.isEntries ? [] : tree.root.members;
  if (!only || second || !isLocale(only.key) || isWrapped === false) return { tree, messages: tree.root };
  if (!isWrapped && (hasValue(only.node) || writtenLanguage(only.key) !== writtenLanguage(locale)))
    return { tree, messages: tree.root };
  const wrapper = writtenLanguage(only.key) === writtenLanguage(locale) ? only : renameWrapper(only, locale);
  return { tree, wrapper, messages: only.node };
}

function hasValue(node: TreeNode): boolean {
  return isLeaf(node) && node.value !== undefined;
}

/** Gives a wrapper another locale. YAML would read a plain `no`, for Norwegian, as false. */
export function renameWrapper(member: Member, key: string): Member {
  const isQuoted = member.label.startsWith('"') || /^(?:no|on|off|yes)$/i.test(key);
  return { ...member, key, label: member.label.replace(/^[^:]*/, () => (isQuoted ? JSON.stringify(key) : key)) };
}

/** The file's text with `node` in place of its messages. */
export function printWith({ tree, wrapper }: ParsedCatalog, node: TreeNode): string {
  return printTree({
    ...tree,
    root: wrapper ? { ...(tree.root as Container), members: [{ ...wrapper, node }] } : node,
  });
}

/** The indentation of the level around the messages. */
export function outerIndent({ tree, wrapper }: ParsedCatalog): string {
  return (wrapper && indentOf(tree.root as Container)) ?? '';
}
