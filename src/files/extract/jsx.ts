/** Reads `<T>` and `<Plural>` of `dragoman-cms/react` and `/solid` from source code, as they read themselves at run time. */
import type { JSXAttribute, JSXElement, Node, Program } from '@babel/types';
import { type Content, PLURAL_FORMS } from '../../runtime/compose.ts';
import { literalOf, nameOf } from './syntax.ts';

export const RUNTIME_MODULE = /dragoman-cms\/(?:react|solid)\b/;

/** The code behind a placeholder or tag. A `bare` one is a plain `{name}`, whose name the running app cannot see. */
export type CodeValue = { role: 'variable' | 'bare' | 'element'; node: Node };

const VARIABLES = ['Var', 'Num', 'Currency', 'DateTime', 'Plural', 'T'];

/** Reads the components of one file. */
export class JsxReader {
  /** Elements that were read as part of an enclosing message, and have none of their own. */
  readonly #absorbed = new Set<Node>();
  readonly #code: string;
  readonly #imports = new Map<string, { name: string; from: string }>();

  constructor(program: Program, code: string) {
    this.#code = code;
    for (const statement of program.body) {
      if (statement.type !== 'ImportDeclaration') continue;
      const from = statement.source.value;
      for (const specifier of statement.specifiers) {
        const isRenamed = specifier.type === 'ImportSpecifier' && RUNTIME_MODULE.test(from);
        this.#imports.set(specifier.local.name, {
          name: nameOf(isRenamed ? specifier.imported : specifier.local),
          from,
        });
      }
    }
  }

  /** The element's name, or for one of our components the name that it is exported under. */
  nameOf(element: JSXElement): string {
    const tag = tagOf(element);
    return this.#imports.get(tag)?.name ?? tag;
  }

  /** The module that the element's component is imported from. */
  moduleOf({ openingElement: { name } }: JSXElement): string | undefined {
    const root = name.type === 'JSXMemberExpression' ? name.object : name;
    return root.type === 'JSXIdentifier' ? this.#imports.get(root.name)?.from : undefined;
  }

  /** Whether the element is a `<T>`, or a `<Plural>` that is not part of one. */
  isMessage(element: JSXElement): boolean {
    return !this.#absorbed.has(element) && (this.nameOf(element) === 'T' || this.#isPlural(element));
  }

  /** Whether the Vite plugin rewrites such an element: it is surely ours, and no spread can hide a prop. */
  isCompiled(element: JSXElement): boolean {
    const hasSpread = element.openingElement.attributes.some(({ type }) => type === 'JSXSpreadAttribute');
    return !hasSpread && RUNTIME_MODULE.test(this.moduleOf(element) ?? '');
  }

  /** The content of such an element. Undefined if some of its text is known only at run time. */
  read(element: JSXElement): Content<CodeValue>[] | undefined {
    return this.#isPlural(element) ? this.#readPlural(element) : this.#readAll(element.children);
  }

  #isPlural(element: JSXElement): boolean {
    return this.nameOf(element) === 'Plural' && attributeOf(element, 'n') !== undefined;
  }

  /** `count` is the code of the enclosing plural's number. */
  #readAll(nodes: readonly (Node | string)[], count?: string): Content<CodeValue>[] | undefined {
    const parts = nodes.map((node) => (typeof node === 'string' ? [node] : this.#readNode(node, count)));
    return parts.every((part) => part !== undefined) ? parts.flat() : undefined;
  }

  #readNode(node: Node, count?: string): Content<CodeValue>[] | undefined {
    const literal = node.type === 'JSXText' ? jsxText(node.value) : literalOf(node);
    if (this.#codeOf(node) === count && node.type !== 'JSXText') return [{ kind: 'count' }];
    if (literal !== undefined) return [literal];
    if (node.type === 'NumericLiteral') return [String(node.value)];
    if (node.type === 'JSXEmptyExpression') return [];
    if (node.type === 'JSXExpressionContainer') return this.#readNode(node.expression, count);
    if (node.type === 'JSXFragment') return this.#readAll(node.children, count);
    if (node.type === 'JSXElement') return this.#readElement(node, count);
    if (node.type === 'Identifier') return [{ kind: 'variable', name: node.name, value: { role: 'bare', node } }];
    if (node.type === 'BinaryExpression' && node.operator === '+' && literalOf(node.right) !== undefined)
      return this.#readAll([node.left, node.right], count);
    if (node.type === 'TemplateLiteral') {
      const parts = node.quasis.flatMap(({ value }, at) => [value.cooked ?? '', node.expressions[at] ?? '']);
      return this.#readAll(parts, count);
    }
    // `{{name}}` and `{{name: value}}`.
    const [only, second] = node.type === 'ObjectExpression' ? node.properties : [];
    if (only?.type !== 'ObjectProperty' || only.computed || second) return undefined;
    const name = literalOf(only.key) ?? nameOf(only.key);
    return [{ kind: 'variable', name, isDouble: true, value: { role: 'variable', node: only.value } }];
  }

  #readElement(node: JSXElement, count?: string): Content<CodeValue>[] | undefined {
    const component = this.nameOf(node);
    if (component === 'Fragment') return this.#readAll(node.children, count);
    if (this.#isPlural(node) && !attributeOf(node, 'id') && !attributeOf(node, 'params')) {
      this.#absorbed.add(node);
      return this.#readPlural(node);
    }
    const { attributes, name: tagName } = node.openingElement;
    if (VARIABLES.includes(component)) {
      const [child, second] = node.children.filter((it) => it.type !== 'JSXText' || jsxText(it.value));
      const isPlain = /^(?:Var|Num)$/.test(component) && attributes.length === 0 && !second;
      if (isPlain && child?.type === 'JSXExpressionContainer' && this.#codeOf(child.expression) === count)
        return [{ kind: 'count' }];
      const name = attributeOf(node, 'name');
      if (name && literalOf(name) === undefined) return undefined;
      return [{ kind: 'variable', name: literalOf(name), value: { role: 'variable', node } }];
    }
    const children = this.#readAll(node.children, count);
    const tag = tagName.type === 'JSXIdentifier' && /^[a-z]/.test(tagName.name) ? tagName.name : undefined;
    const hasAttributes = attributes.some((it) => !('name' in it && /^(?:key|ref)$/.test(String(it.name.name))));
    return children && [{ kind: 'element', tag, hasAttributes, children, value: { role: 'element', node } }];
  }

  #readPlural(element: JSXElement): Content<CodeValue>[] | undefined {
    const number = attributeOf(element, 'n') as Node;
    const forms: [string, Content<CodeValue>[]][] = [];
    for (const form of PLURAL_FORMS) {
      const value = attributeOf(element, form);
      const content = value && this.#readNode(value, this.#codeOf(number));
      if (content) forms.push([form, content]);
      else if (value || form === 'other') return undefined;
    }
    const name = literalOf(attributeOf(element, 'name'));
    return [{ kind: 'plural', name, forms, value: { role: 'variable', node: number } }];
  }

  #codeOf({ start, end }: Node): string {
    return this.#code.slice(start ?? 0, end ?? 0);
  }
}

/** The last name of an element's tag: `T` for both `<T>` and `<i18n.T>`. */
export function tagOf({ openingElement: { name } }: JSXElement): string {
  if (name.type === 'JSXIdentifier') return name.name;
  return name.type === 'JSXMemberExpression' ? name.property.name : name.name.name;
}

/** The expression or string of an attribute. */
export function attributeOf({ openingElement }: JSXElement, name: string): Node | undefined {
  const value = openingElement.attributes.findLast(
    (it): it is JSXAttribute => it.type === 'JSXAttribute' && it.name.name === name,
  )?.value;
  return value?.type === 'JSXExpressionContainer' ? value.expression : (value ?? undefined);
}

/** Text as JSX renders it: the white space around a line break goes, and the lines are joined by spaces. */
export function jsxText(written: string): string {
  return written
    .split(/(?<![ \t])[ \t]*\r?\n[ \t\r\n]*/)
    .filter(Boolean)
    .join(' ');
}
