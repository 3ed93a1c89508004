import { describe, expect, test } from 'vitest';
import { planMerge } from '../../../src/translate/merge/index.ts';
import { A, a, B, B2, b, b2, C, c, D, d, link, list, myA, myB, NOTE, table, testMerges } from './samples.ts';
import { edited, Translation } from './support.ts';

const CASES = {
  text: [
    ['the next sentence changes', `${A} ${B}`, `${myA} ${b}`, `${A} ${B2}`, `${myA} ${b2}`],
    ['the corrected sentence changes', `${A} ${B}`, `${a} ${myB}`, `${A} ${B2}`, `${a} ${b2}`, [myB]],
    ['the corrected sentence goes', `${A} ${B}`, `${a} ${myB}`, A, a, [myB]],
    [
      'a sentence moves to another paragraph',
      `${A} ${B}\n\n${C}`,
      `${c}\n\n${a} ${myB}`,
      `${A}\n\n${C} ${B}`,
      `${c} ${myB}\n\n${a}`,
    ],
    ['a dropped sentence stays away', `${A} ${B} ${C}`, `${a} ${c}`, `${A} ${B} ${C} ${D}`, `${a} ${c} ${d}`],
    ['a dropped sentence changes', `${A} ${B} ${C}`, `${a} ${c}`, `${A} ${B2} ${C}`, `${a} ${b2} ${c}`],
    ['an addition stays', `${A} ${B}`, `${a} ${b} ${NOTE}`, `${A} ${B2}`, `${a} ${b2} ${NOTE}`],
    [
      'an addition stays while its subject does',
      `${A}\n\n${B}`,
      `${a}\n\n${b} ${NOTE}`,
      `${A}\n\n${B2}`,
      `${a}\n\n${b2} ${NOTE}`,
    ],
    [
      'an addition goes with its subject',
      `${A}\n\n${B}`,
      `${a}\n\n${b} ${NOTE}`,
      `${A}\n\n${D}`,
      `${a}\n\n${d}`,
      [NOTE],
    ],
    [
      'an addition moves with its paragraph',
      `${A}\n\n${B}\n\n${C}`,
      `${a}\n\n${NOTE}\n\n${b}\n\n${c}`,
      `${B}\n\n${C}\n\n${A}`,
      `${b}\n\n${c}\n\n${a}\n\n${NOTE}`,
    ],
    [
      'half of a join changes',
      `${A} ${B}`,
      'APPLES ARE SWEET y BREAD IS BAKED DAILY.',
      `${A} ${B2}`,
      `${a} ${b2}`,
      ['APPLES ARE SWEET y BREAD IS BAKED DAILY.'],
    ],
    [
      'the source splits a paragraph',
      `${A} ${B}\n\n${C}`,
      `${c}\n\n${myA} ${b}`,
      `${A}\n\n${B}\n\n${C}`,
      `${c}\n\n${myA}\n\n${b}`,
    ],
    ['both sides reorder', `${A} ${B} ${C}`, `${b} ${a} ${c}`, `${C} ${B} ${A}`, `${b} ${a} ${c}`],
    [
      'one of two equal sentences was corrected',
      `${A} ${B}\n\n${C} ${B}`,
      `${a} ${b}\n\n${c} ${myB}`,
      `${C} ${B}`,
      `${c} ${myB}`,
    ],
    [
      'rows of tabs are sorted',
      'Milk\t1\nSugar\t2\nWater\t3',
      'WATER\t3\nMILK\t1\nSUGAR\t2',
      'Milk\t1\nSugar\t5\nWater\t3',
      'WATER\t3\nMILK\t1\nSUGAR\t5',
    ],
    ['sentences are written without spaces', `${A} ${B}`, `苹果很甜。${b}`, `${A} ${B2}`, `苹果很甜。${b2}`],
    [
      'a sentence joins one without spaces',
      `${A} ${B}`,
      '苹果很甜。面包每天烤。',
      `${A} ${B} ${C}`,
      `苹果很甜。面包每天烤。${c}`,
    ],
  ],
  html: [
    [
      'a price changes in a sorted table',
      table(['Milk', 1], ['Sugar', 2], ['Water', 3]),
      table(['Agua', 3], ['Azúcar', 2], ['Leche', 1]),
      table(['Milk', 1], ['Sugar', 5], ['Water', 3]),
      table(['Agua', 3], ['Azúcar', 5], ['Leche', 1]),
    ],
    [
      'a row is replaced',
      table(['Soup', 4], ['Tea', 2]),
      table(['Sopa', 4], ['TEA', 2]),
      table(['Lobster', 40], ['Tea', 2]),
      table(['LOBSTER', 40], ['TEA', 2]),
      ['Sopa'],
    ],
    [
      'a column is added',
      table(['Soup', 4], ['Tea', 2]),
      table(['TEA', 2], ['Sopa', 4]),
      table(['Soup', 'Hot', 4], ['Tea', 'Iced', 2]),
      table(['TEA', 'ICED', 2], ['Sopa', 'HOT', 4]),
    ],
    [
      'a cell is emptied',
      table(['Soup', 'Hot', 4]),
      table(['Sopa', 'HOT', 4], ['Nota', '', 9]),
      table(['Soup', '', 4]),
      table(['Sopa', '', 4], ['Nota', '', 9]),
    ],
    [
      'a price that the person changed',
      table(['Soup', 4], ['Tea', 2]),
      table(['SOUP', '4,0'], ['TEA', '2,0']),
      table(['Soup', 5], ['Tea', 2]),
      table(['SOUP', 5], ['TEA', '2,0']),
      ['4,0'],
    ],
    [
      'a dropped row changes',
      table(['Soup of the day', 4], ['Tea', 2]),
      table(['TEA', 2]),
      table(['Soup of the week', 4], ['Tea', 2]),
      table(['SOUP OF THE WEEK', 4], ['TEA', 2]),
    ],
    ['an item ends a sorted list', list(A, B, C), list(c, b, a), list(A, B, C, D), list(c, b, a, d)],
    [
      'a link changes',
      `<p>See ${link('this', '/a')} now.</p>`,
      `<p>Mira ${link('esto', '/a')}.</p>`,
      `<p>See ${link('this', '/b')} now.</p>`,
      `<p>Mira ${link('esto', '/b')}.</p>`,
    ],
    [
      "a person's own link is overruled",
      `<p>See ${link('this', '/a')} now.</p>`,
      `<p>Mira ${link('esto', '/es')}.</p>`,
      `<p>See ${link('this', '/b')} now.</p>`,
      `<p>Mira ${link('esto', '/b')}.</p>`,
      ['<a href="/es"></a>'],
    ],
    [
      'one of two crossed links changes',
      `<p>The ${link('red', '/r')} ${link('door', '/d')} opens.</p>`,
      `<p>La ${link('puerta', '/d')} ${link('roja', '/r')} abre.</p>`,
      `<p>The ${link('red', '/x')} ${link('door', '/d')} opens.</p>`,
      `<p>La ${link('puerta', '/d')} ${link('roja', '/x')} abre.</p>`,
    ],
    [
      'a sentence becomes a link',
      `<p>${A} ${B}</p>`,
      `<p>${myA} ${b}</p>`,
      `<p>${link(A, '/a')} ${B}</p>`,
      `<p>${link(myA, '/a')} ${b}</p>`,
    ],
    [
      'bold reaches over sentences',
      `<p><b>${A} ${B}</b></p><p>${C}</p>`,
      `<p>${c}</p><p><b>${myA} ${b}</b></p>`,
      `<p><b>${A} ${B2}</b></p><p>${C}</p>`,
      `<p>${c}</p><p><b>${myA} ${b2}</b></p>`,
    ],
    [
      'an image changes',
      `<p>${A} <img src="1" alt="A red door"></p>`,
      `<p>${a} <img src="1" alt="Una puerta"></p>`,
      `<p>${A} <img src="2" alt="A red door"></p>`,
      `<p>${a} <img src="2" alt="Una puerta"></p>`,
    ],
    [
      'an image goes',
      `<p>${A} <img src="1" alt="A red door"></p>`,
      `<p>${a} <img src="1" alt="Una puerta"></p>`,
      `<p>${A}</p>`,
      `<p>${a}</p>`,
      ['Una puerta'],
    ],
    [
      'a dropped image stays away',
      `<p>${A}</p><hr><p>${B} <img src="1"></p>`,
      `<p>${a}</p><p>${b}</p>`,
      `<p>${A}</p><hr><p>${B2} <img src="1"></p>`,
      `<p>${a}</p><p>${b2}</p>`,
    ],
    [
      'each side changes an element',
      `<p>${A}</p><p>${B}</p>`,
      `<p class="es">${a}</p><p>${myB}</p>`,
      `<p>${A}</p><h2>${B}</h2>`,
      `<p class="es">${a}</p><h2>${myB}</h2>`,
    ],
  ],
  markdown: [
    [
      'a sorted list is numbered through',
      `1. ${A}\n2. ${B}\n3. ${C}`,
      `1. ${c}\n2. ${b}\n3. ${a}`,
      `1. ${A}\n2. ${C}\n3. ${D}`,
      `1. ${c}\n2. ${a}\n3. ${d}`,
    ],
    [
      "a new item takes the person's bullet",
      `- ${A}\n- ${B}`,
      `* ${a}\n* ${b}`,
      `- ${A}\n- ${B}\n- ${C}`,
      `* ${a}\n* ${b}\n* ${c}`,
    ],
    [
      'a paragraph ends a sorted section',
      `# One\n\n${A}\n\n${B}\n\n# Two\n\n${C}`,
      `# ONE\n\n${b}\n\n${a}\n\n# TWO\n\n${c}`,
      `# One\n\n${A}\n\n${B}\n\n${D}\n\n# Two\n\n${C}`,
      `# ONE\n\n${b}\n\n${a}\n\n${d}\n\n# TWO\n\n${c}`,
    ],
    [
      'code and front matter follow',
      `---\nslug: a\nday: 1\n---\n\n${A}\n\n    ls\n\n${B}\n`,
      `---\nslug: es\nday: 1\n---\n\n${a}\n\n    ls\n\n${b}\n`,
      `---\nslug: a\nday: 2\n---\n\n${A}\n\n    pwd\n\n${B}\n`,
      `---\nslug: es\nday: 2\n---\n\n${a}\n\n    pwd\n\n${b}\n`,
    ],
    [
      'a sentence that comes to start a line is escaped',
      `${A} ${B}\n\n${C}`,
      `${c}\n\nAPPLES ARE SWEET! # ${b}`,
      `${B}\n\n${C}`,
      `${c}\n\n\\# ${b}`,
      ['APPLES ARE SWEET!'],
    ],
  ],
  icu: [
    [
      'a sentence follows a choice',
      `We like {k, select, a {tea} other {milk}}. ${B}`,
      `{k, select, a {Nos gusta el té.} other {WE LIKE MILK.}} ${b}`,
      `We like {k, select, a {tea} other {milk}}. ${B2}`,
      `{k, select, a {Nos gusta el té.} other {WE LIKE MILK.}} ${b2}`,
    ],
    [
      'another branch changes',
      `{k, select, a {${A}} other {${B}}}`,
      `{k, select, a {${myA}} other {${b}}}`,
      `{k, select, a {${A}} c {${C}} other {${B2}}}`,
      `{k, select, a {${myA}} c {${c}} other {${b2}}}`,
    ],
    ['the translation cannot be read', 'Hi {a}', 'Hola {a', 'Hi there {a}', 'HI THERE {a}', ['Hola {a']],
  ],
};

