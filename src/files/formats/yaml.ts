import {
  isCollection,
  isMap,
  isNode,
  isPair,
  isScalar,
  type ParsedNode,
  parseDocument,
  type Scalar as YamlScalar,
} from 'yaml';
import { errorAt, type TextFile } from '../text-file.ts';
import type { Scalar } from './format.ts';
import { type NodeSpan, type Syntax, toTree } from './tree.ts';

export const yaml: Syntax = {
  parse(file) {
    // `uniqueKeys` takes quadratic time, so `spanOf` checks for duplicates instead.
    const { contents, errors } = parseDocument(file.text, {
      keepSourceTokens: true,
      prettyErrors: false,
      uniqueKeys: false,
    });
    const [error] = errors;
    if (error) throw errorAt(file, error.pos[0], `not valid YAML: ${error.message.split(';')[0]}`);
    return toTree(file.text, contents ? spanOf(contents, file) : opaque(0, 0));
  },
  pluralSeparators: '_',
  label: (key) => `${serialize(key)}: `,
  leaf: (value) => ({ raw: serialize(value), value, serialize }),
};

function spanOf(node: ParsedNode, file: TextFile): NodeSpan {
  const [start, reach] = node.range;
  const whole = file.text.slice(start, reach);
  // Spaces at the end of a block's last line are part of its text.
  const lineEnd = whole.indexOf('\n', whole.trimEnd().length);
  const raw = lineEnd < 0 ? whole : whole.slice(0, lineEnd);
  const end = start + raw.length;
  if (isScalar(node)) {
    const { value } = node;
    const isPlainData =
      raw !== '' && (value === null || /^(?:string|boolean)$/.test(typeof value) || Number.isFinite(value));
    if (!isPlainData) return opaque(start, end);
    return { start, end, value: value as Scalar, serialize: (other) => serialize(other, node.type, raw) };
  }
  if (!isCollection(node)) return opaque(start, end);
  const token = node.srcToken;
  const starts = token && 'items' in token ? token.items.map((item) => item.start.find(isPartOfMember)?.offset) : [];
  const seen = new Set<string | number>();
  const members = node.items.map((item, index) => {
    const [name, inner] = isPair(item) ? [item.key, item.value] : [undefined, item];
    const key = !isMap(node) ? index : isScalar(name) ? (name.source ?? String(name.value)) : String(name);
    const own = (name ?? inner)?.range[0] ?? start;
    if (seen.has(key) && key !== '<<') throw errorAt(file, own, `the key ${JSON.stringify(key)} is there twice`);
    seen.add(key);
    const keyEnd = name?.range[1] ?? own;
    return { key, start: starts[index] ?? own, span: isNode(inner) ? spanOf(inner, file) : opaque(keyEnd, keyEnd) };
  });
  return {
    start: node.flow ? start : (members[0]?.start ?? start),
    end,
    isList: !isMap(node),
    isFlow: node.flow === true,
    members,
  };
}

function isPartOfMember({ type }: { type: string }): boolean {
  return ['seq-item-ind', 'explicit-key-ind', 'anchor', 'tag'].includes(type);
}

/** The span of a node that is copied verbatim and never translated. */
function opaque(start: number, end: number): NodeSpan {
  return { start, end, serialize };
}

/**
 * Serializes a value in the given style, taking a block's header and indentation from `model`, the old raw text. Falls
 * back on double quotes if the result would read back differently in YAML 1.2 or in 1.1, which Rails uses.
 */
function serialize(value: Scalar, style: YamlScalar.Type = 'PLAIN', model = ''): string {
  const quoted = JSON.stringify(value);
  if (typeof value !== 'string' || style === 'QUOTE_DOUBLE') return quoted;
  if (style === 'QUOTE_SINGLE') return /\p{Cc}/u.test(value) ? quoted : `'${value.replaceAll("'", "''")}'`;
  if (style === 'PLAIN') {
    // Commas and brackets would end a plain scalar in a flow collection. If the old text has any, this is not one.
    const isSafe = !/\p{Cc}|^[:=]/u.test(value) && (!/[,[\]{}]/.test(value) || /[,[\]{}]/.test(model));
    return isSafe && readsAs(value, value) ? value : quoted;
  }
  const [, header = '', indent = ' '] = /^(.*)\n+( *)/.exec(model) ?? [];
  const body = value.replace(/(?<!\n)\n+$/, '');
  const lines = style === 'BLOCK_FOLDED' ? body.replace(/\n+/g, '$&\n') : body;
  const block = `${header}\n${lines.replace(/^(?=.)/gm, indent)}`;
  return !/[+\d]/.test(header.slice(0, 3)) && readsAs(block, value) ? block : quoted;
}

function readsAs(raw: string, value: string): boolean {
  return (['1.1', '1.2'] as const).every((version) => {
    const document = parseDocument(`k: ${raw}\n`, { version });
    return document.errors.length === 0 && document.get('k') === value;
  });
}
