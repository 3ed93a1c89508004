import type { CallExpression, Node } from '@babel/types';
import { literalOf, nameOf, propertyOf } from './syntax.ts';

/** Where the keys of a translation function are looked up. */
export interface KeyScope {
  /** i18next's namespaces, which are files. The first takes new keys. */
  namespaces?: string[];
  /** The key that all others are beneath: i18next's `keyPrefix`, or what next-intl calls a namespace. */
  prefix?: string;
  /** Whether either is known only at run time. */
  isDynamic?: boolean;
}

type Argument = Node | undefined;

/** Functions that return `t`, or an object or pair with `t` in it, by name. Each reads the scope from its arguments. */
const MAKERS: Record<string, (...args: Argument[]) => KeyScope> = {
  useTranslation: (namespace, options) => ({ ...namespacesOf(namespace), ...scopeOfOptions(options) }),
  withTranslation: (namespace, options) => ({ ...namespacesOf(namespace), ...scopeOfOptions(options) }),
  getFixedT: (_locale, namespace, prefix) => ({ ...namespacesOf(namespace), ...prefixOf(prefix) }),
  useTranslations: prefixOf,
  useScopedI18n: prefixOf,
  getScopedI18n: prefixOf,
  getTranslations: (first) => prefixOf(first?.type === 'ObjectExpression' ? propertyOf(first, 'namespace') : first),
  createTranslator: (options) => prefixOf(propertyOf(options, 'namespace')),
};

/** Matches code that mentions one of them. */
export const SCOPE_MAKERS = new RegExp(`\\b(?:${Object.keys(MAKERS).join('|')})\\b`);

type Range = { start: number; end: number };
/** A variable. With no `scope`, it only hides one of the same name further out. */
type Declaration = Range & { name: string; scope?: KeyScope };

const WHOLE_FILE: Range = { start: 0, end: Number.POSITIVE_INFINITY };

/** Finds out which scope a call such as `t('title')` has, from the declaration of its `t`. */
export class ScopeFinder {
  /** Every scope that the file makes. */
  readonly all: KeyScope[] = [];
  readonly #declarations: Declaration[] = [];
  /** The blocks around the node being visited, innermost last. */
  #blocks: Range[] = [];
  /** The scope of `withTranslation`, which reaches its component as the prop `t`. */
  #injected?: KeyScope;

  /** Nodes must come parents first. */
  visit(node: Node, base: number): void {
    const isFunction = 'params' in node && 'body' in node;
    if (!isFunction && !/^(?:BlockStatement|VariableDeclarator|CallExpression)$/.test(node.type)) return;
    const range = { start: base + (node.start ?? 0), end: base + (node.end ?? 0) };
    this.#blocks = this.#blocks.filter((block) => contains(block, range.start));
    if (isFunction || node.type === 'BlockStatement') this.#blocks.push(range);
    if (isFunction) for (const parameter of node.params) this.#declare(parameter);
    if (node.type === 'VariableDeclarator') this.#declare(node.id, node.init ?? undefined);
    const scope = scopeMadeBy(node);
    if (scope) this.all.push(scope);
    if (scope && nameOf((node as CallExpression).callee) === 'withTranslation') this.#injected = scope;
  }

  /** `isTranslator` says that the callee is declared as a translation function, whatever its name. */
  scopeOf(callee: Node, offset: number): { scope: KeyScope; isTranslator: boolean } | undefined {
    const name = nameOf(callee);
    // In `hook.t(…)`, the variable is `hook`.
    const variable = 'object' in callee && name === 't' ? callee.object : callee;
    const [nearest] = this.#declarations
      .filter((it) => variable.type === 'Identifier' && it.name === variable.name && contains(it, offset))
      .sort((a, b) => b.start - a.start);
    if (nearest?.scope) return { scope: nearest.scope, isTranslator: true };
    const isProp = name === 't' && (variable === callee ? nearest !== undefined : nameOf(variable) === 'props');
    return isProp && this.#injected ? { scope: this.#injected, isTranslator: false } : undefined;
  }

  #declare(pattern: Node, initial?: Node): void {
    const value = initial && unwrap(initial);
    const scope = value && scopeMadeBy(value);
    const add = (name: string, own?: KeyScope): void =>
      void this.#declarations.push({ ...(this.#blocks.at(-1) ?? WHOLE_FILE), name, scope: own });
    if (pattern.type === 'Identifier') add(pattern.name, scope);
    else if (pattern.type === 'ObjectPattern') {
      const t = pattern.properties.find((it) => 'key' in it && nameOf(it.key) === 't');
      if (t && 'value' in t && t.value.type === 'Identifier') add(t.value.name, scope);
    } else if (pattern.type === 'ArrayPattern') {
      const awaited =
        value?.type === 'CallExpression' && nameOf(value.callee) === 'all' ? value.arguments[0] : undefined;
      for (const [at, item] of pattern.elements.entries()) {
        if (item && awaited?.type === 'ArrayExpression') this.#declare(item, awaited.elements[at] ?? undefined);
        else if (item?.type === 'Identifier') add(item.name, at === 0 ? scope : undefined);
      }
    }
  }
}

/** The scope that i18next's options `ns` and `keyPrefix` give. It has no property for an option that is absent. */
export function scopeOfOptions(options: Argument): KeyScope {
  return { ...namespacesOf(propertyOf(options, 'ns')), ...prefixOf(propertyOf(options, 'keyPrefix')) };
}

function scopeMadeBy(node: Node): KeyScope | undefined {
  if (node.type !== 'CallExpression') return undefined;
  const name = nameOf(node.callee);
  return Object.hasOwn(MAKERS, name) ? MAKERS[name]?.(...node.arguments) : undefined;
}

function namespacesOf(node: Argument): KeyScope {
  if (!node || isNothing(node)) return {};
  const list = unwrap(node);
  const names = (list.type === 'ArrayExpression' ? list.elements : [list]).map((it) => literalOf(it ?? undefined));
  return names.every((it) => it !== undefined) ? { namespaces: names.filter(Boolean) } : { isDynamic: true };
}

function prefixOf(node: Argument): KeyScope {
  if (!node || isNothing(node)) return {};
  const prefix = literalOf(node);
  return prefix === undefined ? { isDynamic: true } : { prefix };
}

function isNothing(node: Node): boolean {
  return node.type === 'NullLiteral' || nameOf(node) === 'undefined' || ('value' in node && node.value === null);
}

/** Looks through `await` and TypeScript's assertions. */
function unwrap(node: Node): Node {
  if (node.type === 'AwaitExpression') return unwrap(node.argument);
  return node.type === 'TSAsExpression' || node.type === 'TSNonNullExpression' ? unwrap(node.expression) : node;
}

function contains({ start, end }: Range, offset: number): boolean {
  return start <= offset && offset < end;
}
