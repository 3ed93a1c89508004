/** What the record says after each kind of write, and how it is found again in a value. */
import { describe, expect, test } from 'vitest';
import { alignTranslation, keepEditedParagraphs, planMerge } from '../../../src/translate/merge/index.ts';
import { measure } from '../../../src/translate/merge/stream.ts';
import {
  A,
  A2,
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
  esR,
  link,
  list,
  myA,
  myB,
  NOTE,
  p,
  pairsOf,
  R,
  r,
  table,
} from './samples.ts';
import { edited, Translation } from './support.ts';

const LOCALES = { from: 'en', to: 'es', format: 'text' } as const;
/** Each segment as `editor: target`. */
const authorsOf = async (translation) =>
  (await translation.rows()).map(({ editor = '', target }) => `${editor}: ${target}`);
const spanOf = (text, more) => ({ ...measure(text.replaceAll(' ', '')), ...more });

describe('a span that is no sentence to the segmenter', () => {
  /** Each case is: name, what `bo` sets for the first sentences, what `ana` then writes, and the segments. */
  test.each([
    [
      'has no full stop',
      ['Manzanas muy dulces'],
      `Manzanas muy dulces ${myB}`,
      ['bo: Manzanas muy dulces', `ana: ${myB}`],
    ],
    ['is short, and ends with a comma', ['Fruta,'], `Fruta, ${myB}`, ['bo: Fruta,', `ana: ${myB}`]],
    ['is not found within a word', ['Pan'], `Panes ricos. ${b}`, ['ana: Panes ricos.', `: ${b}`]],
    [
      'gains a word before it',
      ['Ana trae fruta. Es rica.'],
      `Hoy Ana trae fruta. Es rica. ${b}`,
      ['ana: Hoy Ana trae fruta. Es rica.', `: ${b}`],
    ],
    [
      'gains a word after it',
      [a, 'Sí. Hay pan de hoy'],
      `${a} Sí. Hay pan de hoy mismo`,
      [`bo: ${a}`, 'ana: Sí. Hay pan de hoy mismo'],
    ],
    ['is replaced', ['Manzanas dulces'], `Qué rica fruta hay hoy. ${b}`, ['ana: Qué rica fruta hay hoy.', `: ${b}`]],
    ['stands twice', ['Sí. Vale.', 'Sí. Vale.'], 'Sí. Vale.\n\nSí. Vale.', ['bo: Sí. Vale.', 'bo: Sí. Vale.']],
    ['has no letter', ['100 %'], `100 % ${b}\n`, ['bo: 100 %', `: ${b}`]],
  ])('%s', async (_, targets, value, expected) => {
    const translation = await edited(`${A} ${B}`);
    for (const [at, target] of targets.entries()) await translation.set(at, target);
    expect(await authorsOf(await translation.edit(value))).toEqual(expected);
  });

  test('is found after others of its kind, with its entities and placeholders', async () => {
    const translation = await edited(p(`${A} Hi {name} there. ${C}`), undefined, 'html');
    const targets = ['Fruta &amp; más,', 'pan <1/> hoy,', 'queso.'];
    for (const [at, target] of targets.entries()) await translation.set(at, target);
    expect(await pairsOf(translation)).toEqual(targets.map((target) => `=${target}`));
  });

  test('is cut out of a paragraph with markup and entities', async () => {
    const translation = await edited(p(`${A} <img src="1"> 12 ${link('kg', '/')} of bread.`), undefined, 'html');
    await translation.set(0, 'Sí. Fruta & más');
    await translation.edit(`<p>Sí. Fruta &amp; más <img src="1"> 12 ${link('KG', '/')} OF pan.</p>`);
    await translation.save(p(`${A} <img src="1"> 12 ${link('kg', '/')} of bread. ${C}`)).merge();
    expect(translation.value).toBe(p(`Sí. Fruta &amp; más <img src="1"> 12 ${link('KG', '/')} OF pan. ${c}`));
  });
});

