/** How the structure and the spelling of each format come through a merge. See `testMerges` for the columns. */
import { describe, expect, test } from 'vitest';
import {
  A,
  A2,
  a,
  a2,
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
  link,
  list,
  myA,
  myB,
  NOTE,
  p,
  table,
  testMerges,
} from './samples.ts';
import { edited, Translation } from './support.ts';

describe('plain text', () =>
  testMerges('text', [
    ['mixed bullets stay', `- ${A}\n* ${B}`, `* ${b}\n- ${a}`, `- ${A}\n* ${B2}`, `* ${b2}\n- ${a}`],
    ['a dropped row stays away when its price changes', `${C}\n\n${A}\t1`, c, `${C}\n\n${A}\t2`, c],
    [
      'an item ends a sorted list',
      `- ${A}\n- ${B}`,
      `- ${b}\n- ${a}`,
      `- ${A}\n- ${B}\n- ${C}\n\n${D}`,
      `- ${b}\n- ${a}\n- ${c}\n\n${d}`,
    ],
    ['paragraphs are no list', A, `${a}\n\n${NOTE}`, `${A}\n\n${B}`, `${a}\n\n${NOTE}\n\n${b}`],
    [
      'an empty cell is filled',
      'Tea\t\t1\nSoup\t\t2',
      'SOUP\t\t2\nTEA\t\t1',
      'Tea\t7\t1\nSoup\t\t2',
      'SOUP\t\t2\nTEA\t7\t1',
    ],
    [
      "a person's spacing stays",
      `${A} ${B}\n\n${C}`,
      `苹果很甜。 ${b}\n\n${c}`,
      `${A} ${B} ${D}\n\n${C}`,
      `苹果很甜。 ${b} ${d}\n\n${c}`,
    ],
    [
      'a new sentence follows one without a space',
      `${A}\n\n${B}`,
      `苹果很甜。\n\n${b} ${NOTE}`,
      `${A} ${C}\n\n${B}`,
      `苹果很甜。${c}\n\n${b} ${NOTE}`,
    ],
    [
      'a sentence gets a space after one that needs it',
      `${A} ${B} ${C}`,
      `${c} 苹果很甜。${b}`,
      `${B} ${C}`,
      `${c} ${b}`,
      ['苹果很甜。'],
    ],
  ]));

