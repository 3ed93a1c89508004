/** Cases at the edges of sentences, markup and blocks, each of which needs one rule of the merge. */
import { describe, expect, test } from 'vitest';
import { keepEditedParagraphs, planMerge } from '../../../src/translate/merge/index.ts';
import {
  A,
  a,
  B,
  B2,
  b,
  b2,
  C,
  c,
  D,
  d,
  esA,
  esB,
  esC,
  list,
  myA,
  NOTE,
  p,
  pairsOf,
  R,
  table,
  testMerges,
} from './samples.ts';
import { edited, Translation } from './support.ts';

const node = (type, ...content) => ({ type, content });
const text = (words, mark?) => ({ type: 'text', text: words, ...(mark && { marks: [{ type: mark }] }) });
const para = (...texts) => node('paragraph', ...texts.map((it) => (typeof it === 'string' ? text(it) : it)));
const doc = (...content) => node('doc', ...content);

describe('a number or placeholder beside a translated sentence', () => {
  testMerges('html', [
    [
      'goes with it, if the source has it inside',
      p('12<br>items are left.'),
      p('12<br>Artikel bleiben.'),
      p('12<br>items are gone.'),
      p('12<br>ITEMS ARE GONE.'),
      ['12<1/>Artikel bleiben.'],
    ],
    [
      'goes with it, also from behind',
      p('You have won {prize}'),
      p('YOU HAVE WON!<br>{prize}'),
      p('You have lost {prize}'),
      p('YOU HAVE LOST {prize}'),
      ['YOU HAVE WON!<2/>'],
    ],
    [
      'stays if the sentence has its own',
      p('Only 12 are left.'),
      p('12<br>Nur 12 bleiben.'),
      p('Only 12 are gone.'),
      p('12<br>ONLY 12 ARE GONE.'),
      ['Nur 12 bleiben.'],
    ],
    [
      'stays if the source has none',
      p('Some are left.'),
      p('12<br>Einige bleiben.'),
      p('Some are gone.'),
      p('12<br>SOME ARE GONE.'),
      ['Einige bleiben.'],
    ],
    [
      'stays if the source has one there too',
      p('12<br>Only 12 are left.'),
      p('12<br>Ein Dutzend bleibt.'),
      p('12<br>Only 12 are gone.'),
      p('12<br>ONLY 12 ARE GONE.'),
      ['Ein Dutzend bleibt.'],
    ],
    [
      'is never another sentence',
      p('Type YES and wait.', 'Yes'),
      p('TYPE it AND WAIT.<br>YES'),
      p('Type YES and go.', 'Yes'),
      p('TYPE YES AND GO.<br>YES'),
      ['TYPE it AND WAIT.'],
    ],
  ]);
});

