import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { LOOSE_BLOBS } from '../../src/repository/attachments/uploads.ts';
import { exportArchive } from '../../src/store/archive/export.ts';
import { importArchive } from '../../src/store/archive/import.ts';
import { graphOf } from '../support/graph.ts';
import { B, startServer, TOKEN } from '../support/server.ts';
import { openTestStore, testFolder, testStoreOptions } from '../support/store.ts';

const LIMIT = 1_000_000;
const api = await startServer({ limits: { attachmentBytes: LIMIT } });

const at = (node, id = 'default') => `${B}/nodes/${node._doc}/attachments/${id}`;
const list = async (node) => (await api.ok('GET', `${B}/nodes/${node._doc}/attachments`)).rows;

function form(bytes, type = 'image/png', filename = 'a.png') {
  const body = new FormData();
  body.append('note', 'a text field, which is passed over');
  body.append('file', new Blob([bytes], { type }), filename);
  return body;
}

test('a raw body and a multipart file come back byte for byte, each as a new version', async () => {
  const node = await api.create({ title: 'Files' });
  const bytes = randomBytes(LIMIT);
  await api.ok('POST', `${at(node)}?filename=raw.png`, bytes, { 'content-type': 'image/png' });
  await api.ok('POST', at(node, 'second'), form(bytes, 'image/jpeg', 'größe.jpg'));
  for (const id of ['default', 'second']) expect((await api.call('GET', at(node, id))).bytes.equals(bytes)).toBe(true);
  expect(await list(node)).toMatchObject([
    { attachmentId: 'default', length: LIMIT, contentType: 'image/png', filename: 'raw.png' },
    { attachmentId: 'second', length: LIMIT, contentType: 'image/jpeg', filename: 'größe.jpg' },
  ]);
  await api.ok('DELETE', at(node));
  for (const method of ['GET', 'DELETE']) expect(await api.refusal(method, at(node))).toMatch(/^404 .*no attachment/);
  expect((await api.ok('GET', `${B}/nodes/${node._doc}/versions`)).total_rows).toBe(4);
});

test('an unchanged file is not sent twice, and an empty one is a file', async () => {
  const node = await api.create({});
  await api.ok('POST', at(node), '');
  const { headers, status, text } = await api.call('GET', at(node));
  expect([status, text]).toEqual([200, '']);
  const again = () => api.call('GET', at(node), undefined, { 'if-none-match': headers.get('etag') });
  expect((await again()).status).toBe(304);
  await api.ok('POST', at(node), 'other');
  expect((await again()).text).toBe('other');
});

test('a body can neither forge nor drop attachments', async () => {
  const [owner, other] = [await api.create({}), await api.create({})];
  const { _attachments } = await api.ok('POST', at(owner), 'mine');
  expect((await api.ok('PUT', `${B}/nodes/${owner._doc}`, { title: 'Bare' }))._attachments).toEqual(_attachments);
  const patch = [{ op: 'remove', path: '/_attachments' }];
  expect((await api.ok('PATCH', `${B}/nodes/${owner._doc}`, patch))._attachments).toEqual(_attachments);
  expect(await api.save(other, { _attachments })).not.toHaveProperty('_attachments');
  expect(await api.create({ _attachments })).not.toHaveProperty('_attachments');
});

test.each([
  ['text/html', 'attachment'],
  ['image/svg+xml', 'attachment'],
  ['text/plain; x=1, text/html', 'attachment'],
  ['image/png', 'inline'],
])('%s is served in a sandbox, as %s', async (type, disposition) => {
  const node = await api.create({});
  const filename = encodeURIComponent('../up\\a"\r\nb\u202e 日本.html');
  await api.ok('POST', `${at(node)}?filename=${filename}`, '<script>1</script>', { 'content-type': type });
  expect(Object.fromEntries((await api.call('GET', at(node))).headers)).toMatchObject({
    'content-type': type,
    'x-content-type-options': 'nosniff',
    'content-security-policy': expect.stringMatching(/^sandbox; default-src 'none'/),
    'content-disposition': `${disposition}; filename="a\\"b ??.html"; filename*=UTF-8''a%22b%20%E6%97%A5%E6%9C%AC.html`,
  });
});

test('uploads at the same moment all arrive', async () => {
  const node = await api.create({});
  const ids = ['a', 'b', 'c', 'd', 'constructor'];
  await Promise.all(ids.map((id) => api.ok('POST', at(node, id), form(id))));
  for (const id of ids) expect((await api.call('GET', at(node, id))).text).toBe(id);
});

test("a translation falls back on its master's attachments", async () => {
  const master = await api.create({ title: 'Map', _features: { 'f:locale': { locale: 'en' } } });
  const spanish = await api.ok('POST', `${B}/nodes/${master._doc}/i18n?locale=es`, { title: 'Mapa' });
  for (const id of ['default', 'legend']) await api.ok('POST', at(master, id), 'english');
  await api.ok('POST', at(spanish, 'legend'), 'spanish');
  const paths = [at(spanish), at(spanish, 'legend'), `${at(master, 'legend')}?locale=es`, at(master, 'legend')];
  const replies = await Promise.all(paths.map((path) => api.call('GET', path)));
  expect(replies.map(({ text }) => text)).toEqual(['english', 'spanish', 'spanish', 'english']);
  expect(await list(spanish)).toHaveLength(2);
});

