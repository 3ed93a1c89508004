import fc from 'fast-check';
import { SaxesParser } from 'saxes';
import { describe, expect, test } from 'vitest';
import { formatOf } from '../../../src/translate/formats/read.ts';
import { anyTranslator, expectOnlyMarkedToChange, segmentsOf, spliced, translated } from './support.ts';

describe.each(['text', undefined])('with the format %s', (format) => {
  test.each([
    '[ {"elType":"section", "settings": {"layout":"boxed","title":"«Fresh bread»", "n": 1.50}} ]\n',
    '\ufeff{\r\n\t"icon": "home",\r\n\t"title": "«Fresh»"\r\n}',
    '{"html":"<p class=\\"a\\">«Hello»<\\/p><p>«Bye»<\\/p>","url":"https:\\/\\/example.com","list":["«One»","«Two»"]}',
    '{"at":{"type":"Point","coordinates":[1,2]},"inner":"{\\"icon\\":\\"home\\",\\"title\\":\\"«Deep»\\"}"}',
    '<?xml version="1.0"?>\n<data><field index="title"><value>«News»</value></field><field index="layout"><value>wide</value></field></data>',
    '<item note="x" title="«Top»"><body><![CDATA[<p>«Hello»</p>]]></body><more>&lt;p&gt;«Bye»&lt;/p&gt;</more><id>Abc</id></item>',
    '<doc><para>«Open the» <emph>«green»</emph> <code>gate</code> &own;.</para><s translate="no">Kept</s><!-- note --></doc>',
  ])('only the prose changes in %s', (marked) => expectOnlyMarkedToChange(marked, format));
});

test.each([
  ['{"a": "b"', 'text'],
  ['[1] See above', 'text'],
  ['<a><b>Unclosed</a>', 'html'],
  ['<list><one>Unclosed</list>', 'text'],
  ['<div><p>Page</p></div>', 'html'],
  ['<link>Read <b>this</b></link>', 'html'],
  ['<Tabs>\n\n<Tab>One</Tab>\n</Tabs>', 'markdown'],
])('%j is neither JSON nor XML', async (value, format) => expect(await formatOf(value, undefined)).toBe(format));

test('a sentence with inline elements goes out whole', async () => {
  expect(await segmentsOf('<doc><p>A <em>red</em> door</p><p>Next</p></doc>')).toEqual(['A <1>red</1> door', 'Next']);
});

test('a rich-text document in a string is read as rich text', async () => {
  const document = (...texts) => {
    const content = texts.map((text, at) => ({ type: 'text', text, ...(at === 1 && { marks: [{ type: 'bold' }] }) }));
    return { type: 'doc', content: [{ type: 'paragraph', content }] };
  };
  const result = await translated(JSON.stringify(document('A ', 'red', ' door')), 'text', ['Una puerta <1>roja</1>']);
  expect(JSON.parse(result)).toEqual(document('Una puerta ', 'roja'));
});

test('any reply at all leaves the keys of JSON and the elements of XML as they are', () => {
  const text = fc.constantFrom('Red door', 'A "b" & c. Go\nnow', '<p>Hi <b>you</b></p>', '# Top\n\n*Low*', 'café 😀');
  const keysOf = (json) => JSON.stringify(JSON.parse(json), (_, it) => (typeof it === 'string' ? '' : it));
  const elementsOf = (xml) => {
    const [parser, names] = [new SaxesParser(), []];
    parser.on('opentag', ({ name }) => names.push(name));
    parser.write(xml).close();
    return names.sort();
  };
  const escaped = (it) => it.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('"', '&quot;');
  const property = fc.asyncProperty(text, text, anyTranslator, async (one, two, translator) => {
    const json = JSON.stringify({ title: one, items: [{ body: two }] });
    expect(keysOf((await spliced(json, 'text', translator)).value)).toBe(keysOf(json));
    const xml = `<r><a title="${escaped(two)}">${escaped(one)}</a><b><![CDATA[${two}]]></b><c>Go <d>on</d> now</c></r>`;
    expect(elementsOf((await spliced(xml, 'text', translator)).value)).toEqual(elementsOf(xml));
  });
  return fc.assert(property, { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 100) });
});