describe('markup', () => {
  const titled = (words, to, title) => `<a href="${to}" title="${title}">${words} <br></a>`;
  const photo = (src, alt, title) => `<img src="${src}" alt="${alt}" title="${title}">`;
  testMerges('html', [
    [
      'keeps the space just after its start',
      p(`<b> ${A}</b> ${B}`),
      p(`<b> ${myA}</b> ${b}`, NOTE),
      p(`<b> ${A}</b> ${B2}`),
      p(`<b> ${myA}</b> ${b2}`, NOTE),
    ],
    [
      'keeps the space just before its end',
      p(`<b>${A} </b>${B}`),
      p(`<b>${myA} </b>${b}`, NOTE),
      p(`<b>${A} </b>${B2}`),
      p(`<b>${myA} </b>${b2}`, NOTE),
    ],
    [
      'does not fuse with its like',
      p(`<b>${A}</b> <b>${B}</b>`),
      p(`<b>${myA}</b> <b>${b}</b>`, NOTE),
      p(`<b>${A}</b> <b>${B2}</b>`),
      p(`<b>${myA}</b> <b>${b2}</b>`, NOTE),
    ],
    [
      'is closed by its own tag',
      p(`<b>${A} ${B}</b>`),
      p(`<i>${myA} ${b}</i>`, NOTE),
      p(`<b>${A} ${B2}</b>`),
      p(`<i>${myA}</i> <b>${b2}</b>`, NOTE),
      [b],
    ],
    [
      'that the source adds reaches an edit',
      p('See <b>this</b> now.'),
      p('SEE <b>THIS</b> ya.', NOTE),
      p('See <b><i>this</i></b> now.'),
      p('SEE <b><i>THIS</i></b> ya.', NOTE),
    ],
    [
      'with a translated title is not taken for an edit',
      p(titled(A, '/a', 'The way')),
      p(titled(myA, '/a', 'THE WAY'), NOTE),
      p(titled(A, '/b', 'The way')),
      p(titled(myA, '/b', 'THE WAY'), NOTE),
    ],
    [
      'takes a new address and keeps its corrected text',
      p(`${A} ${photo(1, 'A photo', 'Fruit')}`, B),
      p(b, `${myA} ${photo(1, 'Una foto', 'FRUIT')}`),
      p(`${A} ${photo(2, 'A photo', 'Fruit')}`, B),
      p(b, `${myA} ${photo(2, 'Una foto', 'FRUIT')}`),
    ],
  ]);
  testMerges('markdown', [
    [
      'follows its source past a line break that the person took out',
      'Apples [are](/a)  \nsweet.',
      'APPLES [ARE](/a) muy SWEET.',
      'Apples [are](/b)\\\nsweet.',
      'APPLES [ARE](/b) muy SWEET.',
    ],
  ]);
  const spaced = (one, two, three) => para(one, text(` ${two} `, 'bold'), ` ${three}`);
  testMerges('rich-text', [
    [
      'keeps its inner spaces in rich text',
      doc(spaced(A, B, C)),
      doc(spaced(myA, b, c), para(NOTE)),
      doc(spaced(A, B, D)),
      doc(spaced(myA, b, d), para(NOTE)),
    ],
  ]);
  const plural = (one, other) => `{n, plural, one {${one}} many {${other}} other {${other}}}`;
  testMerges('icu', [
    [
      'stays a count when its sentence comes to stand first',
      plural(B, `${A} Just # are left.`),
      plural(b, `${a} JUST #ARE LEFT, #0 or 1#. ${NOTE}`),
      plural(B, 'Just # are left.'),
      plural(b, `JUST #ARE LEFT, #0 or 1#. ${NOTE}`),
    ],
  ]);
});

describe('blocks', () => {
  const [one, two] = ['<pre>1</pre>', '<!-- keep -->'];
  testMerges('html', [
    ['that both sides added are there once', p(A, B), p(a) + one + p(b), p(A) + one + p(B), p(a) + one + p(b)],
    [
      'that both sides added do not follow one that moves',
      p(A, B, C, D),
      p(a) + one + p(b, c, d),
      one + p(B, C, D, A),
      one + p(b, c, d, a),
    ],
    [
      'that stay for a sentence keep their fixed text',
      `<div>${two}${p(A)}</div>${p(B, C)}`,
      `<div>${two}${p(a, b)}</div>${p(c)}`,
      p(B, C),
      `<div>${two}${p(b)}</div>${p(c)}`,
    ],
  ]);
  testMerges('markdown', [
    [
      'keep the numbers that the source skips to',
      `1. ${A}\n2. ${B}`,
      `1. ${b}\n2. ${a}`,
      `1. ${A}\n2. ${B}\n7. ${C}`,
      `1. ${b}\n2. ${a}\n7. ${c}`,
    ],
    [
      'give back a sentence when its table goes',
      `| ${A} |\n|---|\n| ${C} |\n\n${B}`,
      `| ${a} |\n|---|\n| ${c} |\n| ${b} |`,
      B,
      b,
    ],
  ]);
  const quote = (...texts) => ({ ...node('blockquote', ...texts.map((it) => para(it))), id: 'cell' });
  const figure = (caption) => ({ type: 'figure', caption: para(caption) });
  testMerges('rich-text', [
    [
      'are cells by their type alone',
      doc(quote(A), para(B)),
      doc(quote(a, NOTE), para(b)),
      doc(quote(D), para(B)),
      doc(quote(d), para(b)),
      [NOTE],
    ],
    [
      'take the structure of the source if two would fill one property',
      doc(para(A), figure(B)),
      doc(para(a), para(b), figure(NOTE)),
      doc(para(A), figure(C), para(B)),
      doc(para(a), figure(c), para(b)),
      [NOTE],
    ],
  ]);

  test('are not left empty in a row that stays for uncertain text', async () => {
    const translation = await edited(table([p(A, B), p(C)], [D, 2]), table([p(esB), p(c)], [d, 2]), 'html');
    await translation.save(table([D, 2])).merge({ keepEdits: true });
    expect(translation.value).toBe(table([p(esB), ''], [d, 2]));
  });

  test('are written anew rather than lose a sentence with the image that a person had put it in', async () => {
    const image = (alt) => `<img src="1" alt="${alt}">`;
    const translation = await edited(p(`${A} ${image('A photo')}`, B), p(`${a} ${image(`A PHOTO. ${b}`)}`), 'html');
    expect((await translation.save(p(A, `${B} ${C}`)).merge()).value).toBe(p(a, `${b} ${c}`));
  });
});