describe.each(Object.entries(CASES))('merging %s', testMerges);

describe('what is sent', () => {
  test('only the sentences that are new, each with the wording that it replaces', async () => {
    const { text, field } = (await edited(`${A} ${B}`, `${myA} ${myB}`)).save(`${A} ${B2} ${C}`);
    const plan = await planMerge(text, field);
    expect(plan).toMatchObject({ needed: 2, field: { previous: [{ segment: B2, source: B, target: myB }] } });
    expect(plan.field.known).toEqual([myA, undefined, undefined]);
    await expect(plan.apply([])).rejects.toThrow('needs a translation');
    await expect(plan.apply([undefined, 'A <1/> token', c])).rejects.toThrow('would break');
  });

  test("`redo` takes the machine's sentences, but not those that were written or approved", async () => {
    const translation = await edited(`${A} ${B}`, `${myA} ${b}`);
    expect((await translation.merge({ redo: 'machine' })).sent).toEqual([B]);
    expect((await translation.approve().merge({ redo: 'machine' })).sent).toEqual([]);
    expect((await translation.merge({ redo: () => true })).lost).toEqual([{ source: A, target: myA }]);
    expect(translation.summary.isEdited).toBe(false);
    expect((await (await edited(A)).approve().merge({ redo: 'machine' })).sent).toEqual([]);
  });

  test('an approved sentence that changes is remembered through later changes, and is no loss', async () => {
    const translation = await (await edited(`${A} ${B}`)).approve().save(B2).merge();
    expect(translation.lost).toEqual([]);
    await translation.save('Bread is baked yearly.').merge({ redo: 'machine' });
    expect(await translation.rows()).toMatchObject([{ previous: { source: B, target: b }, isApproved: false }]);
    await translation.edit('BREAD IS BAKED cada año.');
    expect((await translation.rows())[0].previous).toBeUndefined();
  });
});