describe('HTML', () =>
  testMerges('html', [
    [
      'an item with a title is still an item',
      `<ul><li title="Fruit">${A}</li><li>${B}</li></ul>`,
      `<ul><li title="FRUIT">${p(a, NOTE)}</li><li>${b}</li></ul>`,
      list(B),
      list(b),
      [NOTE],
    ],
    [
      "a paragraph comes before the person's comment",
      `<!-- en -->${p(A)}`,
      `<!-- es -->${p(a)}`,
      `${p(C)}<!-- en -->${p(A)}`,
      `${p(c)}<!-- es -->${p(a)}`,
    ],
    [
      'an image does not hold what follows it',
      `<img src="1">${p(A, B)}`,
      `<img src="1">${p(b, NOTE, a)}`,
      p(A, B, C),
      p(b, NOTE, a, c),
    ],
    [
      'a block moves with the blocks in it',
      `<div><div>${A}</div></div>${p(B, C)}`,
      `<div><div>${a}</div>${p(NOTE)}</div>${p(b, c)}`,
      `${p(B, C)}<div><div>${A}</div></div>`,
      `${p(b, c)}<div><div>${a}</div>${p(NOTE)}</div>`,
    ],
    [
      'a line break stays between sorted lines',
      p(`${A}<br>${B}`),
      p(`${b}<br>${a}`),
      p(`${A}<br>${B}<br>${C}`),
      p(`${b}<br>${c}<br>${a}`),
    ],
    ['a line break goes with a dropped line', p(`${A}<br>${B}<br>${C}`), p(`${a}<br>${c}`), p(`${B}<br>${C}`), p(c)],
    [
      "a new line in the source does not hide a link's change",
      p(`See ${link('this', '/a')} now.`),
      p(`<b>Mira</b> ${link('esto', '/a')} ya.`),
      p(`See ${link('this', '/b')}\nnow.`),
      p(`<b>Mira</b> ${link('esto', '/b')} ya.`),
    ],
    [
      'entities stay as they were typed',
      p(`${A} ${B} ${C}`),
      p(`APPLES ARE SWEET&#33; BREAD IS BAKED al d&iacute;a. ${c}`),
      p(`${A} ${B}`),
      p('APPLES ARE SWEET&#33; BREAD IS BAKED al d&iacute;a.'),
    ],
    ['a line break arrives with a sentence', p(A, B), p(b, a), p(`${A}<br>${C}`, B), p(b, `${a}<br>${c}`)],
    ['a line break goes with its sentence', p(`${A}<br>${C}`, B), p(b, `${a}<br>${c}`), p(C, B), p(b, c)],
    [
      'a link changes as the line is wrapped',
      p(`See ${link('this', '/a')} now.`),
      p(`Mira ${link('esto', '/a')} ya.`),
      p(`See ${link('this', '/b')}\nnow.`),
      p(`Mira ${link('esto', '/b')} ya.`),
    ],
    [
      'code in a sentence changes',
      p('Run <code>ls</code> now.'),
      p('<b>Usa</b> <code>ls</code> ya.'),
      p('Run <code>pwd</code> now.'),
      p('<b>Usa</b> <code>pwd</code> ya.'),
    ],
    ['a rule does not hold what follows it', `${p(A)}<hr>${p(B)}`, `${p(a)}<hr>${p(myB)}`, p(A, B, C), p(a, myB, c)],
    [
      'a code sample does not hold what follows it',
      `<pre>1</pre>${p(A, B)}`,
      `<pre>1</pre>${p(b, a)}`,
      p(A, B, C),
      p(b, a, c),
    ],
    [
      'a block within one of its kind',
      `<div><div>${A}</div><div>${B}</div></div>`,
      `<div><div>${b}</div><div>${a}</div></div>`,
      `<div><div>${A}</div></div>`,
      `<div><div>${a}</div></div>`,
    ],
    [
      'a block with a title is still a block',
      `<p title="Fruit">${A}</p>${p(B)}`,
      `${p(b)}<p title="Fruta">${a}</p>`,
      p(B, C),
      p(b, c),
      ['Fruta'],
    ],
    [
      'a comment between blocks changes',
      `<!-- 1 -->${p(A, B)}<!-- 2 -->`,
      `<!-- 1 -->${p(b, a)}<!-- 2 -->`,
      `<!-- 3 -->${p(A, B, C)}`,
      `<!-- 3 -->${p(b, a, c)}`,
    ],
    [
      'an empty block is filled',
      `${p(A, B)}<div></div>`,
      `${p(b, a)}<div class="es"></div>`,
      `${p(A, B)}<div>${C}</div>`,
      `${p(b, a)}<div class="es">${c}</div>`,
    ],
    [
      'a title on markup around two sentences',
      p(`<a href="/" title="Go home">${A} ${B}</a>`, C),
      p(c, `<a href="/" title="GO HOME">${a} ${b}</a>`),
      p(`<a href="/" title="Go back">${A} ${B}</a>`, C),
      p(c, `<a href="/" title="GO BACK">${a} ${b}</a>`),
    ],
    [
      'a title on markup that starts within a sentence',
      p(`See <a href="/" title="Go home">this. ${B}</a>`, C),
      p(c, `SEE <a href="/" title="GO HOME">THIS. ${b}</a>`),
      p(`See <a href="/" title="Go back">this. ${B}</a>`, C),
      p(c, `SEE <a href="/" title="GO BACK">THIS. ${b}</a>`),
    ],
    [
      'a sentence is added at the end of bold text',
      p(`<b>${A}</b>`, B),
      p(b, `<b>${a}</b>`),
      p(`<b>${A} ${C}</b>`, B),
      p(b, `<b>${a} ${c}</b>`),
    ],
    [
      'a sentence is added at the start of bold text',
      p(`<b>${A}</b>`, B),
      p(b, `<b>${a}</b>`),
      p(`<b>${C} ${A}</b>`, B),
      p(b, `<b>${c} ${a}</b>`),
    ],
    [
      'a link around an image changes',
      p(`${A} ${link('<img src="1">', '/a')}`, B),
      p(b, `${a} ${link('<img src="1">', '/a')}`),
      p(`${A} ${link('<img src="1">', '/b')} ${link('', '/c')}`, B),
      p(b, `${a} ${link('<img src="1">', '/b')} ${link('', '/c')}`),
    ],
    [
      "only a link's title changes, beside the person's own address",
      p('See <a href="/a" title="Go home">this</a>.'),
      p('Mira <a href="/es" title="GO HOME">esto</a>.'),
      p('See <a href="/a" title="Go back">this</a>.'),
      p('Mira <a href="/es" title="GO BACK">esto</a>.'),
    ],
    [
      'a sign that the person added is no loss',
      table([A, ''], [B, 2]),
      table([a, '–'], [b, 2]),
      table([B, 2]),
      table([b, 2]),
    ],
  ]));