test('a reader changes none, and a translator only those of a translation', async () => {
  const { as, translate } = graphOf(api);
  const [master, reader, translator] = [await api.create({}), await as('reader'), await as('translator')];
  const spanish = await translate(master, {});
  await api.ok('POST', at(master), 'english');
  expect(await reader.refusal('POST', at(spanish), 'x')).toMatch(/^403 /);
  for (const method of ['POST', 'DELETE']) expect(await translator.refusal(method, at(master), '')).toMatch(/^403 /);
  await translator.ok('POST', at(spanish), 'spanish');
  expect((await reader.call('GET', at(spanish))).text).toBe('spanish');
});

test('a feature derives an attachment for editors in the same commit, and its repeated runs leave no blob', async () => {
  const features = testFolder();
  mkdirSync(join(features, 'shout'));
  writeFileSync(join(features, 'shout/definition.json'), '{"_type": "d:feature", "_qname": "my:shout"}');
  writeFileSync(
    join(features, 'shout/index.ts'),
    `import { text } from 'node:stream/consumers';
    import { attachmentOf, defineFeature, openAttachment, setAttachment } from 'dragoman-cms/feature';
    async function run({ node, changes }, next) {
      const bytes = Buffer.from((await text(await openAttachment(changes.branch, attachmentOf(node, 'default')))).toUpperCase());
      setAttachment(node, 'loud', await changes.storeFile(bytes, { contentType: 'text/plain', editorsOnly: true }));
      await next();
    }
    export default defineFeature({ interceptors: [{ on: ['update'], run }] });`,
  );
  const own = await startServer({ features });
  const node = await own.create({ _features: { 'my:shout': {} } });
  await Promise.all(['a', 'b', 'c'].map((text) => own.ok('POST', at(node), text)));
  const [quiet, loud] = [await own.call('GET', at(node)), await own.call('GET', at(node, 'loud'))];
  expect(loud.text).toBe(quiet.text.toUpperCase());
  const translator = await graphOf(own).as('translator');
  expect(await translator.refusal('GET', at(node, 'loud'))).toMatch(/^404 /);
  expect((await translator.ok('GET', `${B}/nodes/${node._doc}/attachments`)).size).toBe(1);
  await own.dragoman.close();
  const store = await openTestStore(own.options);
  expect(await exportArchive(store, join(testFolder(), 'all.dragoman'))).toMatchObject({ blobs: 6 });
});

test.each([
  ['text/plain', 'half'],
  ['multipart/form-data; boundary=x', '--x\r\nContent-Disposition: form-data; name="default"\r\n\r\nhalf'],
])('an upload of %s that is broken off leaves nothing', async (type, start) => {
  const node = await api.create({});
  const store = await openTestStore({ ...api.options, server: false });
  const headers = { authorization: `Bearer ${TOKEN}`, 'content-type': type };
  const upload = request(api.url + at(node), { method: 'POST', headers });
  upload.write(start + 'x'.repeat(1000));
  await expect.poll(() => store.count(LOOSE_BLOBS, {})).toBe(1);
  await once(upload.destroy(), 'error');
  await expect.poll(() => store.count(LOOSE_BLOBS, {})).toBe(0);
  expect([await list(node), api.logged.filter(({ level }) => level === 'error')]).toEqual([[], []]);
});

test('refused uploads say why and leave no blob, and an export carries the others', async () => {
  const own = await startServer({ limits: { attachmentBytes: 1000 } });
  const node = await own.create({});
  const multipart = { 'content-type': 'multipart/form-data; boundary=x' };
  const start = '--x\r\nContent-Disposition: form-data; name="default"\r\n\r\nbytes';
  const two = form('one');
  two.append('more', new Blob(['two']), 'b.png');
  for (const [body, headers, message] of [
    [randomBytes(1001), {}, /^413 .*1000 bytes an attachment/],
    [form(randomBytes(1001)), {}, /^413 .*1000 bytes an attachment/],
    [form(randomBytes(200_000)), {}, /^413 .*1000 bytes an attachment/],
    [two, {}, /^400 Send one file/],
    [start, multipart, /^400 The multipart body cannot be read/],
    ['no parts', multipart, /^400 The multipart body/],
    ['', multipart, /^400 The multipart body/],
    [start, { 'content-type': 'multipart/form-data' }, /^400 .*Boundary/],
    ['late', { 'if-match': '"0:old"' }, /^409 /],
  ]) {
    expect(await own.refusal('POST', at(node), body, headers)).toMatch(message);
  }
  expect(await own.refusal('POST', at(node, '__proto__'), 'x')).toMatch(/^400 .*attachment's id/);
  expect(await own.refusal('POST', at({ _doc: 'gone' }), 'x')).toMatch(/^404 /);
  await own.ok('POST', at(node), 'kept');
  await own.dragoman.close();

  const [file, copy] = [join(testFolder(), 'all.dragoman'), await testStoreOptions()];
  const [from, to] = [await openTestStore(own.options), await openTestStore(copy)];
  expect(await from.count(LOOSE_BLOBS, {})).toBe(0);
  expect(await exportArchive(from, file)).toMatchObject({ blobs: 1 });
  await importArchive(to, file);
  await to.close();
  expect((await (await startServer(copy)).call('GET', at(node))).text).toBe('kept');
});

test('an upload removes what a server that died left behind', async () => {
  const options = await testStoreOptions();
  const before = await openTestStore(options);
  for (const [id, since] of Object.entries({ old: 0, recent: Date.now() })) {
    await before.commit([{ op: 'put', collection: LOOSE_BLOBS, id, data: { since } }]);
    await before.blobs.write(id, [Buffer.from(id)]);
  }
  await before.close();
  const own = await startServer(options);
  await own.ok('POST', at(await own.create({})), 'new');
  await own.dragoman.close();
  const { blobs } = await openTestStore(options);
  expect([await blobs.read('old'), (await blobs.read('recent'))?.destroy()]).toEqual([undefined, expect.anything()]);
});
