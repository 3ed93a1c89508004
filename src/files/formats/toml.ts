import { type AST, ParseError, parseTOML } from 'toml-eslint-parser';
import { errorAt, type TextFile } from '../text-file.ts';
import { type EntrySpan, toEntries, toEntryTree, unicodeEscape } from './entries.ts';
import type { Scalar } from './format.ts';
import { type NodeSpan, type TreeFormat, toTree } from './tree.ts';

const COMMENT = /#([^\n]*)/g;

/** TOML, as Hugo and go-i18n use it. A table, or a dotted key, is one member whose key has the dots in it. */
export const toml: TreeFormat = {
  pluralSeparators: '_.',
  parse(file) {
    const { text } = file;
    const spans = parse(file).body[0].body.map((item): EntrySpan => {
      if (item.type === 'TOMLKeyValue') return entryOf(item, text);
      const [start, end] = item.range;
      const headerEnd = text.indexOf(']', item.key.range[1]) + (item.kind === 'array' ? 2 : 1);
      const node = toEntries(
        text,
        [headerEnd, end],
        item.body.map((pair) => entryOf(pair, text)),
        COMMENT,
      );
      return {
        key: item.resolvedKey.join('.'),
        start,
        end,
        label: text.slice(start, headerEnd),
        node,
        isSection: true,
      };
    });
    return toEntryTree(text, spans, COMMENT);
  },
};

function parse(file: TextFile): AST.TOMLProgram {
  try {
    return parseTOML(file.text);
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    throw errorAt(file, error.index, `not valid TOML: ${error.message.toLowerCase()}`);
  }
}

function entryOf(pair: AST.TOMLKeyValue, text: string): EntrySpan {
  const [[start, end], [valueStart]] = [pair.range, pair.value.range];
  const { root } = toTree(text.slice(valueStart, end), spanOf(pair.value, valueStart));
  return { key: keyOf(pair), start, end, label: text.slice(start, valueStart), node: root };
}

function keyOf({ key }: AST.TOMLKeyValue): string {
  return key.keys.map((step) => (step.type === 'TOMLBare' ? step.name : step.value)).join('.');
}

/** The span of a value, with offsets counted from `origin`. */
function spanOf(node: AST.TOMLContentNode, origin: number): NodeSpan {
  const range = { start: node.range[0] - origin, end: node.range[1] - origin };
  if (node.type === 'TOMLValue') {
    if (node.kind === 'string') return { ...range, value: node.value, serialize: (value) => serialize(value, node) };
    const isPlain = typeof node.value === 'boolean' || Number.isFinite(node.value);
    return { ...range, value: isPlain ? (node.value as Scalar) : undefined, serialize };
  }
  const members =
    node.type === 'TOMLArray'
      ? node.elements.map((item, key) => ({ key, start: item.range[0] - origin, span: spanOf(item, origin) }))
      : node.body.map((pair) => ({
          key: keyOf(pair),
          start: pair.range[0] - origin,
          span: spanOf(pair.value, origin),
        }));
  return { ...range, isList: node.type === 'TOMLArray', isFlow: true, members };
}

/** Writes a value in the quotes of `model` where they can hold it, and otherwise in double quotes. */
function serialize(value: Scalar, model?: AST.TOMLStringValue): string {
  if (typeof value !== 'string') return String(value);
  const isMultiline = model?.multiline === true && value.includes('\n');
  if (model?.style === 'literal' && !/['\p{Cc}]/u.test(isMultiline ? value.replaceAll('\n', '') : value))
    return isMultiline ? `'''\n${value}'''` : `'${value}'`;
  const escapeLine = (line: string): string => JSON.stringify(line).slice(1, -1).replaceAll('\x7f', unicodeEscape);
  return isMultiline ? `"""\n${value.split('\n').map(escapeLine).join('\n')}"""` : `"${escapeLine(value)}"`;
}