describe('a guessed list', () => {
  test('is uncertain when an item changes that it lacks', async () => {
    const translation = await (await edited(list(A, B, C), list(esA, esB), 'html')).save(list(A, B, D)).merge();
    expect(translation).toMatchObject({ value: list(esA, esB, d), summary: { uncertain: 2 } });
  });

  test('is not doubted for a change in the list around it', async () => {
    const [source, mine] = [A + list(C, D), a + list('Uno de ellos va aquí.', 'Otro va por allá hoy.')];
    const translation = await (await edited(list(source, 12), list(mine, 12), 'html')).save(list(source, 13)).merge();
    expect(translation).toMatchObject({ value: list(mine, 13), summary: { uncertain: 0 } });
  });
});

describe('a sign for a word', () => {
  const withCell = (cell) => table([A, cell]);
  const mine = (cell) => table([a, cell]);
  testMerges('html', [
    ['is replaced when the word changes', withCell('Yes'), mine('✓'), withCell('No'), mine('NO'), ['✓']],
    ['is replaced with its markup', withCell('Yes'), mine('<b>✓</b>'), withCell('No'), mine('NO'), ['<b>✓</b>']],
    ['stays when the source takes it up', withCell('Two'), mine(2), withCell(2), mine(2)],
    [
      'is none if the word is translated elsewhere',
      withCell('Yes') + p(B),
      mine('✓') + p(`${b} YES`),
      withCell('No') + p(B),
      mine('✓') + p(`${b} NO`),
    ],
  ]);
  const row = (...cells) => doc(node('table', node('tableRow', ...cells.map((it) => node('tableCell', para(it))))));
  testMerges('rich-text', [
    ['is replaced in rich text', row(A, 'Yes'), row(a, '✓'), row(A, 'No'), row(a, 'NO'), ['✓']],
  ]);

  test('is listed as its translation', async () => {
    const translation = await edited(withCell('Yes'), mine('✓'), 'html');
    expect((await translation.rows())[1]).toMatchObject({ target: '✓', isOmitted: false });
  });

  test.each([
    ['two sentences', 'Yes. Ask us.', '✓'],
    ['two paragraphs', 'Yes<hr>Ask us', '✓'],
    ['a word, if there are two signs', 'Yes', '1<hr>2'],
    ['a word, if it is an image', 'Yes', '<img src="a.png">'],
    ['a word, if it has text of its own', 'Yes', '✓<img alt="Marca">'],
  ])('does not answer %s', async (_, cell, sign) => {
    const translation = await edited(withCell(cell), mine(sign), 'html');
    expect((await translation.rows())[1].isOmitted).toBe(true);
  });

  test('can be set for the segment, outlives a merge, and gives way to a word again', async () => {
    const translation = await edited(withCell('Yes'), undefined, 'html');
    await translation.set(1, '✓');
    expect((await translation.save(table([B, 'Yes'])).merge()).value).toBe(table([b, '✓']));
    await translation.set(1, 'Sí');
    expect((await translation.merge()).value).toBe(table([b, 'Sí']));
  });
});

