import { type ParserPlugin, parse } from '@babel/parser';
import type { JSXElement, Node } from '@babel/types';
import { messageOf } from '../../base/errors.ts';
import { errorAt } from '../text-file.ts';
import { type ComponentContent, contentOf, literalOf, type MessageCollector, walk } from './collector.ts';

/**
 * Scans JavaScript or TypeScript, with or without JSX. `language` is a file name or a `lang` attribute, and `base` is
 * the offset of `code` within the collector's file.
 */
export function scanScript(collector: MessageCollector, code: string, language: string, base = 0): void {
  // JSX stays off for `.ts` files, where `<T>x` is a type assertion.
  const syntax: ParserPlugin[] = /ts$/.test(language)
    ? ['typescript']
    : /tsx$/.test(language)
      ? ['typescript', 'jsx']
      : ['flow', 'jsx'];
  let program: Node;
  try {
    const plugins: ParserPlugin[] = [...syntax, 'decorators', 'decoratorAutoAccessors'];
    program = parse(code, { sourceType: 'unambiguous', errorRecovery: true, attachComment: false, plugins }).program;
  } catch (error) {
    throw errorAt(
      collector.file,
      base + ((error as { pos?: number }).pos ?? 0),
      messageOf(error).replace(/ \(\d+:\d+\)$/, ''),
    );
  }
  walk<Node>(program, (node) => {
    collector.visitCall(node, base);
    if (node.type === 'JSXElement' && collector.isComponent(tagOf(node)))
      collector.visitComponent(base + (node.start ?? 0), tagOf(node), attributesOf(node), node.children.map(childOf));
  });
}

function tagOf({ openingElement: { name } }: JSXElement): string {
  return name.type === 'JSXIdentifier'
    ? name.name
    : name.type === 'JSXMemberExpression'
      ? name.property.name
      : name.name.name;
}

function attributesOf({ openingElement }: JSXElement): Map<string, string | undefined> {
  const attributes = openingElement.attributes.filter((it) => it.type === 'JSXAttribute');
  return new Map(
    attributes.map(({ name, value }) => [
      String(name.name),
      literalOf(value?.type === 'JSXExpressionContainer' ? value.expression : (value ?? undefined)),
    ]),
  );
}

function childOf(child: JSXElement['children'][number]): ComponentContent {
  if (child.type === 'JSXElement') return { tag: tagOf(child), children: child.children.map(childOf) };
  if (child.type === 'JSXExpressionContainer')
    return child.expression.type === 'JSXEmptyExpression' ? '' : contentOf(child.expression);
  // As JSX renders it: the white space around a line break goes, and the lines are joined by spaces.
  if (child.type === 'JSXText')
    return child.value
      .split(/(?<![ \t])[ \t]*\n[ \t\n]*/)
      .filter(Boolean)
      .join(' ');
  return undefined;
}
