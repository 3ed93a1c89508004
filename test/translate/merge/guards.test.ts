/** Cases in which one rule of the merge is all that prevents a wrong result. */
import { describe, expect, test } from 'vitest';
import { alignTranslation } from '../../../src/translate/merge/index.ts';
import { A, a, B, B2, b, b2, C, c, D, d, link, list, myA, myB, NOTE, p, table } from './samples.ts';
import { edited, Translation } from './support.ts';

const align = (source, translation) => alignTranslation({ from: 'en', to: 'es', format: 'text', source, translation });

/** Each case is: name, format, source, the person's version, the new source, the result, and what is reported lost. */
test.each([
  [
    'a tag that both sides changed takes the source, and that is reported',
    'html',
    p(`${A} <img src="1" alt="A photo" title="Some fruit">`),
    p(`${myA} <img src="1" alt="" title="SOME FRUIT">`),
    p(`${A} <img src="2" alt="A photo" title="Some fruit">`),
    p(`${myA} <img src="2" alt="A PHOTO" title="SOME FRUIT">`),
    [p(`${myA} <img src="1" alt="" title="SOME FRUIT">`)],
  ],
  [
    "a person's own image keeps its texts",
    'html',
    p(A, B),
    p(`${a} <img src="1" alt="Una foto" title="Fruta">`, b),
    p(A, B2),
    p(`${a} <img src="1" alt="Una foto" title="Fruta">`, b2),
  ],
  [
    'a title that the person gave a link stays',
    'html',
    p(`See ${link('this', '/a')}.`, B),
    p('Mira <a href="/a" title="Una foto">esto</a>.', b),
    p(`See ${link('this', '/a')}.`, B2),
    p('Mira <a href="/a" title="Una foto">esto</a>.', b2),
  ],
  [
    'a title that the person removed stays away',
    'html',
    p('See <a href="/a" title="A photo">this</a>.', B),
    p(`Mira ${link('esto', '/a')}.`, b),
    p('See <a href="/a" title="A photo">this</a>.', B2),
    p(`Mira ${link('esto', '/a')}.`, b2),
  ],
  [
    'a text that the person emptied stays empty',
    'html',
    p(`${A} <img alt="A photo" title="Some fruit">`, B),
    p(`${a} <img alt="" title="SOME FRUIT">`, b),
    p(`${A} <img alt="A photo" title="Some fruit">`, B2),
    p(`${a} <img alt="" title="SOME FRUIT">`, b2),
  ],
  [
    'an addition goes with its item',
    'html',
    list(p(A), p(B)),
    list(p(a), p(b, NOTE)),
    list(p(A), p(D)),
    list(p(a), p(d)),
    [NOTE],
  ],
  [
    'of two equal sentences the later is removed',
    'text',
    `${B} ${A} ${B}`,
    `${myB} ${a} ${b}`,
    `${B} ${A}`,
    `${myB} ${a}`,
  ],
  [
    'equal sentences stay with their rows',
    'html',
    table(['Hot', 1], ['Hot', 2]),
    table(['Picante', 2], ['Caliente', 1]),
    table(['Hot', 2]),
    table(['Picante', 2]),
    ['Caliente'],
  ],
  [
    'cells that are all rewritten stay in their columns',
    'html',
    table(['Tea', 'Served with a slice of lemon', 1]),
    table(['Una infusión de hojas negras', 'Sí', 1]),
    table(['Tea', 'Served cold', 1]),
    table(['Una infusión de hojas negras', 'SERVED COLD', 1]),
    ['Sí'],
  ],
  [
    'rewritten branches are known by their keys',
    'icu',
    `{k, select, a {${A}} other {${B}}}`,
    '{k, select, other {El pan es de hoy.} a {Qué rica fruta.}}',
    `{k, select, a {${A}} other {${B2}}}`,
    `{k, select, other {${b2}} a {Qué rica fruta.}}`,
    ['El pan es de hoy.'],
  ],
  [
    'items without end tags',
    'html',
    `<ul><li>${A}<li>${B}</ul>`,
    `<ul><li>${b}<li>${myA}</ul>`,
    `<ul><li>${A}<li>${C}<li>${B}</ul>`,
    `<ul><li>${b}<li>${myA}<li>${c}</ul>`,
  ],
  [
    'HTML within Markdown',
    'markdown',
    table(['Tea', 1], ['Soup', 2]),
    table(['SOUP', 2], ['TEA', 1]),
    table(['Tea', 7], ['Soup', 2]),
    table(['SOUP', 2], ['TEA', 7]),
  ],
  [
    'a Markdown table gains a column',
    'markdown',
    '| Dish | 1 |\n|---|---|\n| Tea | 2 |\n| Soup | 3 |',
    '| DISH | 1 |\n|---|---|\n| SOUP | 3 |\n| TEA | 2 |',
    '| Dish | 1 | 7 |\n|---|---|---|\n| Tea | 2 | 8 |\n| Soup | 3 | 9 |',
    '| DISH | 1 | 7 |\n|---|---|---|\n| SOUP | 3 | 9 |\n| TEA | 2 | 8 |',
  ],
  [
    'another sign for emphasis is the same markup',
    'markdown',
    'See *this* and [that](/a).',
    'Mira _esto_ y [eso](/a).',
    'See *this* and [that](/b).',
    'Mira _esto_ y [eso](/b).',
  ],
  [
    "a person's link stays while another changes",
    'html',
    p(`See ${link('this', '/a')} and ${link('that', '/b')}.`),
    p(`Mira ${link('esto', '/es')} y ${link('eso', '/b')}.`),
    p(`See ${link('this', '/a')} and ${link('that', '/c')}.`),
    p(`Mira ${link('esto', '/es')} y ${link('eso', '/c')}.`),
  ],
  [
    "only the person's own link is overruled",
    'html',
    p(`See ${link('this', '/a')} and ${link('that', '/b')}.`),
    p(`<b>Mira</b> ${link('esto', '/es')} y ${link('eso', '/b')}.`),
    p(`See ${link('this', '/c')} and ${link('that', '/b')}.`),
    p(`<b>Mira</b> ${link('esto', '/c')} y ${link('eso', '/b')}.`),
    ['<a href="/es"></a>'],
  ],
  [
    'a link that the person had already changed alike is no loss',
    'html',
    p(`See ${link('this', '/a')}.`),
    p(`Mira ${link('esto', '/b')}.`),
    p(`See ${link('this', '/b')}.`),
    p(`Mira ${link('esto', '/b')}.`),
  ],
  [
    'a price that the person had already changed alike is no loss',
    'html',
    table(['Tea', 1]),
    table(['TEA', 2]),
    table(['Tea', 2]),
    table(['TEA', 2]),
  ],
  [
    "a person's image goes with its item, and is reported",
    'html',
    list(A, B),
    list(a, `${b} <img src="1">`),
    list(A),
    list(a),
    ['<img src="1">'],
  ],
  [
    'an image between sentences follows',
    'html',
    p(`${A} <a href="/"><img src="1"></a> ${B}`, C),
    p(c, `${a} <a href="/"><img src="1"></a> ${b}`),
    p(`${A} <a href="/"><img src="2"></a> ${B}`, C),
    p(c, `${a} <a href="/"><img src="2"></a> ${b}`),
  ],
  [
    'a new sentence does not run into different markup',
    'html',
    p(`<b>${A} ${B}</b>`, C),
    p(c, `<b>${a} ${b}</b>`),
    p(`<b>${A} ${B}</b> <i>${D}</i>`, C),
    p(c, `<b>${a} ${b}</b> <i>${d}</i>`),
  ],
  [
    "a link's title is merged on its own",
    'html',
    p(`<a href="/" title="Go home">${A}</a>`),
    p(`<a href="/" title="A casa">${myA}</a>`),
    p(`<a href="/" title="Go back">${A}</a>`),
    p(`<a href="/" title="GO BACK">${myA}</a>`),
    ['A casa'],
  ],
  [
    'a line break that the source removes',
    'markdown',
    `${A}\n${B}\n\n${C}`,
    `${c}\n\n${a}\n${b}`,
    `${A} ${B}\n\n${C}`,
    `${c}\n\n${a} ${b}`,
  ],
  ['a dropped sentence stays away when the format changes nothing', 'text', `${A} ${B}`, a, `${A} ${B}`, a],
])('%s', async (_, format, source, value, newSource, expected, lost = []) => {
  const translation = await (await edited(source, value, format)).save(newSource).merge();
  expect([translation.value, translation.lost.map(({ target }) => target)]).toEqual([expected, lost]);
});