describe('a record that no longer fits its value', () => {
  test('keeps its authors when the sentences of the source are cut differently', async () => {
    const translation = await edited(`${A} ${B} ${C}`, `${a} ${myB} ${c}`);
    for (const span of translation.text.record.spans) span.ids = ['other'];
    expect(await authorsOf(translation)).toEqual([`: ${a}`, `ana: ${myB}`, `: ${c}`]);
  });

  test('keeps its certainty and author when the text was changed behind its back', async () => {
    const translation = await edited(`${A} ${B} ${C}`, `${a} ${myB} ${c}`);
    translation.text.value = `${esA} ${esB} ${c}`;
    expect(await authorsOf(translation)).toEqual([`: ${esA}`, `ana: ${esB}`, `: ${c}`]);
    expect(await pairsOf(translation)).toEqual([`=${esA}`, `=${esB}`, `=${c}`]);
  });

  test('gives unknown text to the person whose span is missing', async () => {
    const translation = await edited(`${A} ${B} ${C}`);
    const [first, second, third] = translation.text.record.spans;
    translation.text.record.spans = [
      { ...first, ids: ['other'], editor: 'bo' },
      spanOf('Gone.', { ids: [] }),
      second,
      third,
      spanOf('Gone.', { ids: [], editor: 'ana' }),
    ];
    translation.text.value += ` ${NOTE}`;
    expect(await translation.merge()).toMatchObject({ summary: { editors: ['bo', 'ana'] } });
  });

  test("does not take a person's order for the machine's", async () => {
    const translation = await edited(`${A}\n\n${R}`, `${r}\n\n${a}`);
    translation.text.record.spans = [];
    expect((await translation.rows()).map(({ target }) => target)).toEqual([a, r]);
  });

  test('does not find a span within another sentence', async () => {
    const translation = await edited('Yes.', 'Sí.');
    translation.text.value = 'Claro que Sí.';
    expect(await authorsOf(translation)).toEqual(['ana: Claro que Sí.']);
  });

  test('gives up on a span past the end', async () => {
    const translation = await edited(`${A}\n\n${B}`);
    await translation.set(1, 'Sí. Vale.');
    translation.text.record.spans.push(spanOf('Gone.', { ids: [] }));
    expect(await authorsOf(translation)).toEqual([`: ${a}`, 'bo: Sí. Vale.']);
  });

  test('is given up if its source cannot be read', async () => {
    const translation = await edited('Hi {a}', 'Hola {a}', 'icu');
    translation.text.source = 'Hi {a';
    expect(await translation.merge()).toMatchObject({ value: 'HI {a}', lost: [{ target: 'Hola {a}' }] });
  });
});

describe("the machine's text without a record", () => {
  const adopted = (source, value) => new Translation(source).adopt(value, {});

  test('is paired by order, whatever the lengths of its paragraphs', async () => {
    const long = 'El pan lo hacemos aquí mismo todos los días del año, muy de mañana.';
    expect(await pairsOf(await adopted(`${A}\n\n${B}`, `Sí.\n\n${long}`))).toEqual(['=Sí.', `=${long}`]);
  });

  test('is paired by order, whatever its numbers suggest', async () => {
    expect(await pairsOf(await adopted(`${R}\n\n${A}`, 'Queda la sala.\n\nHay 7 frutas.'))).toEqual([
      '=Queda la sala.',
      '=Hay 7 frutas.',
    ]);
  });

  test('keeps a known sentence apart from those that are guessed', async () => {
    expect((await pairsOf(await adopted(`${R} ${A} ${B} ${C}`, `${esR} ${esA} ${esB}`)))[0]).toBe(`=${esR}`);
  });

  test('does not count as edited for being uncertain', async () => {
    const translation = await (await adopted(`${A}\n\n${B}\n\n${C}`, `${esB}\n\n${c}`)).merge();
    expect(translation.summary.isEdited).toBe(false);
  });

  test('is searched if it has other paragraphs', async () => {
    expect(await pairsOf(await adopted(`${A}\n\n${R}`, r))).toEqual(['?', `=${r}`]);
  });

  test('is not certain if it has other sentences', async () => {
    const translation = await adopted(`${A} ${B} ${C}`, `${esA} ${esB}`);
    expect(translation.text.record.spans.map(({ doubt }) => doubt)).toEqual(['uncertain', 'uncertain']);
    expect(translation.summary.uncertain).toBe(0);
    expect(await translation.merge()).toMatchObject({ value: `${esA} ${esB}`, sent: [] });
  });

  test("is no one's loss when a change of format takes its join apart", async () => {
    const translation = await new Translation(p(`${A} ${B}`), 'html').adopt(
      p('Hay fruta rica y el pan es de hoy.'),
      {},
    );
    translation.field.format = 'markdown';
    expect(await translation.save(`${A} ${B}`).merge()).toMatchObject({ value: `${a} ${b}`, lost: [] });
  });

  test('is not an edit of an earlier text of the machine', async () => {
    expect((await new Translation(A).adopt(esA, { machine: a })).summary.isEdited).toBe(false);
  });

  test('is made again on request', async () => {
    const plan = await planMerge({ source: A, value: esA }, { ...LOCALES, value: A }, { redo: 'machine' });
    expect(plan.needed).toBe(1);
  });
});