describe('slugs', () => {
  test('a slug goes out as words', async () => {
    expect(await segmentsOf('news/the-green-garden', 'slug')).toEqual(['news', 'the green garden']);
  });

  test.each([
    ['the-green-garden', 'es', '¡El jardín, verde!', 'el-jardin-verde'],
    ['green_door', 'de', 'Grüne Tür', 'gruene_tuer'],
    [
      'https://shop.example/:year/red-door.html?a=b',
      'es',
      'Puerta roja',
      'https://shop.example/:year/puerta-roja.html?a=b',
    ],
    ['/[page]/red-door/logo.png', 'es', 'Puerta roja', '/[page]/puerta-roja/logo.png'],
    ['green-door', 'ja', '緑の ドア。', '緑の-ドア'],
  ])('%s in %s', async (value, to, reply, slug) => expect(await translated(value, 'slug', [reply], { to })).toBe(slug));

  test('a slug in front matter is still a slug', async () => {
    const result = await translated('---\nslug: red-door\n---\n', 'markdown', ['Puerta roja'], { textKeys: ['slug'] });
    expect(result).toBe('---\nslug: puerta-roja\n---\n');
  });
});

describe('direction and language', () => {
  const into = (to, value, format, from = 'en') => translated(value, format, () => 'Salam', { from, to });

  test.each([
    ['html', '<p dir="ltr" style="direction: ltr">Hi</p>', '<p dir="rtl" style="direction: rtl">Salam</p>'],
    [
      'html',
      '<html lang="en-GB"><p lang="en">Hi</p><p lang="fr"><i lang="en">Hi</i></p></html>',
      '<html lang="ar" dir="rtl"><p lang="ar">Salam</p><p lang="fr"><i lang="en">Salam</i></p></html>',
    ],
    ['html', '<div lang=en dir=auto>Hi</div>', '<div lang=ar dir=auto>Salam</div>'],
    [
      'markdown',
      '---\nlang: en\ndir: ltr\n---\nHi\n\n`<p dir="ltr">`',
      '---\nlang: ar\ndir: rtl\n---\nSalam\n\n`<p dir="ltr">`',
    ],
    ['direction', 'ltr', 'rtl'],
    ['direction', 'rtl', 'rtl'],
    ['text', '{"direction":"ltr","title":"Hi"}', '{"direction":"rtl","title":"Salam"}'],
  ])('in %s, %j follows the target', async (format, value, expected) => {
    expect(await into('ar', value, format)).toBe(expected);
  });

  test('code, numbers and what is not translated keep their direction', async () => {
    const kept = '<pre dir="ltr">a</pre><p dir="ltr">+1 555</p><p dir="ltr" translate="no">Acme</p>';
    expect(await into('he', `${kept}Hi`, 'html')).toBe(`${kept}Salam`);
  });

  test('each target gets its own, also when they are translated at once', async () => {
    const value = '<html lang="ar" dir="rtl">Hi</html>';
    expect(await Promise.all(['en', 'fa', 'es'].map((to) => into(to, value, 'html', 'ar')))).toEqual([
      '<html lang="en" dir="ltr">Salam</html>',
      '<html lang="fa" dir="rtl">Salam</html>',
      '<html lang="es" dir="ltr">Salam</html>',
    ]);
  });

  test('the nodes of a Lexical document turn, except for code', async () => {
    const block = (type, direction, text) => ({ type, direction, children: [{ type: 'text', text, format: 0 }] });
    const document = (direction, text) => ({
      root: { type: 'root', direction, children: [block('paragraph', direction, text), block('code', 'ltr', 'a')] },
    });
    expect(await into('ar', document('ltr', 'Hi'), 'rich-text')).toEqual(document('rtl', 'Salam'));
  });
});
