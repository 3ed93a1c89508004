/** Compiles mutants into a source file, each behind a call of the global `mutate(id, forced, value)`. */
import { parseAst } from 'rolldown/parseAst';

const isLogical = (node) => node.type === 'LogicalExpression' && node.operator !== '??';

/** The conditions of a node, each with the value that takes it out: the test of an `if`, and operands of `&&` and `||`. */
function conditionsOf(node) {
  if (node.type === 'IfStatement') return node.test.operator === '||' ? [] : [[node.test, false]];
  if (!isLogical(node)) return [];
  return [node.left, node.right]
    .filter((operand) => operand.operator !== node.operator && operand.type !== 'ObjectExpression')
    .map((operand) => [operand, node.operator === '&&']);
}

function* nodesIn(value) {
  if (typeof value !== 'object' || value === null) return;
  if (value.type) yield value;
  for (const child of Object.values(value)) yield* nodesIn(child);
}

/** Returns the new code, and appends its mutants to `mutants`, where the index of each is its id. */
export function instrument(code, file, mutants) {
  const insertions = [];
  for (const [{ start, end }, forced] of [...nodesIn(parseAst(code, { lang: 'ts' }))].flatMap(conditionsOf)) {
    const [line, text] = [code.slice(0, start).split('\n').length, code.slice(start, end).replace(/\s+/g, ' ')];
    insertions.push({ at: start, text: `mutate(${mutants.length}, ${forced}, ` }, { at: end, text: ')' });
    mutants.push({ file, line, text, forced });
  }
  // The sort is stable, so of two calls that start together the outer stays first.
  insertions.sort((a, b) => a.at - b.at);
  const pieces = insertions.map(({ at, text }, index) => code.slice(insertions[index - 1]?.at, at) + text);
  return pieces.join('') + code.slice(insertions.at(-1)?.at);
}
