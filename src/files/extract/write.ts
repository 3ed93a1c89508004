import { NO_KEYS, outerIndent, printWith, readCatalog } from '../formats/catalog.ts';
import type { Scalar } from '../formats/format.ts';
import { fill, indentOf, keyOf, leavesOf } from '../formats/reshape.ts';
import { type Container, isLeaf, type Member, print, type Syntax } from '../formats/tree.ts';
import { errorAt, type TextFile } from '../text-file.ts';

type Text = { path: readonly string[]; text: string };

/** `indent` is that of the members, and is undefined where they share a line. `step` is one level of it. */
type Layout = { syntax: Syntax; isFlow: boolean; indent?: string; step: string };

/** Returns the source file's text with `texts` applied: existing keys are updated, and new ones appended to their group. */
export function withMessages(file: TextFile, locale: string, syntax: Syntax, texts: readonly Text[]): string {
  const catalog = readCatalog(file, locale, syntax);
  const added = new Map(texts.map((text) => [text.path.join('.'), text]));
  const values = new Map<string, Scalar>();
  for (const [path, value] of leavesOf(catalog.messages)) {
    values.set(keyOf(path), added.get(path.join('.'))?.text ?? value);
    added.delete(path.join('.'));
  }
  const step = /^[ \t]+(?=[^\s*])/m.exec(file.text)?.[0] ?? '  ';
  const messages = fill(catalog.messages, values);
  if (!messages || isLeaf(messages)) {
    const layout = { syntax, isFlow: false, indent: catalog.wrapper ? step : '', step };
    const block = print(extend(emptyGroup(false), [...added.values()], layout));
    return `${file.text.replace(/[^\n]$/, '$&\n')}${block.slice(1)}\n`;
  }
  if (messages.isList) throw errorAt(file, 0, NO_KEYS);
  const layout = layoutOf(messages, { syntax, isFlow: messages.isFlow, indent: outerIndent(catalog), step });
  return printWith(catalog, extend(messages, [...added.values()], layout));
}

function extend(group: Container, texts: readonly Text[], layout: Layout): Container {
  const { syntax, indent, step } = layout;
  const members = [...group.members];
  const append = (key: string, label: string, node: Member['node']): number =>
    members.push({ key, lead: indent === undefined ? ' ' : `\n${indent}`, label, node, beforeComma: '', trail: '' });
  for (const { path, text } of texts) {
    const [head = '', ...rest] = path;
    let at = rest.length > 0 ? members.findIndex(({ key }) => String(key) === head) : -1;
    // A file that spells its groups with dots gets a key of the same kind.
    if (rest.length > 0 && at < 0 && !group.members.some(({ key }) => String(key).startsWith(`${head}.`))) {
      const label = layout.isFlow ? syntax.label(head) : syntax.label(head).trimEnd();
      at = append(head, label, emptyGroup(layout.isFlow)) - 1;
    }
    const parent = members[at];
    if (!parent || isLeaf(parent.node) || parent.node.isList)
      append(path.join('.'), syntax.label(path.join('.')), syntax.leaf(text));
    else members[at] = { ...parent, node: extend(parent.node, [{ path: rest, text }], layoutOf(parent.node, layout)) };
  }
  const opens = group.isFlow && group.members.length === 0 && indent !== undefined && !group.tail.includes('\n');
  return { ...group, members, tail: opens ? `\n${indent.slice(step.length)}}` : group.tail };
}

function layoutOf(group: Container, outer: Layout): Layout {
  const deeper = outer.indent === undefined ? undefined : outer.indent + outer.step;
  return { ...outer, isFlow: group.isFlow, indent: group.members.length > 0 ? indentOf(group) : deeper };
}

function emptyGroup(isFlow: boolean): Container {
  const [head, tail] = isFlow ? ['{', '}'] : ['', ''];
  return { isList: false, isFlow, startsInLine: false, trailingComma: false, head, members: [], tail };
}
