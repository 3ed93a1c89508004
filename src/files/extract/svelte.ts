import type { Node } from '@babel/types';
import { type AST, parse } from 'svelte/compiler';
import { messageOf } from '../../base/errors.ts';
import { faultAt } from '../text-file.ts';
import { type Content, contentOf, type Finder, literalOf, walk } from './finder.ts';

/** Styles may be in a language that only a preprocessor reads. */
const STYLE = /(?<=^<style\b[^>]{0,200}>)[\s\S]*?(?=<\/style>)/m;

export function scanSvelte(finder: Finder): void {
  let root: AST.Root;
  try {
    root = parse(
      finder.file.text.replace(STYLE, (style) => ' '.repeat(style.length)),
      { modern: true },
    );
  } catch (error) {
    throw faultAt(
      finder.file,
      (error as { position?: number[] }).position?.[0] ?? 0,
      messageOf(error).split('\n')[0] ?? '',
    );
  }
  walk<Node | AST.Component>([root.module, root.instance, root.fragment], (node) => {
    if (node.type !== 'Component') finder.call(node);
    else if (finder.isComponent(node.name))
      finder.component(node.start, node.name, attributesOf(node), node.fragment.nodes.map(childOf));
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

function childOf(child: AST.Fragment['nodes'][number]): Content {
  if (child.type === 'Text') return child.data.replace(/[ \t\n]+/g, ' ');
  if (child.type === 'ExpressionTag') return contentOf(child.expression as Node);
  if (child.type === 'RegularElement' || child.type === 'Component')
    return { tag: child.name, children: child.fragment.nodes.map(childOf) };
  return child.type === 'Comment' ? '' : undefined;
}