describe('Markdown', () =>
  testMerges('markdown', [
    [
      'a later sentence is not escaped anew',
      `${A} ${B} ${C}`,
      `${a} BREAD IS BAKED 2 * 3. ${c}`,
      `${A} ${B}`,
      `${a} BREAD IS BAKED 2 * 3.`,
    ],
    [
      "a link's title is merged",
      `[${A}](/ "Go home")\n\n${B}`,
      `${b}\n\n[${a}](/ "GO HOME")`,
      `[${A}](/ "Go back")\n\n${B}`,
      `${b}\n\n[${a}](/ "GO BACK")`,
    ],
    [
      'a paragraph that leaves an item loses its indent',
      `- ${A}\n\n  ${B}`,
      `- ${a}\n\n  ${b}\n\n${NOTE}`,
      `- ${A}\n\n${B}`,
      `- ${a}\n\n${NOTE}\n\n${b}`,
    ],
    [
      'indented code takes its indent away',
      `${A}\n\n    ls\n\n${B}`,
      `${a}\n\n    ls\n\n${NOTE}\n\n${b}`,
      `${A}\n\n${B}`,
      `${a}\n\n${NOTE}\n\n${b}`,
    ],
    [
      'code that is indented by a tab',
      `${A}\n\n\tls\n\n${B}`,
      `${a}\n\n\tls\n\n${b} ${NOTE}`,
      `${A}\n\n\tls\n\n${B2}`,
      `${a}\n\n\tls\n\n${b2} ${NOTE}`,
    ],
    [
      'a note in a cell goes with its row',
      `| ${A} | 1 |\n|-|-|\n| ${B} | |`,
      `| ${a} | 1 |\n|-|-|\n| ${b} | ${NOTE} |`,
      `| ${A} | 1 |\n|-|-|`,
      `| ${a} | 1 |\n|-|-|`,
      [NOTE],
    ],
    [
      'a line break in a sentence is no markup',
      `Apples are\nsweet. ${B}`,
      `${a} ${b} ${NOTE}`,
      `${D} ${B}`,
      `${d} ${b} ${NOTE}`,
    ],
    [
      'a heading that becomes a paragraph is escaped',
      `# ${A}\n\n${B}`,
      `# 1) ${a}\n\n${b} ${NOTE}`,
      `${A}\n\n${B}`,
      `1\\) ${a}\n\n${b} ${NOTE}`,
    ],
    [
      'a sentence that moves to a heading is escaped',
      `# ${B} ${D}\n\n${C} ${A}`,
      `# ${b} ${d}\n\n${c} APPLES ARE SWEET #`,
      `# ${B} ${D} ${A}\n\n${C}`,
      `# ${b} ${d} APPLES ARE SWEET \\#\n\n${c}`,
    ],
    [
      'a bar that moves into a cell is escaped',
      `${A}\n\n| ${B} | |\n|-|-|`,
      `APPLES ARE | SWEET.\n\n| ${b} | |\n|-|-|`,
      `| ${B} | ${A} |\n|-|-|`,
      `| ${b} | APPLES ARE \\| SWEET. |\n|-|-|`,
    ],
    [
      "a person's image goes with its paragraph, and is reported",
      `${A}\n\n${B}`,
      `${a} ![](1)\n\n${b}`,
      B,
      b,
      ['![](1)'],
    ],
    [
      "the source's new bullet wins",
      `- ${A}\n- ${B}`,
      `- ${b}\n- ${a}`,
      `* ${A}\n* ${B}\n* ${C}`,
      `* ${b}\n* ${a}\n* ${c}`,
    ],
    [
      "a person's equal numbers are not counted through",
      `1. ${A}\n2. ${B}`,
      `1. ${b}\n1. ${a}`,
      `1. ${A}\n2. ${B2}`,
      `1. ${b2}\n1. ${a}`,
    ],
    [
      "the source's equal numbers are not counted through",
      `1. ${A}\n\n${B}`,
      `1. ${a}\n\n${myB}`,
      `1. ${A}\n1. ${C}\n\n${B}`,
      `1. ${a}\n1. ${c}\n\n${myB}`,
    ],
    [
      'a list that the person dropped comes back numbered through',
      `${C}\n\n1. ${A}\n2. ${B}`,
      c,
      `${C}\n\n1. ${A}\n2. ${B2}`,
      `${c}\n\n1. ${b2}`,
    ],
    [
      'an addition goes with a replaced item',
      `- ${A}\n\n  ${B}`,
      `- ${a}\n\n  ${b} ${NOTE}`,
      `- ${D}`,
      `- ${d}`,
      [NOTE],
    ],
    [
      'a note in an item goes with that item',
      `- ${A}\n- ${B}`,
      `- ${a}\n\n  ${NOTE}\n- ${b}`,
      `- ${D}\n- ${B}`,
      `- ${d}\n- ${b}`,
      [NOTE],
    ],
    [
      'a paragraph becomes a heading',
      `${A}\n\n${B}\n\n${C}`,
      `${c}\n\n${b}\n\n${a}`,
      `${A}\n\n# ${B}\n\n${C}`,
      `${c}\n\n# ${b}\n\n${a}`,
    ],
    ['indented code comes first', `${A}\n\n${B}`, `${b}\n\n${a}`, `    ls\n\n${A}\n\n${B}`, `    ls\n\n${b}\n\n${a}`],
    [
      'each side changes a cell',
      '| Tea | 1 | 2 |\n|-|-|-|',
      '| TEA | 1,0 | 2 |\n|-|-|-|',
      '| Tea | 1 | 3 |\n|-|-|-|',
      '| TEA | 1,0 | 3 |\n|-|-|-|',
    ],
    [
      'a table without outer bars',
      'Tea | 1\n--|--\nSoup | 2',
      'Té | 1\n--|--\nSOUP | 2',
      'Tea | 1\n--|--\nStew | 3',
      'Té | 1\n--|--\nSTEW | 3',
    ],
    [
      'a cell that becomes a paragraph is escaped',
      `| ${B} | ${A} |\n|-|-|`,
      `| ${b} | 1) ${a} |\n|-|-|\n\n${NOTE}`,
      `${A}\n\n| ${B} | |\n|-|-|`,
      `1\\) ${a}\n\n| ${b} | |\n|-|-|\n\n${NOTE}`,
    ],
    [
      'a sentence that leaves a heading is escaped',
      `# ${A} ${C}\n\n${B}`,
      `# 1) ${a} ${c}\n\n${b} ${NOTE}`,
      `# ${C}\n\n${A} ${B}`,
      `# ${c}\n\n1\\) ${a} ${b} ${NOTE}`,
    ],
    [
      'a sentence that comes to start a line keeps its markup',
      `${A} See **this** now.\n\n${C}`,
      `${c}\n\n${a} Mira **esto** ya.`,
      `See **this** now.\n\n${C}`,
      `${c}\n\nMira **esto** ya.`,
    ],
    [
      'both signs for emphasis, beside a link that changes',
      'See *this* and *that* [here](/a).',
      'Mira _esto_ y *eso* [aquí](/a).',
      'See __this__ and __that__ [here](/a).',
      'Mira __esto__ y __eso__ [aquí](/a).',
    ],
    [
      'a link by reference is no link of the person',
      'See [this] now.\n\n[this]: /a\n[that]: /b',
      'Mira [esto][this] ya.\n\n[this]: /a\n[that]: /b',
      'See [this](/c) now.\n\n[this]: /a\n[that]: /b',
      'Mira [esto](/c) ya.\n\n[this]: /a\n[that]: /b',
    ],
  ]));

