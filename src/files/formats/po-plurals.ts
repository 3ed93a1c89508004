import { parseExpression } from '@babel/parser';
import type { Node } from '@babel/types';
import { getPluralFormsHeader, hasLang } from 'plural-forms';

/** A `Plural-Forms` header and, for each form, sample counts that select it. */
export type PluralRule = { header: string; forms: number[][] };

const TWO_FORMS = 'nplurals=2; plural=(n != 1);';
/** Sample counts in order of preference: first those that a translator is likely to leave as digits. */
const COUNTS = [1, 5, 3, 4, 2, ...Array.from({ length: 200 }, (_, at) => at + 6), 0, 1_000_000];

const OPERATORS: Record<string, (left: number, right: number) => number | boolean> = {
  '%': (a, b) => a % b,
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => Math.trunc(a / b),
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  '&&': (a, b) => a !== 0 && b !== 0,
  '||': (a, b) => a !== 0 || b !== 0,
};

/** Parses the `declared` Plural-Forms header, falling back on the locale's usual rule if it is absent or invalid. */
export function pluralRule(locale: string, declared = ''): PluralRule {
  return readRule(declared) ?? readRule(usualHeader(locale)) ?? { header: TWO_FORMS, forms: [[1], [5]] };
}

function usualHeader(locale: string): string {
  const [language = ''] = locale.split('-');
  // The library has one rule for all Portuguese, and one for French that allows for negative counts.
  if (locale === 'pt-BR' || language === 'fr') return 'nplurals=2; plural=(n > 1);';
  return hasLang(language) ? `${getPluralFormsHeader(language).replace(/(?<=plurals?) = /g, '=')};` : '';
}

function readRule(header: string): PluralRule | undefined {
  const [, size, formula] = /nplurals\s*=\s*([1-9])\s*;\s*plural\s*=([^;]+)/.exec(header) ?? [];
  if (!formula) return undefined;
  try {
    const expression = parseExpression(formula);
    const forms = Array.from({ length: Number(size) }, (): number[] => []);
    for (const count of COUNTS) forms[evaluate(expression, count)]?.push(count);
    return { header, forms };
  } catch {
    return undefined;
  }
}

/**
 * Evaluates a plural formula for `n`. Its C syntax parses as JavaScript; it is interpreted so that no file can run
 * code.
 */
function evaluate(node: Node, n: number): number {
  if (node.type === 'NumericLiteral') return node.value;
  if (node.type === 'Identifier' && node.name === 'n') return n;
  if (node.type === 'UnaryExpression' && node.operator === '!') return Number(!evaluate(node.argument, n));
  if (node.type === 'ConditionalExpression')
    return evaluate(evaluate(node.test, n) ? node.consequent : node.alternate, n);
  if (node.type === 'BinaryExpression' || node.type === 'LogicalExpression') {
    const operate = OPERATORS[node.operator];
    if (operate) return Number(operate(evaluate(node.left, n), evaluate(node.right, n)));
  }
  throw new SyntaxError('Not a plural formula');
}