describe('a sentence that changes back', () => {
  test.each([{}, { keepEdits: true }, { redo: 'machine' }])(
    'gets its wording back for nothing, with %j',
    async (options) => {
      const translation = await edited(`${A} ${B}`, `${myB} ${a}`);
      for (const source of [B2, 'Bread is baked yearly.', B]) await translation.save(`${A} ${source}`).merge(options);
      expect(translation).toMatchObject({ value: `${myB} ${a}`, lost: [], summary: { stale: 0, editors: ['ana'] } });
      expect(translation.sent).not.toContain(B);
      expect((await translation.rows())[1].previous).toBeUndefined();
    },
  );

  test('keeps its approval, and takes the present links', async () => {
    const source = (word, href) => `<p>See ${link('this', href)} ${word}.</p>`;
    const translation = (await edited(source('now', '/a'), `<p>Mira ${link('esto', '/a')}.</p>`, 'html')).approve();
    await translation.save(source('later', '/a')).merge();
    expect((await translation.rows())[0].previous).toEqual({
      source: 'See <1>this</1> now.',
      target: 'Mira <1>esto</1>.',
    });
    expect((await translation.save(source('now', '/b')).merge()).value).toBe(`<p>Mira ${link('esto', '/b')}.</p>`);
    expect(await translation.rows()).toMatchObject([{ isApproved: true, editor: 'ana' }]);
  });

  test.each([
    ['the wording was to be made again before', (it) => it.merge({ redo: () => true }), undefined],
    ['it is to be made again now', (it) => it, () => true],
    ['it had markup of its own', (it) => it.edit('<p>BREAD IS <b>hoy</b> BAKED.</p>'), undefined],
  ])('is translated again if %s', async (_, prepare, redo) => {
    const translation = await prepare(await edited(`<p>${B}</p>`, `<p>${myB}</p>`, 'html'));
    await translation.save(`<p>${B2}</p>`).merge();
    expect((await translation.save(`<p>${B}</p>`).merge({ redo })).value).toBe(`<p>${b}</p>`);
  });

  test('does not get a wording that was stale for it', async () => {
    const translation = await (await edited(B, myB)).save(B2).merge({ keepEdits: true });
    delete translation.text.record.previous;
    await translation.save('Bread is baked yearly.').merge();
    expect((await translation.save(B2).merge()).value).toBe(b2);
  });
});

