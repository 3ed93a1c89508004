import { type ParserPlugin, parse } from '@babel/parser';
import type { JSXElement, Node, Program } from '@babel/types';
import { messageOf } from '../../base/errors.ts';
import { composeMessage } from '../../runtime/compose.ts';
import { errorAt } from '../text-file.ts';
import { type ComponentContent, expressionContent, type MessageCollector, serializeContent } from './collector.ts';
import { attributeOf, JsxReader, jsxText, tagOf } from './jsx.ts';
import { literalOf, walk } from './syntax.ts';

/**
 * Whether any of the app's code imports our components, and whether it is then built without the Vite plugin.
 * `libraries` are the other packages that it installs.
 */
export type AppTraits = { usesRuntime?: boolean; lacksPlugin?: boolean; libraries?: readonly string[] };

/** Parses JavaScript or TypeScript, with or without JSX. `language` is a file name or a `lang` attribute. */
export function parseScript(code: string, language: string): Program {
  // JSX stays off for `.ts` files, where `<T>x` is a type assertion.
  const syntax: ParserPlugin[] = /ts$/.test(language)
    ? ['typescript']
    : /tsx$/.test(language)
      ? ['typescript', 'jsx']
      : ['flow', 'jsx'];
  const plugins: ParserPlugin[] = [...syntax, 'decorators', 'decoratorAutoAccessors'];
  return parse(code, { sourceType: 'unambiguous', errorRecovery: true, attachComment: false, plugins }).program;
}

/** Scans a script. `base` is the offset of `code` within the collector's file. */
export function scanScript(
  collector: MessageCollector,
  code: string,
  language: string,
  base = 0,
  app: AppTraits = {},
): void {
  let program: Program;
  try {
    program = parseScript(code, language);
  } catch (error) {
    throw errorAt(
      collector.file,
      base + ((error as { pos?: number }).pos ?? 0),
      messageOf(error).replace(/ \(\d+:\d+\)$/, ''),
    );
  }
  const reader = new JsxReader(program, code);
  walk<Node>(program, (node) => {
    collector.visit(node, base);
    if (node.type !== 'JSXElement') return;
    const [offset, tag] = [base + (node.start ?? 0), tagOf(node)];
    // An app that imports our components anywhere may re-export them from a module of its own, so every `<T>` counts as
    // ours unless it comes from a third-party package. That one has other keys, which must not change.
    const from = reader.moduleOf(node);
    const isOurs = app.usesRuntime && !app.libraries?.some((name) => `${from}/`.startsWith(`${name}/`));
    if (isOurs && reader.isMessage(node)) {
      const content = reader.read(node);
      const composed = content && composeMessage(content);
      collector.addComponent(offset, tag, attributesOf(node), composed?.message, asWritten(node));
      const bare = [...(composed?.values ?? [])].find(([, { role }]) => role === 'bare')?.[0];
      if (bare && (app.lacksPlugin || !reader.isCompiled(node)))
        collector.warn(offset, `{${bare}} needs the Vite plugin and a direct import of <${tag}>; or wrap it in <Var>`);
    } else if (collector.isComponent(tag)) collector.addComponent(offset, tag, attributesOf(node), asWritten(node));
  });
}

function attributesOf(element: JSXElement): Map<string, string | undefined> {
  const names = element.openingElement.attributes.flatMap((it) => ('name' in it ? String(it.name.name) : []));
  return new Map(names.map((name) => [name, literalOf(attributeOf(element, name))]));
}

function asWritten(element: JSXElement): string | undefined {
  return serializeContent(element.children.map(childOf));
}

function childOf(child: JSXElement['children'][number]): ComponentContent {
  if (child.type === 'JSXElement') return { tag: tagOf(child), children: child.children.map(childOf) };
  if (child.type === 'JSXExpressionContainer')
    return child.expression.type === 'JSXEmptyExpression' ? '' : expressionContent(child.expression);
  return child.type === 'JSXText' ? jsxText(child.value) : undefined;
}
