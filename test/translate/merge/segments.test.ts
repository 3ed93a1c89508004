import { describe, expect, test } from 'vitest';
import { A, a, B, B2, b, C, c, list, pairsOf } from './samples.ts';
import { edited, Translation } from './support.ts';

test.each([
  ['are swapped', [B, A], [1, 0]],
  ['are one fewer at the end and one more at the start', [C, A], [undefined, 0]],
  ['keep their order', [A, B2], [0, 1]],
])('a repeated sentence of machine text keeps its id when the paragraphs %s', async (_, after, earlier) => {
  const textOf = (sentences) => sentences.map((it) => `<p>${it} Read more.</p>`).join('');
  const translation = await new Translation(textOf([A, B]), 'html').merge();
  const repeats = async () => (await translation.rows()).flatMap(({ id }, at) => (at % 2 ? id : []));
  const before = await repeats();
  await translation.save(textOf(after)).merge({ redo: 'machine' });
  expect(await repeats()).toEqual(earlier.map((at) => before[at] ?? expect.any(String)));
});

describe('pairing a write of the whole value', () => {
  test.each([
    ['moved and corrected', `${c} ${a} BREAD IS BAKED hoy.`, [`=${a}`, '=BREAD IS BAKED hoy.', `=${c}`]],
    ['one rewritten', `${a} El pan es de hoy. ${c}`, [`=${a}`, '=El pan es de hoy.', `=${c}`]],
    ['two rewritten', `Qué rica fruta. El pan es de hoy. ${c}`, ['~Qué rica fruta.', '~El pan es de hoy.', `=${c}`]],
    [
      'two rewritten, each with a word left',
      `APPLES ricas ya. Hoy BAKED, BREAD. ${c}`,
      ['=APPLES ricas ya.', '=Hoy BAKED, BREAD.', `=${c}`],
    ],
    ['split', `${a} BREAD IS. BAKED DAILY. ${c}`, [`=${a}`, '=BREAD IS. BAKED DAILY.', `=${c}`]],
    [
      'joined',
      `APPLES ARE SWEET y BREAD IS BAKED DAILY. ${c}`,
      ['?APPLES ARE SWEET y BREAD IS BAKED DAILY.', '?', `=${c}`],
    ],
    [
      'joined and half reworded',
      `APPLES ARE SWEET y el pan es de hoy. ${c}`,
      ['?APPLES ARE SWEET y el pan es de hoy.', '?', `=${c}`],
    ],
    ['corrected beside a dropped one', `APPLES ARE SWEET! ${c}`, ['=APPLES ARE SWEET!', '?', `=${c}`]],
    [
      'lengthened beside a dropped one',
      `APPLES ARE SWEET, muy muy muy SWEET. ${c}`,
      ['~APPLES ARE SWEET, muy muy muy SWEET.', '?', `=${c}`],
    ],
    ['rewritten and moved', `El pan es de hoy. ${a} ${c}`, [`=${a}`, '?', `=${c}`]],
    [
      'rewritten at lengths that do not fit',
      `Sí. Las manzanas que vendemos son dulces y el pan se hornea a diario en casa. ${c}`,
      ['?Sí. Las manzanas que vendemos son dulces y el pan se hornea a diario en casa.', '?', `=${c}`],
    ],
  ])('%s', async (_, value, pairs) => {
    expect(await pairsOf(await edited(`${A} ${B} ${C}`, value))).toEqual(pairs);
  });

  test('a sentence that appears where another has gone is uncertain; one that is only added is not', async () => {
    expect((await edited(`${A} ${B} ${C}`, `El pan es de hoy. ${a} ${c}`)).summary.uncertain).toBe(1);
    expect((await edited(`${A} ${C}`, `El pan es de hoy. ${a} ${c}`)).summary.uncertain).toBe(0);
  });

  test('a list that was rewritten and sorted teaches nothing, even when approved and corrected', async () => {
    const translation = await edited(list('Belgium', 'Germany'), list('Alemania', 'Flandes'), 'html');
    await translation.approve().edit(list('Alemanía', 'Flandes'));
    expect(await pairsOf(translation)).toEqual(['?Alemanía', '?Flandes']);
  });

  test('unchanged text keeps its author and its approval', async () => {
    const translation = (await edited(`${A} ${B} ${C}`, `APPLES ARE ricas. ${b} ${c}`)).approve();
    await translation.edit(`${c} APPLES ARE ricas. BREAD IS BAKED hoy.`, 'bo');
    expect((await translation.rows()).map(({ editor, isApproved }) => [editor, isApproved])).toEqual([
      ['ana', true],
      ['bo', false],
      [undefined, true],
    ]);
    expect((await edited(A, a)).summary.isEdited).toBe(false);
  });

  test('a translation without a full stop is found again after an edit beside it', async () => {
    const translation = await edited(`${A} ${B} ${C}`);
    await translation.set(0, 'Las manzanas son dulces');
    await translation.edit(`Las manzanas son dulces ${b} CHEESE NEEDS frío.`);
    expect(await translation.rows()).toMatchObject([
      { target: 'Las manzanas son dulces', editor: 'bo', isCertain: true },
      { target: b, writtenBy: 'machine', isCertain: true },
      { editor: 'ana' },
    ]);
  });

  test('a value that was changed behind the record is paired again', async () => {
    const translation = await edited(`${A} ${B} ${C}`, `${a} BREAD IS BAKED hoy. ${c}`);
    translation.text.value = `${a} El pan es de hoy. ${c}`;
    expect((await translation.rows()).map(({ editor }) => editor)).toEqual([undefined, 'ana', undefined]);
    expect(await pairsOf(translation)).toEqual([`=${a}`, '=El pan es de hoy.', `=${c}`]);
  });
});

