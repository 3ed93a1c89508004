/**
 * Turns the children of a `<T>` into its message, which is also its key. `dragoman extract` and the Vite plugin read
 * the children from the source code, and the components from their props; all of them call `composeMessage`.
 */

/** A child of `<T>`. `Value` is whatever the caller needs to render it: a piece of code, or a framework's element. */
export type Content<Value> =
  | string
  /**
   * An untranslated value. With no `name` it is numbered. `isDouble` prints it as `{{name}}`. `shows` returns the value
   * if it is displayed with no format options, so that it can be compared with a plural's count.
   */
  | { kind: 'variable'; value: Value; name?: string; isDouble?: boolean; shows?(): unknown }
  /** A component has no `tag`, as minifying changes its name. Elements with no attributes can share a name. */
  | { kind: 'element'; value: Value; tag?: string; hasAttributes: boolean; children: Content<Value>[] }
  | { kind: 'plural'; value: Value; name?: string; forms: [form: string, children: Content<Value>[]][] }
  /**
   * The count of the enclosing plural. With `otherwise`, it is a number that equals the count and may be a literal;
   * `otherwise` is the content to use in that case.
   */
  | { kind: 'count'; otherwise?: Content<Value> };

/** The props of `<Plural>` that hold its forms. */
export const PLURAL_FORMS = ['zero', 'one', 'two', 'few', 'many', 'other'] as const;

/** `message` has no white space around it; that is in `before` and `after`. */
type Composed<Value> = { message: string; before: string; after: string; values: Map<string, Value> };

/**
 * `isCount` is asked, in order, about each number that equals the plural's count: is it the count, or a literal in the
 * code?
 */
export function composeMessage<Value>(
  content: readonly Content<Value>[],
  isCount: () => boolean = () => true,
): Composed<Value> {
  const values = new Map<string, Value>();
  const sharedTags = new Set<string>();
  const all = descendants(content);
  const isIcu = all.some((node) => typeof node !== 'string' && node.kind === 'plural');
  const given = new Set(all.map((node) => (typeof node !== 'string' && 'name' in node ? node.name : undefined)));
  let position = 0;

  const register = (name: string, value: Value): string => {
    if (!values.has(name)) values.set(name, value);
    return name;
  };
  const unusedName = (base: string): string => {
    let name = base;
    for (let suffix = 2; values.has(name) || given.has(name); suffix++) name = base + suffix;
    return name;
  };

  function print(nodes: readonly Content<Value>[]): string {
    let [printed, text, followsArgument] = ['', '', false];
    for (const child of nodes) {
      const node =
        typeof child !== 'string' && child.kind === 'count' && child.otherwise && !isCount() ? child.otherwise : child;
      if (typeof node === 'string') text += node;
      else {
        // Outside ICU, `${0}` would be read as one placeholder, and lose its dollar sign.
        const syntax = printSyntax(node, !isIcu && text.endsWith('$'));
        const isArgument = isIcu || /^\{(?!\{)/.test(syntax);
        printed += escapeText(text, followsArgument, isArgument) + syntax;
        [text, followsArgument] = ['', isArgument];
      }
    }
    return printed + escapeText(text, followsArgument, isIcu);
  }

  /** Doubles the apostrophes beside an argument, where ICU would take them for quotes. */
  function escapeText(text: string, followsArgument: boolean, precedesArgument: boolean): string {
    return text
      .replace(/[ \t]+/g, ' ')
      .replace(/'/g, (_, at: number, whole: string) =>
        (followsArgument && at === 0) || (precedesArgument && at === whole.length - 1) ? "''" : "'",
      );
  }

  function printSyntax(node: Exclude<Content<Value>, string>, needsDouble: boolean): string {
    if (node.kind === 'count') return '#';
    if (node.kind === 'variable') {
      const name = register(node.name ?? String(position++), node.value);
      return !isIcu && (node.isDouble || needsDouble) ? `{{${name}}}` : `{${name}}`;
    }
    if (node.kind === 'plural') {
      const name = register(node.name ?? unusedName('count'), node.value);
      // `zero` is for the number 0 in every language, and few languages have it as a category.
      const forms = node.forms.map(([form, children]) => `${form === 'zero' ? '=0' : form} {${print(children)}}`);
      return `{${name}, plural, ${forms.join(' ')}}`;
    }
    const { tag, hasAttributes } = node;
    const isShared = tag && !hasAttributes && sharedTags.has(tag);
    const name = register(isShared ? tag : tag ? unusedName(tag) : String(position++), node.value);
    if (!hasAttributes) sharedTags.add(name);
    const inner = print(node.children);
    return inner ? `<${name}>${inner}</${name}>` : `<${name}/>`;
  }

  const whole = print(content);
  const message = whole.trim();
  const start = whole.indexOf(message);
  return { message, before: whole.slice(0, start), after: whole.slice(start + message.length), values };
}

function descendants<Value>(content: readonly Content<Value>[]): Content<Value>[] {
  return content.flatMap((node) => {
    if (typeof node === 'string' || node.kind === 'variable' || node.kind === 'count') return [node];
    return [node, ...descendants(node.kind === 'element' ? node.children : node.forms.flatMap(([, form]) => form))];
  });
}
