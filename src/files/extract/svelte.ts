import type { Node } from '@babel/types';
import { type AST, parse } from 'svelte/compiler';
import { messageOf } from '../../base/errors.ts';
import { errorAt } from '../text-file.ts';
import { type ComponentContent, expressionContent, type MessageCollector, serializeContent } from './collector.ts';
import { literalOf, walk } from './syntax.ts';

/** The content of `<style>`. It is blanked out before parsing, as it may need a preprocessor such as Sass. */
const STYLE = /(?<=^<style\b[^>]{0,200}>)[\s\S]*?(?=<\/style>)/m;

/** Scans the scripts and the markup of a Svelte component. */
export function scanSvelte(collector: MessageCollector): void {
  let root: AST.Root;
  try {
    root = parse(
      collector.file.text.replace(STYLE, (style) => ' '.repeat(style.length)),
      { modern: true },
    );
  } catch (error) {
    throw errorAt(
      collector.file,
      (error as { position?: number[] }).position?.[0] ?? 0,
      messageOf(error).split('\n')[0] ?? '',
    );
  }
  walk<Node | AST.Component>([root.module, root.instance, root.fragment], (node) => {
    if (node.type !== 'Component') collector.visit(node);
    else if (collector.isComponent(node.name))
      collector.addComponent(
        node.start,
        node.name,
        attributesOf(node),
        serializeContent(node.fragment.nodes.map(childOf)),
      );
  });
}

function attributesOf({ attributes }: AST.Component): Map<string, string | undefined> {
  return new Map(
    attributes
      .filter((it) => it.type === 'Attribute')
      .map(({ name, value }) => {
        const [part, second] = value === true ? [] : [value].flat();
        return [
          name,
          !part || second ? undefined : part.type === 'Text' ? part.data : literalOf(part.expression as Node),
        ];
      }),
  );
}

function childOf(child: AST.Fragment['nodes'][number]): ComponentContent {
  if (child.type === 'Text') return child.data.replace(/[ \t\n]+/g, ' ');
  if (child.type === 'ExpressionTag') return expressionContent(child.expression as Node);
  if (child.type === 'RegularElement' || child.type === 'Component')
    return { tag: child.name, children: child.fragment.nodes.map(childOf) };
  return child.type === 'Comment' ? '' : undefined;
}
