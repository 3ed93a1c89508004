/** Reads syntax trees, both Babel's and ESTree. */
import type { Node } from '@babel/types';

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

/** The last name of a callee: `t` for each of `t`, `i18n.t` and `this.t`. */
export function nameOf(callee: Node): string {
  if (callee.type === 'Identifier') return callee.name;
  const isMember = callee.type === 'MemberExpression' || callee.type === 'OptionalMemberExpression';
  return isMember && !callee.computed ? nameOf(callee.property) : '';
}

/** The value of an object literal's property. */
export function propertyOf(node: Node | undefined, name: string): Node | undefined {
  if (node?.type !== 'ObjectExpression') return undefined;
  const property = node.properties.find((it) => 'key' in it && (literalOf(it.key) ?? nameOf(it.key)) === name);
  return property && 'value' in property ? property.value : undefined;
}