describe('XML', () =>
  testMerges('xml', [
    [
      'comments and empty elements hold nothing',
      `<r><!-- 1 --><x/><s>${A}</s><s>${B}</s></r>`,
      `<r><!-- 1 --><x/><s>${b}</s><s>${a}</s></r>`,
      `<r><s>${A}</s><s>${B}</s><s>${C}</s></r>`,
      `<r><s>${b}</s><s>${a}</s><s>${c}</s></r>`,
    ],
  ]));

describe('rich text', () => {
  const leaf = (text) => ({ type: 'text', text });
  const node = (type, ...content) => ({ type, content });
  const block = (it) => (typeof it === 'string' ? node('paragraph', leaf(it)) : it);
  const doc = (...blocks) => node('doc', ...blocks.map(block));
  const heading = (text) => node('heading', leaf(text));
  const cell = (text) => node('tableCell', text ? block(text) : node('paragraph'));
  const rows = (...all) => doc(node('table', ...all.map((cells) => node('tableRow', ...cells.map(cell)))));
  const items = (...all) => doc(node('bulletList', ...all.map((blocks) => node('listItem', ...blocks.map(block)))));
  const quote = (attrs, ...texts) => ({ ...node('blockquote', ...texts.map(block)), attrs });
  const pictured = (text, id, width, alt) =>
    node('paragraph', leaf(text), { type: 'image', attrs: { id, width, alt } });
  const untidy = node('paragraph', leaf('APPLES ARE '), leaf('muy SWEET.'));

  testMerges('rich-text', [
    [
      'a price changes in a sorted table',
      rows(['Tea', '1'], ['Soup', '2']),
      rows(['SOUP', '2'], ['TEA', '1']),
      rows(['Tea', '7'], ['Soup', '2']),
      rows(['SOUP', '2'], ['TEA', '7']),
    ],
    [
      'a cell stays when the person has emptied it',
      rows([A, B, C]),
      rows([a, '', c]),
      rows([A2, B, C]),
      rows([a2, '', c]),
    ],
    [
      'rewritten cells stay in their columns',
      rows(['Tea', 'Served with a slice of lemon']),
      rows(['Una infusión de hojas negras', 'Sí']),
      rows(['Tea', 'Served cold']),
      rows(['Una infusión de hojas negras', 'SERVED COLD']),
      ['Sí'],
    ],
    [
      'a dropped row comes back with all its cells',
      rows([A, B], [C, D]),
      rows([c, d]),
      rows([A2, B], [C, D]),
      rows([a2, ''], [c, d]),
    ],
    ['an addition goes with its item', items([A], [B]), items([a], [b, NOTE]), items([A]), items([a]), [NOTE]],
    [
      'a paragraph ends a sorted section',
      doc(A, B, heading(C)),
      doc(b, a, heading(c)),
      doc(A, B, D, heading(C)),
      doc(b, a, d, heading(c)),
    ],
    ['a paragraph is copied as it is', doc(A, B), doc(untidy, b), doc(A, B2), doc(untidy, b2)],
    ['a paragraph becomes a heading', doc(A, B), doc(b, a), doc(heading(A), B), doc(b, heading(a))],
    [
      'each side changes an attribute',
      doc(quote({ x: 1, y: 1 }, A)),
      doc(quote({ x: 2, y: 1 }, a)),
      doc(quote({ x: 1, y: 3 }, A)),
      doc(quote({ x: 2, y: 3 }, a)),
    ],
    [
      'an addition goes with its block',
      doc(A, quote({ x: 1 }, B)),
      doc(a, quote({ x: 1 }, b, NOTE)),
      doc(A),
      doc(a),
      [NOTE],
    ],
  ]);

  test('each side changes an attribute of an image', async () => {
    const translation = await edited(
      doc(pictured(A, 1, 10, 'A red door')),
      doc(pictured(a, 1, 20, 'A RED DOOR')),
      'rich-text',
    );
    await translation.save(doc(pictured(A, 2, 10, 'A red door'))).merge();
    expect(translation.value).toEqual(doc(pictured(a, 2, 20, 'A RED DOOR')));
  });

  test('a block that stays for stale text stays whole', async () => {
    const value = doc(a, quote({ x: 1 }, `${esA} ${esB}`));
    const translation = await edited(doc(A, quote({ x: 1 }, `${B} ${C} ${D}`)), value, 'rich-text');
    expect((await translation.save(doc(A)).merge({ keepEdits: true })).value).toEqual(value);
  });

  test('a string that is not to be translated is no sentence of the translation either', async () => {
    const translation = await new Translation(doc(A, B, C), 'rich-text', { keptPaths: [['content', 0]] }).merge();
    await translation.edit(doc(c, A, b));
    expect(translation.summary.editors).toEqual([]);
  });
});