describe('the list of segments', () => {
  test('has nothing approved, and nothing replaced, for a sentence that is new', async () => {
    const [, row] = await (await edited(A)).approve().save(`${A} ${B}`).rows();
    expect([row.state, row.isApproved, row.replaces]).toEqual(['pending', false, undefined]);
  });

  test('has nothing replaced for a dropped sentence that has changed', async () => {
    const [, row] = await (await edited(`${A} ${B}`, a)).save(`${A} ${B2}`).rows();
    expect([row.state, row.replaces]).toEqual(['pending', undefined]);
  });

  test('has a waiting translation as certain, and not as dropped', async () => {
    const translation = (await edited(`${A} ${B}`, a)).save(`${A2} ${B}`);
    await translation.set(1, esB);
    expect((await translation.rows())[1]).toMatchObject({ target: esB, isCertain: true, isOmitted: false });
  });
});

describe('a merge', () => {
  test('does not happen when no segment could be set', async () => {
    const translation = (await edited(`${A} ${B}`)).save(A);
    expect([await translation.set(5, 'Nada.'), translation.value]).toEqual([['gone'], `${a} ${b}`]);
  });

  test('offers an earlier wording only for what it sends', async () => {
    const { text, field } = (await (await edited(B, myB)).save(B2).merge()).save(`${B2} ${C}`);
    expect((await planMerge(text, field)).field.previous).toEqual([]);
  });

  test('that leaves the structure of the source counts as no rewrite', async () => {
    const translation = await (await edited(`${A} ${B}`, `${myA} ${b}`)).save(`${A} ${B2}`).merge();
    expect(translation.text.record.isRewritten).toBeUndefined();
  });

  test('keeps a stale sentence that was set on its own', async () => {
    const translation = await edited(`${A} ${B}`);
    await translation.set(1, esB);
    expect(await translation.save(`${A} ${B2}`).merge({ keepEdits: true })).toMatchObject({
      value: `${a} ${esB}`,
      sent: [],
    });
  });

  test('finds sentences again that have code, placeholders and links', async () => {
    const translation = await edited(p(`Run <code>ls</code> and ${link('see', '/a')} {name}. ${B}`), undefined, 'html');
    expect(translation.text.record.spans[0]).toMatchObject(measure('RUN\ufffcANDSEE\ufffc.'));
  });

  test('counts code in a span, but no image', async () => {
    const translation = await edited(
      p(`See <img src="1"> or ${link('<code>ls</code> here', '/')} and <code>cd</code> now.`),
      undefined,
      'html',
    );
    expect(translation.text.record.spans[0]).toMatchObject(measure('SEEOR\ufffcHEREAND\ufffcNOW.'));
  });

  test('keeps the price of a row that stays for stale text', async () => {
    const value = table([d, 1], [`${esA} ${esB}`, 2]);
    const translation = await edited(table([D, 1], [`${A} ${B} ${C}`, 2]), value, 'html');
    expect((await translation.save(table([D, 1])).merge({ keepEdits: true })).value).toBe(value);
  });

  test('escapes a translation that reads like the markup that it replaces', async () => {
    const translation = await edited(`${A}\n\n${B}`, `Pan *y* sal.\n\n${b} ${NOTE}`, 'markdown');
    await translation.set(0, 'Pan *y* sal.');
    expect(translation.value).toBe(`Pan \\*y\\* sal.\n\n${b} ${NOTE}`);
  });

  test('doubts only the assumed pairs of a list that may have been sorted', async () => {
    const translation = await edited(
      list('Germany', 'Belgium', 'Sweden', A),
      list('Alfa', 'Omega', 'Zeta', myA),
      'html',
    );
    await translation.save(list('Germany', 'Belgium', 'Norway', A)).merge();
    expect(await pairsOf(translation)).toEqual(['?Alfa', '?Omega', '=NORWAY', `=${myA}`]);
  });

  test('doubts nothing if a sentence shows which item has changed', async () => {
    const translation = await edited(list(`${A} ${B} ${C}`, D), list(`${esA} ${esB} ${c}`, d), 'html');
    expect((await translation.save(list(`${A2} ${B} ${C}`, D)).merge()).summary.uncertain).toBe(0);
  });

  test('reads plain text as HTML once it has gained tags', async () => {
    const translation = await edited(`${A} ${B}`, `${myB} ${a}`);
    translation.field.format = 'html';
    expect((await translation.save(`${A} ${B} <b>${C}</b>`).merge()).value).toBe(`${myB} <b>${c}</b> ${a}`);
  });
});