test.each([
  ['on its line', `${R}<br>Bus 12 is late.`, 'ROOM 7 IS FREE.<br>Ojo. BUS 12 IS LATE.'],
  ['within its markup', `${R} <b>Bus 12 is late.</b>`, 'ROOM 7 IS FREE. <b>Ojo. BUS 12 IS LATE.</b>'],
])("a machine's spare sentence joins the pair %s", async (_, source, value) => {
  const translation = await new Translation(p(source), 'html').adopt(p(value), {});
  expect(await pairsOf(translation)).toEqual(['=ROOM 7 IS FREE.', '=Ojo. BUS 12 IS LATE.']);
});

test("a translation with a token that its source lacks is refused in a person's structure too", async () => {
  const translation = (await edited(p(A, B), p(b, a), 'html')).save(p('See <b>this</b> now.', B));
  const plan = await planMerge(translation.text, translation.field);
  await expect(plan.apply(['Mira <7>esto'])).rejects.toMatchObject({ code: 'invalid' });
});

test('a change of format costs nothing if the person changed only words', async () => {
  const translation = await edited(p(A, B), p(myA, b), 'html');
  translation.field.format = 'markdown';
  expect(await translation.save(`${A}\n\n${B}`).merge()).toMatchObject({ value: `${myA}\n\n${b}`, lost: [] });
});

describe('when a word of the source becomes bold', () => {
  const bold = p('Apples are <b>sweet</b>.');
  const reasonOf = ({ text }) => text.record.spans[0].reason;

  test("a person's text stays as stale, until it is asked for again", async () => {
    const translation = await (await edited(p(A), p(myA), 'html')).save(bold).merge();
    expect([translation.value, translation.summary.stale, reasonOf(translation)]).toEqual([p(myA), 1, 'markup']);
    const redone = await (await edited(p(A), p(myA), 'html')).save(bold).merge({ redo: () => true });
    expect(redone.value).toBe(p('APPLES ARE <b>SWEET</b>.'));
  });

  test("the machine's text is replaced", async () => {
    const translation = await (await edited(p(A), undefined, 'html')).save(bold).merge();
    expect(translation.value).toBe(p('APPLES ARE <b>SWEET</b>.'));
  });

  test('changed words are the reason that is given, whether they come before or after', async () => {
    const options = { keepEdits: true };
    const before = await (await edited(p('Apples are sour.'), p(myA), 'html')).save(p(A)).merge(options);
    const after = await (await edited(p(A), p(myA), 'html')).save(bold).merge(options);
    await before.save(bold).merge(options);
    await after.save(p('Apples are <b>sour</b>.')).merge(options);
    expect([before.summary.stale, after.summary.stale]).toEqual([1, 1]);
    expect([reasonOf(before), reasonOf(after)]).toEqual([undefined, undefined]);
  });
});

describe('without a record', () => {
  const keep = (values) => keepEditedParagraphs({ from: 'en', to: 'es', format: 'markdown', ...values });

  test('an edit that cannot follow its links is replaced, and that is reported', async () => {
    const [oldSource, newSource] = ['[A](/a) or [B](/a)', '[A](/a) or [B](/b)'];
    const [oldMachine, machine] = ['[A](/a) OR [B](/a)', '[A](/a) OR [B](/b)'];
    const result = await keep({ oldSource, newSource, oldMachine, machine, edited: '[Be](/a) o [A](/a)' });
    expect(result).toEqual({ value: machine, lostEdits: true });
  });

  test('an edit stays although the machine has joined other sentences', async () => {
    const result = await keep({
      oldSource: `${A} ${B}\n\n${C}`,
      oldMachine: `${a} ${b}\n\n${c}`,
      edited: `${a} ${b}\n\n${esC}`,
      newSource: `${A} ${B}\n\n${C}\n\n${D}`,
      machine: `APPLES ARE SWEET AND BREAD IS BAKED DAILY.\n\n${c}\n\n${d}`,
    });
    expect(result).toEqual({ value: `${a} ${b}\n\n${esC}\n\n${d}`, lostEdits: false });
  });
});
