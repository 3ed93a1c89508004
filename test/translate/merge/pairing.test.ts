/** Cases in which one rule of the pairing is all that prevents a wrong pair, or an undeserved doubt. */
import { expect, test } from 'vitest';
import { A, B, b, C, c, D, d, esA, esB, esC, esR, link, list, myB, p, pairsOf, R, table } from './samples.ts';
import { edited, Translation } from './support.ts';

const JOIN = 'APPLES ARE SWEET y BREAD IS BAKED DAILY.';
const LONG = 'El pan lo hacemos aquí mismo todos los días del año, muy de mañana, con harina del valle.';
const h = (text) => `<h2>${text}</h2>`;

/** Each case is: name, source, the person's version, and the pairs as `pairsOf` spells them. */
test.each([
  ['a heading is preferred to a paragraph of a better length', h(B) + p(A, C), h(esB) + p(c), [`?${esB}`, '?']],
  [
    'a lone sentence may have a link of its own',
    p(`See ${link('this', '/a')}.`),
    p(`Mira ${link('esto', '/es')}.`),
    ['=Mira <1>esto</1>.'],
  ],
  [
    'markup that neither source has tells nothing',
    p(`See ${link('this', '/a')}. Try ${link('that', '/b')}.`),
    p(`Mira ${link('esto', '/x')}. Usa ${link('eso', '/y')}.`),
    ['~Mira <1>esto</1>.', '~Usa <1>eso</1>.'],
  ],
  [
    'a pair beside a guess is only assumed',
    p(R, A, `${B} ${D}`, C),
    p('Queda libre la sala 7 del ala norte.', esA, c),
    ['~Queda libre la sala 7 del ala norte.'],
  ],
  ['a dropped image does not count as a sentence', p(`${A} <img src="1"> ${C}`), p(`${esA} ${c}`), [`=${esA}`]],
  [
    'alike sentences are known by their lead',
    p('The red door opens wide. The red door is shut now.'),
    p('THE RED DOOR IS SHUT ya. THE RED DOOR OPENS ya.'),
    ['=THE RED DOOR OPENS ya.', '=THE RED DOOR IS SHUT ya.'],
  ],
  [
    'a sentence that is taken is no rival',
    p(`The red door opens wide today. ${C} The red door opens at nine.`),
    p(`THE RED DOOR OPENS sí. ${c} THE RED DOOR OPENS WIDE TODAY ya.`),
    ['=THE RED DOOR OPENS WIDE TODAY ya.', `=${c}`, '=THE RED DOOR OPENS sí.'],
  ],
  [
    'a sentence is paired once',
    p(`${A} ${C}`),
    p(`APPLES ARE SWEET! ${c} APPLES ARE de verdad muy SWEET.`),
    ['=APPLES ARE SWEET!'],
  ],
  ['a join of two paragraphs', p(A, B), p(JOIN), [`?${JOIN}`, '?']],
  [
    'a sentence that may hold the next paragraph is uncertain',
    p('Yes', B, C),
    p('Sí el pan es de hoy.', c),
    ['?', '?Sí el pan es de hoy.', `=${c}`],
  ],
  [
    'a repeated sentence is confirmed by its words',
    p(`${A} ${B}`, `${B} ${D}`),
    p(`${esA} ${myB}`, `${b} ${d}`),
    [`~${esA}`, `=${myB}`, `=${b}`, `=${d}`],
  ],
  [
    'a few letters confirm nothing',
    p(`${A} ${B}`),
    p('Qué ARE fruta. El pan es de hoy.'),
    ['~Qué ARE fruta.', `~${esB}`],
  ],
  ['two sentences for one are only assumed', p(A), p('Hay fruta. Es rica.'), ['~Hay fruta. Es rica.']],
  ['two for one are uncertain if they are far too long', p(A), p(`Hay fruta. ${LONG}`), [`?Hay fruta. ${LONG}`]],
  ['a lone paragraph may have any length', p(B), p(LONG), [`=${LONG}`]],
  ['a rule that was added raises no doubt', p(A), `<hr>${p(esA)}`, [`=${esA}`]],
  ['a heading is paired with the heading', h(A) + p(B, C), h(esB) + p(c), [`?${esB}`, '?', `=${c}`]],
  ['a paragraph is paired with the paragraph', p(A) + h(B) + p(C), p(esB, c), [`?${esB}`, '?', `=${c}`]],
  ['a text is not paired with an image', p(A, '<img src="1">', C), p(esA, c), [`=${esA}`, `=${c}`]],
  [
    'code tells sentences apart',
    p('Run <code>ls</code> now.', 'Try <code>cd</code> too.'),
    p('Usa <code>cd</code> ya.', 'Pon <code>ls</code> hoy.'),
    ['=Pon <1/> hoy.', '=Usa <1/> ya.'],
  ],
  [
    'a placeholder tells sentences apart',
    p('Hello {name} there.', 'Bye {user} now.'),
    p('Adiós {user} ya.', 'Hola {name} hoy.'),
    ['=Hola <1/> hoy.', '=Adiós <1/> ya.'],
  ],
  [
    'a number does not pair texts of quite different lengths',
    p('Room 7.', `${A} ${B} ${C} ${D}`),
    p('La sala.', LONG.replace('todos los', '7')),
    ['~La sala.'],
  ],
  ['a number does not pair a list with a paragraph', p(R) + list(A), p(esA) + list(esR), [`=${esA}`, `=${esR}`]],
])('%s', async (_, source, value, expected) => {
  expect((await pairsOf(await edited(source, value, 'html'))).slice(0, expected.length)).toEqual(expected);
});