describe('stale text', () => {
  test("`keepEdits` keeps a person's sentence until it is edited or approved", async () => {
    const translation = await (await edited(`${A} ${B}`, `${a} ${myB}`)).save(`${D} ${B2}`).merge({ keepEdits: true });
    expect(translation).toMatchObject({ value: `${d} ${myB}`, lost: [], summary: { stale: 1 } });
    await translation.save(`${D} Bread is baked yearly.`).merge({ keepEdits: true });
    expect((await translation.rows())[1]).toMatchObject({ state: 'stale', isCertain: false, previous: { source: B } });
    expect(translation.approve().summary.stale).toBe(0);
    expect((await translation.save(D).merge({ keepEdits: true })).value).toBe(d);
  });

  test('two equal links that come to differ cannot be told apart', async () => {
    const source = (href) => `<p>See ${link('this', '/a')} and ${link('that', href)} now.</p>`;
    const value = `<p>Mira ${link('aquello', '/a')} y ${link('esto', '/a')}.</p>`;
    const translation = await (await edited(source('/a'), value, 'html')).save(source('/b')).merge();
    expect(translation).toMatchObject({ value, summary: { stale: 1 } });
    expect((await (await edited(source('/a'), undefined, 'html')).save(source('/b')).merge()).sent).toHaveLength(1);
  });

  test('text of uncertain pairing stays while some of its source does', async () => {
    const value = 'Tenemos fruta, pan y queso. Todo bueno.';
    const translation = await edited(`${A} ${B} ${C}`, value);
    expect(translation.summary.uncertain).toBe(2);
    await translation.save(`${A} ${B2} ${C}`).merge();
    expect(translation).toMatchObject({ value, lost: [], summary: { stale: 3 } });
    expect(translation.approve().summary).toMatchObject({ uncertain: 0, stale: 0 });
    expect((await translation.rows()).filter(({ isPaired }) => isPaired)).toEqual([]);
    expect(await translation.save(D).merge()).toMatchObject({ value: d, lost: [{ target: value }] });
  });

  test('a change in a list that may have been sorted makes its pairs uncertain', async () => {
    const translation = await edited(list('Germany', 'Belgium', 'Sweden'), list('Alfa', 'Omega', 'Zeta'), 'html');
    expect(translation.summary.uncertain).toBe(0);
    expect((await translation.save(`${translation.field.value}<p>${A}</p>`).merge()).summary.uncertain).toBe(0);
    expect((await translation.save(list('Germany', 'Belgium', 'Norway')).merge()).summary.uncertain).toBe(2);
  });
});

