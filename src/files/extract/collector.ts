import type { Node } from '@babel/types';
import type { TextFile } from '../text-file.ts';

/** A message found in the code at `location` (`path:line`). `text` is absent when the code gives only a key. */
export type FoundMessage = { key: string; text?: string; context?: string; location: string };

/** A child of a `<T>` component: text or an element. Undefined stands for a value known only at run time. */
export type ComponentContent = string | { tag: string; children: ComponentContent[] } | undefined;

/** The names of the functions (`t`) and components (`T`) that mark a text for translation. */
export type MessageMarkers = { functions: readonly string[]; components: readonly string[] };

/** Collects the messages of one file. The script, Vue and Svelte scanners each feed it from their own syntax tree. */
export class MessageCollector {
  readonly messages: FoundMessage[] = [];
  readonly warnings: string[] = [];
  readonly file: TextFile;
  readonly #names: MessageMarkers;
  readonly #lineStarts: number[];

  constructor(file: TextFile, names: MessageMarkers) {
    this.file = file;
    this.#names = names;
    this.#lineStarts = [0, ...[...file.text.matchAll(/\n/g)].map(({ index }) => index + 1)];
  }

  isComponent(name: string): boolean {
    return this.#names.components.includes(name);
  }

  /**
   * Collects the message if `node` (Babel or ESTree) calls a translation function, and ignores any other node. `base`
   * is the offset of the parsed code within the file.
   */
  visitCall(node: Node, base = 0): void {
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

  /** Collects the message of a `<T>` component. In `attributes`, a value that is not a literal is undefined. */
  visitComponent(
    offset: number,
    name: string,
    attributes: ReadonlyMap<string, string | undefined>,
    children: readonly ComponentContent[],
  ): void {
    const text = serializeContent(children)?.trim();
    const dynamic = ['id', 'context'].find((it) => attributes.has(it) && attributes.get(it) === undefined);
    const id = attributes.get('id');
    if (dynamic || text === undefined)
      this.#warn(offset, `the ${dynamic ?? 'content'} of <${name}> is not a literal text`);
    else this.#add(offset, { key: id || text, text: (id && text) || undefined, context: attributes.get('context') });
  }

  #add(offset: number, message: Omit<FoundMessage, 'location'>): void {
    if (message.key.trim()) this.messages.push({ ...message, location: this.#locationOf(offset) });
  }

  #warn(offset: number, message: string): void {
    this.warnings.push(`${this.#locationOf(offset)}: ${message}, so it cannot be extracted`);
  }

  #locationOf(offset: number): string {
    let [low, high] = [0, this.#lineStarts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if ((this.#lineStarts[middle] ?? 0) <= offset) low = middle;
      else high = middle;
    }
    return `${this.file.path}:${low + 1}`;
  }
}

/** Visits every syntax node under `root`, depth first. */
export function walk<T extends { type: unknown }>(root: unknown, visit: (node: T) => void): void {
  const pending = [root];
  while (pending.length > 0) {
    const value = pending.pop();
    if (typeof value !== 'object' || value === null) continue;
    if ('type' in value) visit(value as T);
    for (const child of Object.values(value).reverse()) if (typeof child === 'object') pending.push(child);
  }
}

/** The value of a string literal, a template without expressions, or a concatenation of those; else undefined. */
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

/** Converts an expression inside a `<T>`: a literal becomes its text, and the variable `name` becomes `{name}`. */
export function contentOf(node: Node | undefined): ComponentContent {
  return node?.type === 'Identifier' ? `{${node.name}}` : literalOf(node);
}

/** The last name of a callee: `t` for each of `t`, `i18n.t` and `this.t`. */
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

/** Prints children as a message, such as `Hi <b>{name}</b>`. Undefined if any of them is known only at run time. */
function serializeContent(children: readonly ComponentContent[]): string | undefined {
  const parts = children.map((child) => {
    if (typeof child !== 'object') return child;
    const inner = serializeContent(child.children);
    return inner === undefined ? undefined : inner ? `<${child.tag}>${inner}</${child.tag}>` : `<${child.tag}/>`;
  });
  return parts.includes(undefined) ? undefined : parts.join('');
}
