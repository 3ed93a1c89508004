import type { JSXElement, Node, Program } from '@babel/types';
import MagicString, { type SourceMap } from 'magic-string';
import { composeMessage } from '../../runtime/compose.ts';
import { attributeOf, type CodeValue, JsxReader } from './jsx.ts';
import { parseScript } from './script.ts';
import { walk } from './syntax.ts';

/** Names that the rewritten code brings in. */
const COMPONENT = 'DragomanT$';
const CHILDREN = 'dragomanChildren$';

type Rewrite = { element: JSXElement; message: string; values: Map<string, CodeValue> };

/**
 * Rewrites each `<T>` and `<Plural>` that has elements or values to a message with `params`:
 *
 *     <T>Hi <b>{name}</b></T>
 *     <T params={{b: (children) => <b>{children}</b>, name: () => name}}>{"Hi <b>{name}</b>"}</T>
 *
 * The running app could not do this itself: it sees no variable's name, and Solid hands it finished DOM nodes. Returns
 * undefined if nothing changes, or if the code does not parse, which the framework's own compiler then reports.
 */
export function compileComponents(code: string, path: string): { code: string; map: SourceMap } | undefined {
  let program: Program;
  try {
    program = parseScript(code, path);
  } catch {
    return undefined;
  }
  const reader = new JsxReader(program, code);
  const rewrites: Rewrite[] = [];
  walk<Node>(program, (element) => {
    if (element.type !== 'JSXElement' || !reader.isMessage(element) || !reader.isCompiled(element)) return;
    const content = reader.read(element);
    const { message = '', before = '', after = '', values } = content ? composeMessage(content) : {};
    if (values?.size) rewrites.push({ element, message: before + message + after, values });
  });
  const [first] = rewrites;
  if (!first) return undefined;
  const output = new MagicString(code);
  // Inner elements go first, so that an outer one copies them as rewritten.
  for (const rewrite of rewrites.toReversed())
    output.overwrite(rewrite.element.start ?? 0, rewrite.element.end ?? 0, print(rewrite, output));
  output.append(`\nimport { T as ${COMPONENT} } from ${JSON.stringify(reader.moduleOf(first.element))};\n`);
  return { code: output.toString(), map: output.generateMap({ hires: 'boundary', source: path }) };
}

function print({ element, message, values }: Rewrite, output: MagicString): string {
  const codeOf = (node: Node): string => output.slice(node.start ?? 0, node.end ?? 0);
  const params = [...values].map(([name, value]) => `[${JSON.stringify(name)}]: ${printValue(value, codeOf)}`);
  const given = attributeOf(element, 'params');
  if (given) params.push(`...(${codeOf(given)})`);
  const kept = element.openingElement.attributes.filter((it) => 'name' in it && /^(?:id|key)$/.test(`${it.name.name}`));
  const props = [...kept.map(codeOf), `params={{${params.join(', ')}}}`].join(' ');
  return `<${COMPONENT} ${props}>{${JSON.stringify(message)}}</${COMPONENT}>`;
}

/** Each value is a function, so that only those of the chosen plural form are rendered. */
function printValue({ role, node }: CodeValue, codeOf: (node: Node) => string): string {
  if (role !== 'element' || node.type !== 'JSXElement') {
    // JSX renders `undefined` as nothing, while a message would show the placeholder.
    const value = node.type === 'JSXElement' ? codeOf(node) : `(${codeOf(node)}) ?? ""`;
    return hasAwait(node) ? value : `() => ${value}`;
  }
  const { openingElement, closingElement, children } = node;
  if (!closingElement || children.length === 0) return `(${CHILDREN}) => <>${codeOf(node)}{${CHILDREN}}</>`;
  return `(${CHILDREN}) => ${codeOf(openingElement)}{${CHILDREN}}${codeOf(closingElement)}`;
}

/** Whether the code has an `await`, which could not be moved into a function. */
function hasAwait(root: Node): boolean {
  let found = false;
  walk<Node>(root, ({ type }) => {
    found ||= type === 'AwaitExpression';
  });
  return found;
}