describe('a change of markup with no sure place leaves the sentence stale', () => {
  const source = (one, other = '/b') => p(`See ${link('this', one)} and ${link('that', other)}.`);
  test.each([
    ['the person removed the link', p(`Mira esto y ${link('eso', '/b')}.`)],
    ['the person changed both links', p(`Mira ${link('esto', '/x')} y ${link('eso', '/y')}.`)],
  ])('%s', async (_, value) => {
    const translation = await edited(source('/a'), value, 'html');
    expect((await translation.rows())[0].isPaired).toBe(false);
    expect(await translation.save(source('/c')).merge()).toMatchObject({ value, summary: { stale: 1 } });
  });
});

describe('during an outage', () => {
  test('an edit of one sentence does not make its neighbour answer the new source', async () => {
    const translation = await (await edited(`${A} ${B}`)).save(`${A} ${B2}`).edit(`${myA} ${b}`);
    expect((await translation.merge()).sent).toEqual([B2]);
  });

  test.each([
    ['the new number', 'Soup costs 5 euros.', 'SOUP COSTS 5 EUROS.'],
    ['a number that both versions have', 'Soup costs 4 dollars.', 'SOUP COSTS 4 dólares.'],
  ])('an edit with %s answers the new source', async (_, source, value) => {
    const translation = await (await edited('Soup costs 4 euros.')).save(source).edit(value);
    expect(await translation.merge()).toMatchObject({ value, sent: [] });
  });

  test('an addition is not taken for a new sentence of quite another length', async () => {
    const long = 'Our cheese needs a cool and rather dark cellar for at least twelve whole months of the year.';
    const translation = await (await edited(A)).save(`${A} ${long}`).edit(`${a} Sí.`);
    expect((await translation.merge()).sent).toEqual([long]);
  });

  test('a field that has no translation yet is adopted', async () => {
    const translation = await new Translation(`${A} ${B}`).edit('Qué rica fruta. El pan es de hoy.');
    expect((await translation.merge({ redo: 'machine' })).sent).toEqual([]);
  });
});