describe('adopting a translation', () => {
  const adopted = async (source, value) => pairsOf(await new Translation(source, 'markdown').adopt(value));

  test('numbers and links pair paragraphs wherever they stand', async () => {
    expect(await adopted('Room 12 is free.\n\nAsk [us](/q) now.', 'Escribe [aquí](/q).\n\nQueda la 12.')).toEqual([
      '=Queda la 12.',
      '=Escribe <1>aquí</1>.',
    ]);
  });

  test('a paragraph beside a missing one may have taken it in', async () => {
    const pairs = await adopted('For example\n\nRoom 12 is free.\n\nCall 555.', 'Así: queda la 12.\n\nLlama al 555.');
    expect(pairs).toEqual(['?', '~Así: queda la 12.', '=Llama al 555.']);
  });

  test('paragraphs that fit better crosswise are uncertain', async () => {
    const pairs = await adopted(
      'We want a good hotel.\n\nWe like all the music.',
      'Nos gusta la música.\n\nQueremos un hotel.',
    );
    expect(pairs.map((pair) => pair[0])).toEqual(['?', '?']);
  });

  test("the machine's earlier text tells who wrote what", async () => {
    const translation = await new Translation(`${A} ${B}`).adopt(`${a} Pan de hoy.`, {
      editor: 'ana',
      machine: `${a} ${b}`,
    });
    expect((await translation.rows()).map(({ writtenBy }) => writtenBy)).toEqual(['machine', 'person']);
  });
});

describe('single segments', () => {
  test('an id stays with its sentence, also when an equal one comes or goes before it', async () => {
    const translation = await edited(`${A} ${B}\n\n${C} ${B}`);
    const ids = (await translation.rows()).map(({ id }) => id);
    await translation.save(`${C} ${B}`).merge({ redo: 'machine' });
    expect((await translation.rows()).map(({ id }) => id)).toEqual(ids.slice(2));
    await translation.save(`${A} ${B}\n\n${C} ${B}`).merge({ redo: 'machine' });
    expect((await translation.rows()).map(({ id }) => id)).toEqual(ids);
  });

  test('a target is escaped, and refused if its tokens or its sentence are wrong', async () => {
    const translation = await edited(`<p>${A} See <b>this</b> now.</p>`, undefined, 'html');
    expect(await translation.set(1, '<1>Esto</1> &amp; más.')).toEqual([]);
    const refusals = [
      await translation.set(1, 'Esto.'),
      await translation.set(5, 'No.'),
      await translation.set(0, ' '),
    ];
    expect(refusals).toEqual([['tokens'], ['gone'], ['format']]);
    expect(translation).toMatchObject({ value: `<p>${a} <b>Esto</b> &amp; más.</p>`, summary: { waiting: 0 } });
  });

  test('a target waits until the other sentences are translated', async () => {
    const translation = (await edited(`${A} ${B}`, `${a} BREAD IS BAKED hoy.`)).save(`${A} ${B2} ${C}`);
    expect((await translation.rows())[1]).toMatchObject({ state: 'pending', replaces: { source: B } });
    await translation.set(1, 'Pan cada semana.');
    expect(translation).toMatchObject({ value: `${a} BREAD IS BAKED hoy.`, summary: { waiting: 1 } });
    expect((await translation.rows())[1]).toMatchObject({ state: 'current', editor: 'bo' });
    expect(await translation.merge()).toMatchObject({ value: `${a} Pan cada semana. ${c}`, sent: [C], lost: [] });
  });

  test('a target waits in a field that has no translation yet', async () => {
    const translation = new Translation(`${A} ${B}`);
    await translation.set(1, 'Pan.');
    expect(await translation.merge({ redo: 'machine' })).toMatchObject({ value: `${a} Pan.`, lost: [] });
  });

  test('a later write of the whole value wins over a waiting target', async () => {
    const translation = (await edited(`${A} ${B}`)).save(`${A} ${B} ${C}`);
    await translation.set(1, 'Pan.');
    await translation.edit(`${a} BREAD IS BAKED hoy.`);
    expect((await translation.merge()).value).toBe(`${a} BREAD IS BAKED hoy. ${c}`);
  });

  test('a target waits if writing it would lose other work unreported', async () => {
    const translation = (await edited(`${A} ${B}`, `${a} BREAD IS BAKED hoy.`)).save(A);
    await translation.set(0, 'Fruta.');
    expect(await translation.merge()).toMatchObject({ value: 'Fruta.', lost: [{ source: B }] });
  });
});
