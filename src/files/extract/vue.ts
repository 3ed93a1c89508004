import { parseExpression } from '@babel/parser';
import type { Node } from '@babel/types';
import { type ElementNode, type ExpressionNode, NodeTypes, parse, type TemplateChildNode } from '@vue/compiler-dom';
import { errorAt } from '../text-file.ts';
import { type ComponentContent, expressionContent, type MessageCollector, serializeContent } from './collector.ts';
import { scanScript } from './script.ts';
import { literalOf } from './syntax.ts';

/** Scans a Vue single-file component: its scripts, and the expressions and components of its template. */
export function scanVue(collector: MessageCollector): void {
  const { children } = parse(collector.file.text, {
    parseMode: 'sfc',
    onError(error) {
      throw errorAt(collector.file, error.loc?.start.offset ?? 0, error.message);
    },
  });
  for (const block of children) {
    if (block.type !== NodeTypes.ELEMENT) continue;
    const [content] = block.children;
    if (block.tag === 'template') scanTemplate(collector, block);
    else if (block.tag === 'script' && content?.type === NodeTypes.TEXT)
      scanScript(collector, content.loc.source, attributesOf(block).get('lang') ?? 'js', content.loc.start.offset);
  }
}

function scanTemplate(collector: MessageCollector, node: TemplateChildNode): void {
  // Expressions are wrapped in parentheses so that `{a: t('b')}` parses as an object, not as a block.
  const scan = (expression: ExpressionNode | undefined, isStatement = false): void => {
    if (expression?.type !== NodeTypes.SIMPLE_EXPRESSION || !/[(`]/.test(expression.content)) return;
    const isBlock = isStatement && !expression.content.trimStart().startsWith('{');
    scanScript(
      collector,
      isBlock ? ` ${expression.content}` : `(${expression.content}\n)`,
      'ts',
      expression.loc.start.offset - 1,
    );
  };
  if (node.type === NodeTypes.INTERPOLATION) scan(node.content);
  if (node.type !== NodeTypes.ELEMENT) return;
  for (const prop of node.props) {
    if (prop.type !== NodeTypes.DIRECTIVE || prop.name === 'slot') continue;
    scan(prop.name === 'for' ? prop.forParseResult?.source : prop.exp, prop.name === 'on');
  }
  if (collector.isComponent(node.tag))
    collector.addComponent(
      node.loc.start.offset,
      node.tag,
      attributesOf(node),
      serializeContent(node.children.map(childOf)),
    );
  for (const child of node.children) scanTemplate(collector, child);
}

function attributesOf({ props }: ElementNode): Map<string, string | undefined> {
  return new Map(
    props.map((prop) => {
      if (prop.type === NodeTypes.ATTRIBUTE) return [prop.name, prop.value?.content];
      return [prop.name === 'bind' ? (prop.arg?.loc.source ?? '') : '', literalOf(expressionOf(prop.exp))];
    }),
  );
}

function childOf(child: TemplateChildNode): ComponentContent {
  if (child.type === NodeTypes.TEXT) return child.content;
  if (child.type === NodeTypes.ELEMENT) return { tag: child.tag, children: child.children.map(childOf) };
  return child.type === NodeTypes.INTERPOLATION ? expressionContent(expressionOf(child.content)) : '';
}

function expressionOf(node: ExpressionNode | undefined): Node | undefined {
  try {
    return node?.type === NodeTypes.SIMPLE_EXPRESSION ? parseExpression(node.content) : undefined;
  } catch {
    return undefined;
  }
}