describe('setting a segment', () => {
  test('replaces what was there, and forgets the wording that it was compared with', async () => {
    const translation = await (await edited(`${A} ${B}`, `${a} ${myB}`)).save(`${A} ${B2}`).merge();
    await translation.set(1, 'Pan semanal.');
    expect(translation.text.record.previous).toBeUndefined();
    expect((await translation.rows())[1]).toMatchObject({ target: 'Pan semanal.', isCertain: true });
  });

  test('brings back a dropped sentence', async () => {
    const translation = await edited(`${A} ${B}`, a);
    await translation.set(1, 'Pan.');
    expect(translation).toMatchObject({ value: `${a} Pan.`, summary: { omitted: 0 } });
  });

  test('takes a join apart, and the other half is translated again', async () => {
    const translation = await edited(`${A} ${B}`, 'APPLES ARE SWEET y BREAD IS BAKED DAILY.');
    await translation.set(1, 'Pan.');
    expect(await translation.merge()).toMatchObject({ value: `${a} Pan.`, sent: [A] });
  });
});

describe('what counts as edited', () => {
  test('a new order alone does', async () => {
    expect((await edited(`${A} ${B}`, `${b} ${a}`)).summary).toMatchObject({ isEdited: true, editors: [] });
  });

  test("a person's order is reported when a change of format ends it", async () => {
    const translation = await edited(p(A, B), p(b, a), 'html');
    translation.field.format = 'markdown';
    expect(await translation.save(`${A}\n\n${B}`).merge()).toMatchObject({
      value: `${a}\n\n${b}`,
      lost: [{ target: p(b, a) }],
    });
  });

  test('a dropped sentence is translated again after a change of format', async () => {
    const translation = await edited(p(A, B), p(a), 'html');
    translation.field.format = 'markdown';
    expect(await translation.save(`${A}\n\n${B}`).merge()).toMatchObject({ value: `${a}\n\n${b}`, sent: [B] });
  });

  test("machine text that cannot be read is no one's loss", async () => {
    const translation = await new Translation('Hi {a}', 'icu').adopt('Hola {a', {});
    expect(await translation.merge()).toMatchObject({ value: 'HI {a}', lost: [] });
  });
});