test('an edit of a value that could not be read is paired with the source', async () => {
  const translation = await (await edited('Hi {a}', 'Hola {a', 'icu')).edit('Hola {a}');
  expect(await pairsOf(translation)).toEqual(['=Hola <1/>']);
});

test('during an outage, an addition is placed by the sentence that has changed before it', async () => {
  const translation = await (await edited(B)).save(`${B2} ${C}`).edit(`${b} ${esC}`);
  expect(await translation.merge()).toMatchObject({ value: `${b2} ${esC}`, sent: [B2] });
});

describe('whole values', () => {
  test.each([
    ['a certain pair may spell out a number', R, 'Queda la sala siete.', ['Queda la sala siete.']],
    ['a pair before a missing sentence is held back', `${R}\n\n${D}`, esR, [undefined, undefined]],
    ['a pair after a missing sentence is held back', `${D}\n\n${R}`, esR, [undefined, undefined]],
  ])('%s', async (_, source, translation, expected) => {
    expect(await alignTranslation({ ...LOCALES, source, translation })).toEqual(expected);
  });

  test("an edit that equals the machine's new text is no loss", async () => {
    expect(await keepEditedParagraphs({ ...LOCALES, oldSource: B, edited: b2, newSource: B2, machine: b2 })).toEqual({
      value: b2,
      lostEdits: false,
    });
  });
});

test('a row that a person has added during an outage is not doubled', async () => {
  const value = table([a, 1], [esC, 2]);
  const translation = await (await edited(table([A, 1]), undefined, 'html')).save(table([A, 1], [C, 2])).edit(value);
  expect(await translation.merge()).toMatchObject({ value, sent: [] });
});

test('an addition may follow an earlier one', async () => {
  const translation = await (await edited(A, `${a} ${NOTE}`)).edit(`${a} ${NOTE} Sí.`);
  expect((await translation.merge()).value).toBe(`${a} ${NOTE} Sí.`);
});

test("a record from when Lexical's HTML cards were copied keeps its corrections, and pays for nothing until the card changes", async () => {
  const text = (words) => ({ type: 'paragraph', children: [{ type: 'text', text: words }] });
  const post = (first, html, last) => ({
    root: { type: 'root', children: [text(first), { type: 'raw', html }, text(last)] },
  });
  const asCard = (value) => JSON.parse(JSON.stringify(value).replaceAll('"raw"', '"html"'));
  const source = (html) => post('Apples are sweet.', html, 'Come in.');
  const mine = (html) => post('Fruta dulce.', html, 'COME IN.');
  for (const card of ['<p>Baked daily.</p>', '<p>Pan de hoy.</p>']) {
    const translation = await edited(source('<p>Baked daily.</p>'), mine(card), 'rich-text');
    translation.text = asCard(translation.text);
    await translation.save(asCard(source('<p>Baked daily.</p>'))).merge();
    expect([translation.value, translation.sent, translation.lost]).toEqual([asCard(mine(card)), [], []]);
    await translation.save(asCard(source('<p>Baked weekly.</p>'))).merge();
    expect([translation.value, translation.sent]).toEqual([asCard(mine('<p>BAKED WEEKLY.</p>')), ['Baked weekly.']]);
  }
});
