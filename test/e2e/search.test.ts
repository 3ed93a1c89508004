import { expect, test } from 'vitest';
import { B } from '../support/server.ts';
import { startTranslating } from '../support/translating.ts';

const { ok, refusal, create, createMaster, save } = await startTranslating();
const search = (text, params = '') => ok('POST', `${B}/nodes/search${params}`, { search: text });
const names = async (...args) => (await search(...args)).rows.map(({ name }) => name);

const lexical = {
  root: {
    type: 'root',
    children: [{ type: 'paragraph', children: ['Un', 'broken'].map((text) => ({ type: 'text', text })) }],
  },
};
const texts = [
  'Crème brûlée in der Straße',
  '凛冬将至，请穿暖和的衣服',
  '東京タワーへ行きます',
  '<p class="hidden">A <b>bo</b>ld caf&eacute;</p><script>secret()</script>',
  'See [the guide](/target/page)',
  lexical,
  'ΚΑΛΌΣ Привет',
];
for (const [name, text] of texts.entries()) await create({ name, nested: [{ text }] });

test.each([
  ['CREME brulee', [0]],
  ['strasse', [0]],
  ['creme walnut', []],
  ['暖和', [1]],
  ['冬', [1]],
  ['和暖', []],
  ['東京 タワー', [2]],
  ['bold café', [3]],
  ['hidden', []],
  ['secret', []],
  ['guide', [4]],
  ['target', []],
  ['unbroken', [5]],
  ['paragraph', []],
  ['καλος ПРИВЕТ', [6]],
  ['" OR * (', []],
  ['', []],
])('"%s" finds %j', async (text, expected) => {
  expect(await names(text)).toEqual(expected);
});

test('a title ranks above a body, and more mentions above fewer, unless there is a sort', async () => {
  await create({ name: 'a', body: 'An otter swims by the long and winding river bank.' });
  await create({ name: 'b', body: 'Otter, otter, otter.' });
  await create({ name: 'c', title: 'The otter' });
  expect(await names('otter')).toEqual(['c', 'b', 'a']);
  expect(await search('otter', '?skip=1&limit=1')).toMatchObject({ rows: [{ name: 'b' }], total_rows: 3 });
  expect(await names('otter', '?sort[name]=1')).toEqual(['a', 'b', 'c']);
  const found = await ok('POST', `${B}/nodes/find`, {
    search: { query: { query_string: { query: 'otter' } } },
    query: { name: { $ne: 'b' } },
  });
  expect(found.rows.map(({ name }) => name)).toEqual(['c', 'a']);
});

test('masters and translations are found as soon as they are stored, and no longer when they are gone', async () => {
  const node = await createMaster({ title: 'Quiet heron' }, { locales: ['de'] });
  expect((await search('heron')).total_rows).toBe(2);
  expect((await search('heron', '?locale=de')).rows).toMatchObject([{ title: '[de] Quiet heron' }]);
  await save(node, { title: 'Quiet egret' });
  expect([(await search('heron')).total_rows, (await search('egret')).total_rows]).toEqual([0, 2]);
  await ok('DELETE', `${B}/nodes/${node._doc}`);
  expect((await search('egret')).total_rows).toBe(0);
});

test('an Elasticsearch query is refused, not misread', async () => {
  expect(await refusal('POST', `${B}/nodes/search`, { query: { match: { title: 'otter' } } })).toMatch(
    /^400 .*Elasticsearch/,
  );
});

test('every word of a long text is found whole, wherever it stands', async () => {
  const words = Array.from({ length: 6000 }, (_, at) => `longish${at}wordform`);
  await create({ name: 'long', body: words.join(' ') });
  for (let at = 0; at < words.length; at += 60)
    expect(await names(words.slice(at, at + 60).join(' '))).toEqual(['long']);
});
