import { describe, expect, test } from 'vitest';
import { alignTranslation, keepEditedParagraphs } from '../../../src/translate/merge/index.ts';
import { EDITORS } from '../formats/documents.ts';
import { EN_ES, translated } from '../formats/support.ts';

const WRITERS = {
  text: (paragraphs) => paragraphs.join('\n\n'),
  html: (paragraphs) => paragraphs.map((text) => `<p>${text}</p>`).join('\n'),
  markdown: (paragraphs) => `${paragraphs.join('\n\n')}\n`,
  'rich-text': (paragraphs) => EDITORS.lexical(paragraphs.map((text) => [{ text, look: 'plain' }])),
};

const [A, B, C, D] = [
  'Apples are sweet. Pick them in autumn.',
  'Bread is baked daily.',
  'Cheese needs a cool cellar.',
  'Dates come from far away.',
];
const [a, b, c, d] = [A, B, C, D].map((text) => text.toUpperCase());
const [myA, myB, myC] = [
  'APPLES ARE lovely. PICK THEM IN AUTUMN.',
  'BREAD IS BAKED each morning.',
  'Good CHEESE NEEDS A COOL CELLAR.',
];
const [B2, b2] = ['Bread is baked weekly.', 'BREAD IS BAKED WEEKLY.'];
const NOTE = 'Una nota solo para nuestros lectores.';

async function keep(format, oldSource, edited, newSource, withOldMachine = true) {
  const oldMachine = withOldMachine ? await translated(oldSource, format) : undefined;
  return keepEditedParagraphs({
    ...EN_ES,
    format,
    oldSource,
    edited,
    newSource,
    oldMachine,
    machine: await translated(newSource, format),
  });
}

describe.each(Object.entries(WRITERS))('edits in %s', (format, write) => {
  const HALVES = ['APPLES ARE lovely.', 'PICK THEM IN AUTUMN.'];

  test.each([
    ['another paragraph changes', [myA, b, myC], [A, B2, C], [myA, b2, myC], false],
    ['the edited paragraph changes', [a, myB, myC], [A, B2, C], [a, b2, myC], true],
    ['paragraphs move, come and go', [myA, b, myC], [C, D, A], [myC, d, myA], false],
    ['the person split a paragraph', [...HALVES, b, c], [A, B2, C], [...HALVES, b2, c], false],
    ['the person merged two', [a, `${myB} ${c}`], [D, B, C], [d, `${myB} ${c}`], false],
    ['half of what the person merged changes', [a, `${myB} ${c}`], [A, B2, C], [a, `${b2} ${c}`], true],
    ['the person added one', [a, NOTE, b, myC], [A, B2, C], [a, NOTE, b2, myC], false],
    ['the person removed one', [myA, c], [A, B, C, D], [myA, c, d], false],
    [
      'the person rewrote all',
      ['Las manzanas son dulces en otoño.', 'Pan del día, siempre.', 'El queso pide frío.'],
      [A, B2, C],
      ['Las manzanas son dulces en otoño.', b2, 'El queso pide frío.'],
      true,
    ],
  ])('%s', async (_, edited, newSource, expected, lostEdits) => {
    expect(await keep(format, write([A, B, C]), write(edited), write(newSource))).toEqual({
      value: write(expected),
      lostEdits,
    });
    expect((await keep(format, write([A, B, C]), write(edited), write(newSource), false)).value).toEqual(
      write(expected),
    );
  });

  test('without the old machine translation, any dropped paragraph counts as lost', async () => {
    expect((await keep(format, write([A, B]), write([myA, b]), write([A, B2]), false)).lostEdits).toBe(true);
  });

  test("a paragraph that the person left alone gets the machine's new wording", async () => {
    const values = {
      oldSource: [A, B],
      oldMachine: [a, 'OLD BREAD.'],
      edited: [myA, 'OLD BREAD.'],
      newSource: [A, B, C],
      machine: [a, b, c],
    };
    const written = Object.fromEntries(Object.entries(values).map(([key, paragraphs]) => [key, write(paragraphs)]));
    expect(await keepEditedParagraphs({ ...EN_ES, format, ...written })).toEqual({
      value: write([myA, b, c]),
      lostEdits: false,
    });
  });
});

test("the person's markup stays, and the source's new markup arrives", async () => {
  const { value } = await keep(
    'html',
    `<p>${A}</p><p>${C}</p><img src=1>`,
    `<h2 class=x><i>${myA}</i></h2><p>${myC}</p><img src=1>`,
    `<p>${A}</p><ul><li>${C}</li></ul><img src=2>`,
  );
  expect(value).toBe(`<h2 class=x><i>${myA}</i></h2><ul><li>${myC}</li></ul><img src=2>`);
});

test('an edit that cannot be read, and an ICU message that changed, give way', async () => {
  expect(await keep('icu', 'Hi {a}', 'Hola {a', 'Hi {a}')).toEqual({ value: 'HI {a}', lostEdits: true });
  expect(await keep('icu', 'Hi {a}', 'Hola {a}', 'Bye {a}')).toEqual({ value: 'BYE {a}', lostEdits: true });
});

describe('aligning a translation', () => {
  const align = (format, source, translation, to = 'es') =>
    alignTranslation({ from: 'en', to, format, source, translation });

  test("numbers tokens as the source does, and finds attributes' text", async () => {
    const source = '<p>The <b>red</b> <a href="/d" title="A door">door</a> opens. Come in, {name}.</p>';
    const translation = '<p>La <a href="/d" title="Una puerta">puerta</a> <b>roja</b> se abre. Pasa, {name}.</p>';
    expect(await align('html', source, translation)).toEqual([
      'La <2>puerta</2> <1>roja</1> se abre.',
      'Pasa, <1/>.',
      'Una puerta',
    ]);
  });

  test('takes several sentences for one, but does not guess at merged ones or other markup', async () => {
    const source = 'It rains, so stay in.\n\nIt is late. Go home.\n\nSee **this** now.';
    const translation = 'Llueve. Quédate en casa.\n\nEs tarde, vete a casa.\n\nMira esto ya.';
    expect(await align('markdown', source, translation)).toEqual([
      'Llueve. Quédate en casa.',
      undefined,
      undefined,
      undefined,
    ]);
  });

  test('pairs only what it is sure of when a paragraph is missing', async () => {
    expect(await align('markdown', 'Red.\n\nBlue.\n\nRoom 12.\n\nGreen.', 'Azul.\n\nSala 12.\n\nVerde.')).toEqual([
      undefined,
      undefined,
      'Sala 12.',
      'Verde.',
    ]);
  });

  test('pairs the branches of a plural', async () => {
    const translation = '{n, plural, one {# plik} few {# pliki} many {# plików} other {# pliku}}';
    expect(await align('icu', '{n, plural, one {# file} other {# files}}', translation, 'pl')).toEqual([
      '1 plik',
      '3 pliki',
      '5 plików',
      '2.5 pliku',
    ]);
  });

  test('gives nothing for a translation that cannot be read', async () => {
    expect(await align('icu', 'Hi {a}', 'Hola {a')).toEqual([undefined]);
  });
});
