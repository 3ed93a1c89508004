import type { Node } from '@babel/types';
import type { TextFile } from '../text-file.ts';

/** A message in the code. It has no `text` when the code gives only its key. */
export type Finding = { key: string; text?: string; context?: string; place: string };

/** The content of a `<T>`: text, or an element. Undefined stands for what is known only when the app runs. */
export type Content = string | { tag: string; children: Content[] } | undefined;

export type Names = { functions: readonly string[]; components: readonly string[] };

/** Collects the messages of one file, whichever parser walks it. */
export class Finder {
  readonly findings: Finding[] = [];
  readonly warnings: string[] = [];
  readonly file: TextFile;
  readonly #names: Names;
  readonly #lineStarts: number[];

  constructor(file: TextFile, names: Names) {
    this.file = file;
    this.#names = names;
    this.#lineStarts = [0, ...[...file.text.matchAll(/\n/g)].map(({ index }) => index + 1)];
  }

  isComponent(name: string): boolean {
    return this.#names.components.includes(name);
  }

  /** Looks at any node of Babel's or ESTree's. `base` is where the parsed code starts in the file. */
  call(node: Node, base = 0): void {
    const isCall = node.type === 'CallExpression' || node.type === 'OptionalCallExpression';
    if (!isCall && node.type !== 'TaggedTemplateExpression') return;
    const name = nameOf(isCall ? node.callee : node.tag);
    const [first, second, third] = isCall ? node.arguments : [node.quasi];
    if (!first || !this.#names.functions.includes(name)) return;
    const offset = base + (node.start ?? 0);
    const keys = (first.type === 'ConditionalExpression' ? [first.consequent, first.alternate] : [first]).map(
      literalOf,
    );
    const option = (key: string): string | undefined => literalOf(propertyOf(second, key) ?? propertyOf(third, key));
    for (const key of keys) {
      if (key === undefined) this.#warn(offset, `${name}() is not called with a literal text`);
      else this.#add(offset, { key, text: literalOf(second) ?? option('defaultValue'), context: option('context') });
    }
  }

  /** An attribute that is not a literal has the value undefined. */
  component(
    offset: number,
    name: string,
    attributes: ReadonlyMap<string, string | undefined>,
    children: readonly Content[],
  ): void {
    const text = spell(children)?.trim();
    const dynamic = ['id', 'context'].find((it) => attributes.has(it) && attributes.get(it) === undefined);
    const id = attributes.get('id');
    if (dynamic || text === undefined)
      this.#warn(offset, `the ${dynamic ?? 'content'} of <${name}> is not a literal text`);
    else this.#add(offset, { key: id || text, text: (id && text) || undefined, context: attributes.get('context') });
  }

  #add(offset: number, finding: Omit<Finding, 'place'>): void {
    if (finding.key.trim()) this.findings.push({ ...finding, place: this.#placeOf(offset) });
  }

  #warn(offset: number, message: string): void {
    this.warnings.push(`${this.#placeOf(offset)}: ${message}, so it cannot be extracted`);
  }

  #placeOf(offset: number): string {
    let [low, high] = [0, this.#lineStarts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if ((this.#lineStarts[middle] ?? 0) <= offset) low = middle;
      else high = middle;
    }
    return `${this.file.path}:${low + 1}`;
  }
}

/** Visits every node under `root`, in the order of the code. */
export function walk<T extends { type: unknown }>(root: unknown, visit: (node: T) => void): void {
  const pending = [root];
  while (pending.length > 0) {
    const value = pending.pop();
    if (typeof value !== 'object' || value === null) continue;
    if ('type' in value) visit(value as T);
    for (const child of Object.values(value).reverse()) if (typeof child === 'object') pending.push(child);
  }
}

/** The text of a string, of a template without expressions, or of a sum of those. */
export function literalOf(node: Node | undefined): string | undefined {
  if (!node) return undefined;
  if (/^(?:String)?Literal$/.test(node.type))
    return 'value' in node && typeof node.value === 'string' ? node.value : undefined;
  if (node.type === 'TemplateLiteral')
    return node.expressions.length === 0 ? (node.quasis[0]?.value.cooked ?? undefined) : undefined;
  if (node.type === 'TSAsExpression' || node.type === 'TSSatisfiesExpression') return literalOf(node.expression);
  if (node.type !== 'BinaryExpression' || node.operator !== '+') return undefined;
  const [left, right] = [literalOf(node.left), literalOf(node.right)];
  return left === undefined || right === undefined ? undefined : left + right;
}

/** An expression inside a `<T>`: a literal is its text, and a variable a placeholder. */
export function contentOf(node: Node | undefined): Content {
  return node?.type === 'Identifier' ? `{${node.name}}` : literalOf(node);
}

/** `t` for `t`, `i18n.t` and `this.t`. */
function nameOf(callee: Node): string {
  if (callee.type === 'Identifier') return callee.name;
  const isMember = callee.type === 'MemberExpression' || callee.type === 'OptionalMemberExpression';
  return isMember && !callee.computed ? nameOf(callee.property) : '';
}

function propertyOf(node: Node | undefined, name: string): Node | undefined {
  if (node?.type !== 'ObjectExpression') return undefined;
  const property = node.properties.find((it) => 'key' in it && (literalOf(it.key) ?? nameOf(it.key)) === name);
  return property && 'value' in property ? property.value : undefined;
}

function spell(children: readonly Content[]): string | undefined {
  const parts = children.map((child) => {
    if (typeof child !== 'object') return child;
    const inner = spell(child.children);
    return inner === undefined ? undefined : inner ? `<${child.tag}>${inner}</${child.tag}>` : `<${child.tag}/>`;
  });
  return parts.includes(undefined) ? undefined : parts.join('');
}
