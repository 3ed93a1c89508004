import { canonicalLocale, isLocale } from '../../base/locale.ts';
import { detectFormat } from '../../shared/detect-format.ts';
import type { TextFile } from '../text-file.ts';
import type { FilePair, LocaleDocument } from './format.ts';
import { json } from './json.ts';
import { openKeyed } from './keyed.ts';
import { isLeaf, type Leaf, type Member, stringAt, type Tree } from './tree.ts';

const LOCALE_KEY = '@@locale';

/** Whether a JSON file is ARB, whatever its entry in the config says. */
export function isArb({ path, text }: TextFile): boolean {
  return /\.arb$/i.test(path) || /^\s*\{\s*"@@locale"\s*:/.test(text);
}

/** Opens a pair of Flutter's Application Resource Bundles: ICU messages, each described by an object under `@key`. */
export function openArb(pair: FilePair): LocaleDocument {
  // In Flutter an apostrophe is plain text, unless the project sets `use-escaping` and so doubles them.
  const usesEscaping = pair.source.text.includes("''");
  const document = openKeyed(pair, { parse: (file) => parse(file, usesEscaping) });
  const stated = document.existing.get(LOCALE_KEY);
  const fixed =
    isLocale(stated) && canonicalLocale(stated) === pair.to ? stated : pair.configLocale.replaceAll('-', '_');
  return { ...document, messages: document.messages.map((it) => (it.key === LOCALE_KEY ? { ...it, fixed } : it)) };
}

function parse(file: TextFile, usesEscaping: boolean): Tree {
  const tree = json.parse(file);
  if (isLeaf(tree.root)) return tree;
  const nodes = new Map(tree.root.members.map(({ key, node }) => [key, node]));
  const members = tree.root.members.map((member): Member => {
    const [key, { node }] = [String(member.key), member];
    if (member.role) return member;
    if (key === LOCALE_KEY) return { ...member, role: 'data' };
    if (key.startsWith('@'))
      return { ...member, role: 'note', describes: nodes.has(key.slice(1)) ? key.slice(1) : undefined };
    const context = stringAt(nodes.get(`@${key}`), 'description');
    return { ...member, context, node: isLeaf(node) ? asMessage(node, usesEscaping) : node };
  });
  return { ...tree, root: { ...tree.root, members } };
}

/** Presents a message with a plural or select as standard ICU, in which a plain apostrophe is doubled. */
function asMessage(leaf: Leaf, usesEscaping: boolean): Leaf {
  const { value } = leaf;
  if (typeof value !== 'string') return leaf;
  if (usesEscaping) return /[{']/.test(value) ? { ...leaf, format: 'icu' } : leaf;
  const isIcu = (text: string): boolean => detectFormat(text) === 'icu';
  return {
    ...leaf,
    format: detectFormat(value),
    value: isIcu(value) ? value.replace(/'(?=[{}#<>|'])/g, "''") : value,
    serialize: (text) => JSON.stringify(isIcu(String(text)) ? String(text).replaceAll("''", "'") : text),
  };
}
