import type { CallExpression, Node, OptionalCallExpression, TaggedTemplateExpression } from '@babel/types';
import type { TextFile } from '../text-file.ts';
import { type KeyScope, ScopeFinder, scopeOfOptions } from './scopes.ts';
import { literalOf, nameOf, propertyOf } from './syntax.ts';

/** A message found in the code. */
export interface FoundMessage extends KeyScope {
  key: string;
  /** Absent when the code gives only a key. */
  text?: string;
  /** Whether `text` is an argument that may be something else, such as vue-i18n's locale. It then replaces nothing. */
  isTextDoubtful?: boolean;
  /** For our `<T>`: the text that it had as another library's, if that differs. */
  formerText?: string;
  context?: string;
  /** `path:line`. */
  location: string;
  /** For a function whose declaration is unknown, such as a parameter: every scope that the file creates. */
  possibleScopes?: KeyScope[];
}

/** A child of a `<T>` component: text or an element. Undefined stands for a value known only at run time. */
export type ComponentContent = string | { tag: string; children: ComponentContent[] } | undefined;

/** The names of the functions (`t`) and components (`T`) that mark a text for translation. */
type MessageMarkers = { functions: readonly string[]; components: readonly string[] };

type Call = CallExpression | OptionalCallExpression | TaggedTemplateExpression;
type Found<Item> = { offset: number; item: Item };

/** Collects the messages of one file. The script, Vue and Svelte scanners each feed it from their own syntax tree. */
export class MessageCollector {
  readonly file: TextFile;
  readonly #messages: Found<FoundMessage>[] = [];
  readonly #warnings: Found<string>[] = [];
  readonly #calls: { node: Call; base: number }[] = [];
  readonly #scopes = new ScopeFinder();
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
   * Looks at one node of code (Babel or ESTree). Nodes must come in the order of `walk`. `base` is the offset of the
   * parsed code within the file.
   */
  visit(node: Node, base = 0): void {
    this.#scopes.visit(node, base);
    if (/^(?:(?:Optional)?Call|TaggedTemplate)Expression$/.test(node.type))
      this.#calls.push({ node: node as Call, base });
  }

  /** Reads the calls, now that every declaration is known, and returns all findings in the order of the file. */
  finish(): { messages: FoundMessage[]; warnings: string[] } {
    for (const { node, base } of this.#calls.splice(0)) this.#readCall(node, base + (node.start ?? 0));
    const inOrder = <Item>(found: Found<Item>[]): Item[] =>
      found.sort((a, b) => a.offset - b.offset).map(({ item }) => item);
    return { messages: inOrder(this.#messages), warnings: inOrder(this.#warnings) };
  }

  #readCall(node: Call, offset: number): void {
    const [callee, [first, second, third]] = 'tag' in node ? [node.tag, [node.quasi]] : [node.callee, node.arguments];
    // next-intl has `t.rich(key)` and `t.markup(key)`.
    const isVariant = 'object' in callee && /^(?:rich|markup)$/.test(nameOf(callee));
    const target = isVariant ? callee.object : callee;
    const name = nameOf(target);
    const declared = this.#scopes.scopeOf(target, offset);
    if (!first || !(declared?.isTranslator || (!isVariant && this.#names.functions.includes(name)))) return;
    const options = third?.type === 'ObjectExpression' && second?.type !== 'ObjectExpression' ? third : second;
    const scope = { ...declared?.scope, ...scopeOfOptions(options) };
    const option = (key: string): string | undefined => literalOf(propertyOf(second, key) ?? propertyOf(third, key));
    const argument = literalOf(second);
    // vue-i18n takes a locale where i18next takes a text.
    const isLocale = argument !== undefined && isLocaleCode(argument);
    const text = (isLocale && (name === '$t' || 'object' in target) ? undefined : argument) ?? option('defaultValue');
    const isTextDoubtful = text !== undefined && text === argument && (isLocale || name === '$t');
    const possibleScopes = declared?.isTranslator ? undefined : this.#scopes.all;
    for (const branch of first.type === 'ConditionalExpression' ? [first.consequent, first.alternate] : [first]) {
      const key = literalOf(branch);
      if (key === undefined) this.#refuse(offset, `${name}() is not called with a literal text`);
      else if (scope.isDynamic) this.#refuse(offset, `the namespace or key prefix of ${name}() is not a literal text`);
      else this.#add(offset, { ...scope, key, text, isTextDoubtful, context: option('context'), possibleScopes });
    }
  }

  /**
   * Collects the message of a component. `message` is undefined if the content is known only at run time, as is a value
   * in `attributes` that is not a literal.
   */
  addComponent(
    offset: number,
    name: string,
    attributes: ReadonlyMap<string, string | undefined>,
    message: string | undefined,
    former?: string,
  ): void {
    const text = message?.trim();
    const dynamic = ['id', 'context'].find((it) => attributes.has(it) && attributes.get(it) === undefined);
    const id = attributes.get('id');
    const formerText = former?.trim() === text ? undefined : former?.trim();
    if (dynamic || text === undefined)
      this.#refuse(offset, `the ${dynamic ?? 'content'} of <${name}> is not a literal text`);
    else
      this.#add(offset, {
        key: id || text,
        text: (id && text) || undefined,
        formerText,
        context: attributes.get('context'),
      });
  }

  warn(offset: number, message: string): void {
    this.#warnings.push({ offset, item: `${this.#locationOf(offset)}: ${message}` });
  }

  #add(offset: number, message: Omit<FoundMessage, 'location'>): void {
    if (message.key.trim()) this.#messages.push({ offset, item: { ...message, location: this.#locationOf(offset) } });
  }

  #refuse(offset: number, reason: string): void {
    this.warn(offset, `${reason}, so it cannot be extracted`);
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

/** Converts an expression inside a `<T>`: a literal becomes its text, and the variable `name` becomes `{name}`. */
export function expressionContent(node: Node | undefined): ComponentContent {
  return node?.type === 'Identifier' ? `{${node.name}}` : literalOf(node);
}

/** Whether a text is spelled like a locale, and names a language: `ja` and `pt-BR`, but not `No` or `ok`. */
function isLocaleCode(text: string): boolean {
  const language = /^([a-z]{2,3})(?:[-_](?:[A-Z][a-z]{3}|[A-Za-z]{2}|\d{3})){0,2}$/.exec(text)?.[1];
  return language !== undefined && Intl.PluralRules.supportedLocalesOf(language).length > 0;
}

/**
 * Prints the children of another library's `<T>` as a message, such as `Hi <b>{name}</b>`, with names as they are
 * written. Undefined if any of them is known only at run time.
 */
export function serializeContent(children: readonly ComponentContent[]): string | undefined {
  const parts = children.map((child) => {
    if (typeof child !== 'object') return child;
    const inner = serializeContent(child.children);
    return inner === undefined ? undefined : inner ? `<${child.tag}>${inner}</${child.tag}>` : `<${child.tag}/>`;
  });
  return parts.includes(undefined) ? undefined : parts.join('');
}