describe('an edit while the translation is behind', () => {
  test.each([
    ['is written for the new sentence', `${A} ${B2}`, `${a} BREAD IS BAKED cada semana.`],
    ['translates a sentence that is new', `${A} ${B} ${C}`, `${a} ${b} El queso pide bodega.`],
    ['translates a paragraph that is new', `${A} ${B}\n\n${C}`, `${a} ${b}\n\nEl queso pide bodega.`],
  ])('%s', async (_, source, value) => {
    const translation = await (await edited(`${A} ${B}`)).save(source).edit(value);
    expect(await translation.merge()).toMatchObject({ value, sent: [], lost: [] });
  });

  test.each([
    ['has the old number', 'Soup costs 4 euros.', 'Soup costs 5 euros.', 'La sopa vale 4.'],
    ['only mends the old text', 'Soup of the day.', 'Grilled lobster.', 'SOUP OF THE DAY, sí.'],
  ])('does not answer the new sentence if it %s', async (_, source, newSource, value) => {
    const translation = await (await edited(source)).save(newSource).edit(value);
    expect(await translation.merge()).toMatchObject({ sent: [newSource], lost: [{ source, target: value }] });
  });

  test('goes when the sentence that it was written for does', async () => {
    const translation = await (await edited(A)).save(`${A} ${C}`).edit(`${a} El queso pide bodega.`);
    expect(await translation.save(A).merge()).toMatchObject({ value: a, lost: [{ target: 'El queso pide bodega.' }] });
  });
});

test('an omission counts until it is approved, and the approval outlasts merges', async () => {
  const translation = await edited(`${A} ${B} ${C}`, `${a} ${c}`);
  expect(translation.summary.omitted).toBe(1);
  expect((await translation.rows())[1]).toMatchObject({ isOmitted: true, writtenBy: 'person', state: 'current' });
  expect((await translation.approve().save(`${A} ${B} ${D}`).merge()).summary.omitted).toBe(0);
  await translation.edit(`${a} El pan es de hoy. ${d}`);
  expect((await translation.rows())[1]).toMatchObject({ target: 'El pan es de hoy.', isCertain: false });
});

test('a change of format keeps the wording, and reports the arrangement as lost', async () => {
  const translation = await edited(`<p>${A}</p><p>${B}</p>`, `<p>${myB} ${NOTE}</p><p>${a}</p>`, 'html');
  translation.field.format = 'markdown';
  await translation.save(`${A}\n\n${B}`).merge();
  expect(translation).toMatchObject({ value: `${a}\n\n${myB}`, lost: [{ target: NOTE }] });
});

test('plain text that gains markup keeps its arrangement', async () => {
  const translation = await edited(`${A}\n\n${B}`, `${myB}\n\n${a}`);
  translation.field.format = 'markdown';
  expect((await translation.save(`${A}\n\n${B}\n\n**${C}**`).merge()).value).toBe(`${myB}\n\n${a}\n\n**${c}**`);
});

describe('machine text without a record', () => {
  test.each([
    ['has more sentences', 'Ask Dr. Who about 20 doors. Then go.', 'PREGUNTA YA. AL DOCTOR POR 20 PUERTAS. LUEGO VE.'],
    ['has fewer sentences', 'Yes. We have 20 doors. Room 7 is free.', 'SÍ TENEMOS 20 PUERTAS. LA SALA 7 ESTÁ LIBRE.'],
    ['has other paragraphs', `${A}\n\n${B}\n\nRoom 7 is free.`, 'LA SALA 7 ESTÁ LIBRE.\n\nALGO MÁS.'],
  ])('is redone whole if it %s', async (_, source, value) => {
    const translation = await new Translation(source).adopt(value, {});
    await translation.merge({ redo: ({ editor }) => editor === undefined });
    expect(translation).toMatchObject({ value: source.toUpperCase(), lost: [], summary: { omitted: 0 } });
  });
});