describe('what is certain', () => {
  const certainIn = async (...versions: [string, string, string?]) =>
    (await (await edited(...versions)).rows()).map(({ isCertain }) => isCertain);

  test("the machine's sentences, by their order", async () => {
    const translation = await new Translation(`${A} ${B}\n\n${C}`).adopt(
      'Qué rica fruta. El pan es de hoy.\n\nSí.',
      {},
    );
    expect((await translation.rows()).map(({ isCertain }) => isCertain)).toEqual([true, true, true]);
  });

  test('a rewritten sentence that alone has its markup', async () => {
    const source = p(`Apples are <b>sweet</b> now. ${B} ${C}`);
    expect(await certainIn(source, p('Qué <b>rica</b> fruta. El pan es de hoy. Y tenemos queso.'), 'html')).toEqual([
      true,
      false,
      false,
    ]);
  });

  test('not a rewritten sentence with the markup of another', async () => {
    const source = p(`Apples are <b>sweet</b> now. ${B}`);
    expect(await certainIn(source, p('Qué rica fruta. El <b>pan</b> es de hoy.'), 'html')).toEqual([false, false]);
  });

  test('one rewritten sentence in each of two paragraphs that are known', async () => {
    expect(await certainIn(`${A} ${B}\n\n${C} ${D}`, `${a} El pan es de hoy.\n\n${c} Y vienen de lejos.`)).toEqual([
      true,
      true,
      true,
      true,
    ]);
  });

  test('not two rewritten sentences that are equally like both sources', async () => {
    expect(
      await certainIn(
        'The red door opens wide. The red door opens fast.',
        'THE RED DOOR OPENS ya. THE RED DOOR OPENS sí.',
      ),
    ).toEqual([false, false]);
  });

  test('a rewritten sentence of any length, if it is the only one', async () => {
    expect(
      await certainIn(
        `${A} ${B} ${C}`,
        `${a} El pan lo hacemos aquí mismo todos los días del año, muy de mañana. ${c}`,
      ),
    ).toEqual([true, true, true]);
  });

  test('paragraphs whose lengths do not fit are uncertain', async () => {
    const long = 'El pan lo hacemos aquí mismo todos los días del año, muy de mañana.';
    expect(
      (await edited(`${A}\n\n${B}\n\n${C}`, `${long}\n\n${long.replace('pan', 'té')}\n\n${c}`)).summary.uncertain,
    ).toBe(2);
  });

  test('one paragraph for two is uncertain', async () => {
    expect((await edited(`${A}\n\n${B}\n\n${C}`, `El pan es de hoy.\n\n${c}`)).summary.uncertain).toBe(1);
  });

  test('a pair by order is not given out if its numbers differ', async () => {
    expect(await align('We have 3 doors. All are red.', 'Hay 4 puertas. Son rojas.')).toEqual([
      undefined,
      'Son rojas.',
    ]);
  });
});

test('with `keepEdits`, uncertain text stays even when its supposed source goes', async () => {
  const translation = await edited(`${A}\n\n${B}\n\n${C}`, `El pan es de hoy.\n\n${c}`);
  await translation.save(C).merge({ keepEdits: true });
  expect(translation).toMatchObject({ value: `El pan es de hoy.\n\n${c}`, summary: { stale: 1 } });
});

test('a list stays assumed if the item that changes is known by its number', async () => {
  const translation = await edited(list('Germany', 'Belgium', 'Room 12'), list('Alfa', 'Omega', 'Sala 12'), 'html');
  expect((await translation.save(list('Germany', 'Belgium', 'Room 13')).merge()).summary.uncertain).toBe(0);
});

test('a record whose ids belong to other sentences is not believed', async () => {
  const translation = await edited(`${A} ${B}`, `${myA} ${b}`);
  translation.text.record.ids.reverse();
  expect((await translation.rows()).map(({ target }) => target)).toEqual([myA, b]);
});

test('a merged text that would read back as something else falls back to the structure of the source', async () => {
  const translation = await edited(`${A}\n\n${B}`, `${b}\n\n${a}\n\n\`\`\`\nopen`, 'markdown');
  await translation.save(`${A}\n\n${B}\n\n${C}`).merge();
  expect(translation.value).toContain(c);
  expect((await translation.rows()).map(({ target }) => target)).toEqual([a, b, c]);
});
