import { expect, test } from 'vitest';
import { expandVariables } from '../../src/base/variables.ts';

const environment = { KEY: 'secret', EMPTY: '', NESTED: `\${KEY}` };
const expand = (text, isStrict) => expandVariables(text, { environment, isStrict, onUnset: (name) => `no ${name}` });

test.each([
  [`a \${KEY} \${NESTED}`, `a secret \${KEY}`],
  [`\${KEY:-b} \${EMPTY:-c} \${OTHER:-}.`, 'secret c .'],
  [`\${EMPTY}, \${toString}, $KEY`, 'no EMPTY, no toString, $KEY'],
])('%s gives %s', (text, expanded) => {
  expect([expand(text, true), expand(text, false)]).toEqual([expanded, expanded]);
});

test('only strict text has an escape, and may have nothing else that looks like a variable', () => {
  expect([expand(`$\${KEY}`, true), expand(`$\${KEY}`, false)]).toEqual([`\${KEY}`, '$secret']);
  expect(expand(`\${A-B} $\${`, false)).toBe(`\${A-B} $\${`);
  expect(() => expand(`\${A-B}`, true)).toThrow('Write a variable as');
});