describe('JSON', () =>
  testMerges('json', [
    [
      'each side changes a number of a list',
      `{"t":"${A}","n":[1,2]}`,
      `{"t":"${a}","n":[5,2]}`,
      `{"t":"${A}","n":[1,7]}`,
      `{"t":"${a}","n":[5,7]}`,
    ],
    [
      'only a type makes an object a cell',
      `[{"id":"td","t":"${A}"},{"t":"${B}"}]`,
      `[{"id":"td","t":"${a}","u":"${NOTE}"},{"t":"${b}"}]`,
      `[{"t":"${B}"}]`,
      `[{"t":"${b}"}]`,
      [NOTE],
    ],
    [
      'each side changes a value of a sorted list',
      `[{"t":"${A}","n":1,"m":1},{"t":"${B}","n":2}]`,
      `[{"t":"${b}","n":2},{"t":"${a}","n":1,"m":5}]`,
      `[{"t":"${A}","n":7,"m":1},{"t":"${B}","n":2},{"t":"${C}"}]`,
      `[{"t":"${b}","n":2},{"t":"${a}","n":7,"m":5},{"t":"${c}"}]`,
    ],
  ]));

describe('ICU', () => {
  testMerges('icu', [
    [
      'both sides add the same branch',
      `{k, select, other {${A}}}`,
      `{k, select, c {Sí.} other {${a}}}`,
      `{k, select, other {${A}} c {${C}}}`,
      `{k, select, other {${a}} c {${c}}}`,
      ['Sí.'],
    ],
  ]);

  test('a count stays a count when its sentence comes to stand first', async () => {
    const translation = await edited(`{n, plural, other {${A} You have # items.}}`, undefined, 'icu');
    await translation.edit(translation.value.replaceAll('ITEMS', 'cosas'));
    await translation.save('{n, plural, other {You have # items.}}').merge();
    expect(translation.value).toContain('other {YOU HAVE # cosas.}');
  });
});

test('blocks that are nested thousands deep', async () => {
  const deep = '<div>'.repeat(8000);
  expect((await edited(deep + p(A), deep + p(myA), 'html')).summary.editors).toEqual(['ana']);
});

test('a segment says what it stands in', async () => {
  const source = `<h2>${A}</h2>${list(B)}${table([C])}${p(`${D} <img alt="A photo">`)}`;
  const rows = await (await edited(source, undefined, 'html')).rows();
  expect(rows.map(({ block }) => block)).toEqual(['heading', 'item', 'cell', undefined, 'attribute']);
});
