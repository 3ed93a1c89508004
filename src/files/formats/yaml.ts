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
import { faultAt, type TextFile } from '../text-file.ts';
import type { Scalar } from './format.ts';
import { type Shape, type Syntax, toTree } from './tree.ts';

export const yaml: Syntax = {
  parse(file) {
    // The parser's own search for keys that are there twice takes quadratic time.
    const { contents, errors } = parseDocument(file.text, {
      keepSourceTokens: true,
      prettyErrors: false,
      uniqueKeys: false,
    });
    const [error] = errors;
    if (error) throw faultAt(file, error.pos[0], `not valid YAML: ${error.message.split(';')[0]}`);
    return toTree(file.text, contents ? shapeOf(contents, file) : opaque(0, 0));
  },
  label: (key) => `${spell(key)}: `,
  leaf: (value) => ({ raw: spell(value), value, spell }),
};

function shapeOf(node: ParsedNode, file: TextFile): Shape {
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
    return { start, end, value: value as Scalar, spell: (other) => spell(other, node.type, raw) };
  }
  if (!isCollection(node)) return opaque(start, end);
  const token = node.srcToken;
  const starts = token && 'items' in token ? token.items.map((item) => item.start.find(isPartOfMember)?.offset) : [];
  const seen = new Set<string | number>();
  const members = node.items.map((item, index) => {
    const [name, inner] = isPair(item) ? [item.key, item.value] : [undefined, item];
    const key = !isMap(node) ? index : isScalar(name) ? (name.source ?? String(name.value)) : String(name);
    const own = (name ?? inner)?.range[0] ?? start;
    if (seen.has(key) && key !== '<<') throw faultAt(file, own, `the key ${JSON.stringify(key)} is there twice`);
    seen.add(key);
    const keyEnd = name?.range[1] ?? own;
    return { key, start: starts[index] ?? own, shape: isNode(inner) ? shapeOf(inner, file) : opaque(keyEnd, keyEnd) };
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

function opaque(start: number, end: number): Shape {
  return { start, end, spell };
}

/** In the style of `model` where that reads back as the value, also in the YAML 1.1 of Rails; else in double quotes. */
function spell(value: Scalar, style: YamlScalar.Type = 'PLAIN', model = ''): string {
  const quoted = JSON.stringify(value);
  if (typeof value !== 'string' || style === 'QUOTE_DOUBLE') return quoted;
  if (style === 'QUOTE_SINGLE') return /\p{Cc}/u.test(value) ? quoted : `'${value.replaceAll("'", "''")}'`;
  if (style === 'PLAIN') {
    // Commas and brackets end a plain value inside brackets, unless the model shows that it is not there.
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