/** A join is certain only of neighbours. Anywhere else it may not take the place of both. */
test.each([
  ['cells', table([A, B]), table([JOIN, ''])],
  ['items', list(A, B), list(JOIN)],
  ['a heading and its paragraph', h(A) + p(B), p(JOIN)],
  ['a paragraph and the next heading', p(A) + h(B), p(JOIN)],
  ['paragraphs with another between them', p(A, C, B), p(JOIN, c)],
  [
    'paragraphs of different blocks',
    `<div>${p(A)}</div><div><hr>${p(B)}</div>`,
    `<div>${p(JOIN)}</div><div><hr></div>`,
  ],
  ['a first sentence and the next paragraph', p(`${A} ${C}`, B), p(`${JOIN} ${c}`)],
  ['a paragraph and a second sentence', p(A, `${C} ${B}`), p(JOIN, c)],
])('a sentence does not answer both of %s', async (_, source, value) => {
  const translation = await edited(source, value, 'html');
  expect(translation.summary.omitted).toBe(1);
});

test('without a record, two paragraphs are not taken for joined', async () => {
  const translation = await new Translation(`${A}\n\n${B}`).adopt(JOIN);
  expect(translation.summary.omitted).toBe(1);
});

test('a token that the source does not have gets a number of its own', async () => {
  const translation = await edited(
    p(`See ${link('this', '/a')} now.`),
    p(`Mira ${link('esto', '/a')} <b>ya</b> mismo.`),
    'html',
  );
  expect(await pairsOf(translation)).toEqual(['?Mira <1>esto</1> <2>ya</2> mismo.']);
});

test('words in common do not make a guessed group certain', async () => {
  const translation = await edited(p(`${A} ${B}`, B), p(`${esA} BREAD IS. BAKED DAILY.`, b), 'html');
  expect(translation.summary.uncertain).toBe(3);
});

test.each([
  ['items', '- ', 2],
  ['lines', '', 0],
])('a change among rewritten %s of plain text', async (_, bullet, uncertain) => {
  const lines = (...texts) => texts.map((text) => bullet + text).join('\n');
  const translation = await edited(lines(A, B, C), lines(esA, esB, esC));
  expect((await translation.save(lines(A, B, D)).merge()).summary.uncertain).toBe(uncertain);
});
