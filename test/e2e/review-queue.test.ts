import { expect, test } from 'vitest';
import { B, client } from '../support/server.ts';
import { startTranslating } from '../support/translating.ts';

const server = await startTranslating();
const queue = (query) => server.ok('GET', `${B}/i18n/queue?locale=es&${query}`);
const titles = async (query) => (await queue(query)).rows.map(({ node }) => node.title).sort();

test('the queue tells unreviewed, changed, stale and warned translations apart, and pages both ways', async () => {
  const write = (title, config?) => server.createMaster({ title, text: 'One. Two.' }, config);
  await server.approve(await write('Approved'));
  await write('French', { locales: ['fr'] });
  await write('New');
  const changed = await write('Changed');
  await server.approve(changed);
  await server.save(changed, { text: 'One. Three.' });
  const stale = await write('Stale');
  await server.act(stale, 'lock', 'text');
  await server.save(stale, { text: 'Four.' });
  const warned = await write('Warned');
  await server.putSegment(warned, (await server.segments(warned))[0], 'Aviso 12');

  expect(await titles('')).toEqual(['Changed', 'New', 'Stale', 'Warned']);
  expect(await titles('view=unreviewed')).toEqual(['New', 'Stale', 'Warned']);
  expect(await titles('view=stale')).toEqual(['Stale']);
  expect(await titles('view=warnings')).toEqual(['Warned']);
  expect((await queue('view=changed')).rows).toMatchObject([
    { node: { title: 'Changed' }, wasApproved: true, segments: 3, unreviewed: 1, warnings: 0 },
  ]);

  const ids = (page) => page.rows.map(({ node }) => node._doc);
  const all = ids(await queue(''));
  const first = await queue('limit=3');
  const rest = await queue(`after=${first.next}`);
  expect([...ids(first), ...ids(rest)]).toEqual(all);
  expect(rest.next).toBeUndefined();
  expect(ids(await queue(`before=${all[2]}`))).toEqual([all[1], all[0]]);
  for (const query of ['view=x', 'limit=0', 'after=a&before=b'])
    expect((await server.call('GET', `${B}/i18n/queue?locale=es&${query}`)).status).toBe(400);
});

test.each([
  [
    '<h2>Top</h2><p>A <b>red</b> door. It is shut.</p><ul><li>Item</li></ul><table><tr><td>Cell</td></tr></table>',
    '<b></b>',
  ],
  ['## Top\n\nA **red** door. It is shut.\n\n- Item\n\n| Cell |\n|---|\n', '****'],
])('a segment says where it stands and what its tokens are: %s', async (body, markup) => {
  const rows = await server.segments(await server.createMaster({ body }, { locales: ['es'] }));
  expect(rows.map(({ paragraph, block, tokens }) => [paragraph, block, tokens])).toEqual([
    [0, 'heading', undefined],
    [1, undefined, { 1: markup }],
    [1, undefined, undefined],
    [2, 'item', undefined],
    [3, 'cell', undefined],
  ]);
});

test("`replaces` guards another person's wording, but not the machine's", async () => {
  const node = await server.createMaster({ title: 'Red' });
  const [{ id }] = await server.segments(node);
  const put = async (target, replaces) =>
    (await server.call('PUT', `${B}/nodes/${node._doc}/i18n/segments/${id}?locale=es`, { target, replaces })).status;
  expect([await put('Rojo', ''), await put('Roja', 'RED'), await put('Rojo', 'RED')]).toEqual([200, 409, 200]);
  expect(await put('Roja', 'Rojo')).toBe(200);
  expect((await server.draft(node)).title).toBe('Roja');
});

test('a translator adds terms for their own locales only', async () => {
  const { token } = await server.ok('POST', '/tokens', { name: 'spanish', role: 'translator', locales: ['es'] });
  const add = async (entry) =>
    (await client(server.url, token).call('POST', '/projects/default/glossary', { term: 'gate', ...entry })).status;
  expect([await add({}), await add({ locale: 'de', translation: 'Tor' })]).toEqual([403, 403]);
  expect(await add({ locale: 'ES', translation: 'verja' })).toBe(200);
});

test('a changed source needs a new approval even if its translation comes out as before', async () => {
  const isApproved = async () => (await server.status(node))[0].approved;
  const node = await server.createMaster({ title: 'Same', list: [{ text: 'Open at 9.' }], price: 1 });
  await server.approve(node);
  await server.save(node, { price: 2 });
  expect(await isApproved()).toBe(true);
  const entries = [{ from: 'en', to: 'es', source: 'Open at 8.', target: 'OPEN AT 9.' }];
  await server.ok('POST', '/projects/default/memory', { entries });
  await server.save(node, { list: [{ text: 'Open at 8.' }] });
  expect((await server.draft(node)).list).toEqual([{ text: 'OPEN AT 9.' }]);
  expect(await isApproved()).toBe(false);
  expect(await titles('view=warnings')).toContain('Same');
  await server.approve(node);
  await server.save(node, { price: 3 });
  expect(await isApproved()).toBe(true);
});
