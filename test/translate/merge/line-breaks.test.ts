/** Line breaks that a person has put elsewhere than the source, and what they leave on a line of its own. */
import { describe, expect, test } from 'vitest';
import { B, b, testMerges } from './samples.ts';
import { edited } from './support.ts';

describe.each([
  ['text', '\n'],
  ['text', '\r\n\r\n'],
  ['markdown', '\n\n'],
])('in %s, a placeholder that %j parts from its sentence', (format, end) => {
  const page = (...lines) => lines.join(end);
  const [hello, hola] = [page('Welcome back {name}', B), page('WELCOME ya!', '{name}', b)];
  testMerges(format, [
    ['is written once', hello, hola, page('Welcome home {name}', B), page('WELCOME HOME {name}', b), ['WELCOME ya!']],
    ['goes with the sentence', hello, hola, B, b, ['WELCOME ya!']],
    [
      'stays with the sentence',
      hello,
      hola,
      page('Welcome back {name}', 'Come in.'),
      page('WELCOME ya!', '{name}', 'COME IN.'),
    ],
    [
      'may be a number',
      page('Seats left: 12', B),
      page('SEATS LEFT!', '12', b),
      page('Seats left: 9', B),
      page('SEATS LEFT: 9', b),
      ['SEATS LEFT!'],
    ],
    [
      "is not confused with a person's own line",
      page('Seats left - 12', B),
      page('SEATS LEFT - 13!', '1', b),
      page('Seats left - 9', B),
      page('SEATS LEFT - 9', '1', b),
      ['SEATS LEFT - 13!'],
    ],
    [
      'returns to its line if a person had moved it into the sentence',
      page('Welcome back!', '{name}', B),
      page('¡Hola, {name}!', b),
      page('Welcome home!', '{name}', B),
      page('WELCOME HOME!', '{name}', b),
      ['¡Hola, <1/>!'],
    ],
  ]);
});

describe('in plain text', () => {
  const page = (word) => `${B}\n\n${word}\n\nCome in.`;
  const mine = (word) => `${b}\n\n${word}\n\nPasa.`;
  testMerges('text', [
    ['a sign that is a paragraph gives way to the new word', page('Yes'), mine('✓'), page('No'), mine('NO'), ['✓']],
    [
      'a placeholder may stand before its sentence',
      page('Welcome back {name}'),
      mine('{name}\n\n¡Hola!'),
      page('Welcome home {name}'),
      mine('WELCOME HOME {name}'),
      ['¡Hola!'],
    ],
    ['a number that is a paragraph gives way too', page('Two'), mine('2'), page('Three'), mine('THREE'), ['2']],
    ['a sign stays while its word does', page('Yes'), mine('✓'), `${page('Yes')} Sit.`, `${mine('✓')} SIT.`],
    [
      'a placeholder may start the next paragraph',
      `Welcome back {name}\n\n${B}`,
      `WELCOME ya!\n{name}\n${b}`,
      `Welcome home {name}\n\n${B}`,
      `WELCOME HOME {name}\n${b}`,
      ['WELCOME ya!'],
    ],
    [
      'a placeholder returns to its line within a paragraph',
      `Welcome back\n{name}\n\n${B}`,
      `Hola, {name}\n\n${b}`,
      `Welcome home\n{name}\n\n${B}`,
      `WELCOME HOME\n{name}\n\n${b}`,
      ['Hola, <1/>'],
    ],
  ]);

  test('a sign that is a paragraph answers its word', async () => {
    expect((await (await edited(page('Yes'), mine('✓'))).rows())[1]).toMatchObject({ target: '✓', isOmitted: false });
  });
});

describe.each(['  \n', '\\\n', '\\\r\n'])("in Markdown, a person's hard break %j", (br) => {
  const cell = (text) => `| ${text} |\n|---|\n| 1 |`;
  const [one, two] = ['Open daily from nine.', 'Open daily. Come by.'];
  const [uno, dos] = [(gap) => `Abierto *a diario*${gap}desde las nueve.`, (gap) => `Abierto a diario.${gap}Ven ya.`];
  testMerges('markdown', [
    ['becomes a space in a heading', one, uno(br), `# ${one}`, `# ${uno(' ')}`],
    ['becomes a space in a cell', one, uno(br), cell(one), cell(uno(' '))],
    ['becomes a space between the sentences of a heading', two, dos(br), `# ${two}`, `# ${dos(' ')}`],
    ['becomes a space between the sentences of a cell', two, dos(br), cell(two), cell(dos(' '))],
    ['stays in a heading that may have several lines', one, uno(br), `${one}\n===`, `${uno(br)}\n===`],
    [
      'is not the only line break that a heading cannot hold',
      one,
      `Abierto${br}a \`las\nnueve\`.`,
      `# ${one}`,
      '# Abierto a `las nueve`.',
    ],
  ]);
});

test.each(['1', '2', '—'])("a person's own line %s is no part of the sentence before it", async (line) => {
  const translation = await edited(`Seats left — 12 now\n\n${B}`, `SEATS LEFT NOW!\n${line}\n\n${b}`);
  await translation.save(`Seats free — 12 now\n\n${B}`).merge();
  expect(translation.value).toBe(`SEATS FREE — 12 NOW\n${line}\n\n${b}`);
});
