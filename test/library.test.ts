import { once } from 'node:events';
import express from 'express';
import { expect, onTestFinished, test } from 'vitest';
import { DragomanError } from '../src/index.ts';
import { B, client, master, startServer } from './support/server.ts';

const reverse = {
  title: 'Backwards',
  configSchema: { type: 'object' },
  create: () => ({
    limits: { texts: 10, size: 1000 },
    markup: 'none',
    translate: async ({ items }) => ({ texts: items.map(({ text }) => [...text].reverse().join('')) }),
  }),
};
const { dragoman } = await startServer({ providers: { reverse } });
const { nodes, projects, descriptors } = dragoman;

test("a provider of one's own translates what the library saves", async () => {
  await descriptors.create({ key: 'mt', type: 'reverse' });
  await projects.update('default', { locales: ['fr'] });
  const { _doc } = await nodes.create(master({ title: 'Live on' }, { locales: [] }), { wait: true });
  expect((await nodes.read(_doc, { locale: 'fr' })).title).toBe('no eviL');
  await nodes.patch(_doc, [{ op: 'replace', path: '/title', value: 'Top spot' }], { wait: true });
  expect((await nodes.query({ title: 'tops poT' }, { locale: 'fr' })).total_rows).toBe(1);
  await nodes.delete(_doc);
  await expect(nodes.read(_doc)).rejects.toSatisfy(
    (error) => error instanceof DragomanError && error.code === 'not-found',
  );
});

test('what goes in and comes out is a copy', async () => {
  const given = { tags: ['one'] };
  const { _doc } = await nodes.create(given);
  given.tags.push('two');
  (await nodes.read(_doc)).tags.push('three');
  expect((await nodes.read(_doc)).tags).toEqual(['one']);
});

test.each([true, false])('behind a form parser (extended: %s), JSON is never stored as a key', async (extended) => {
  const app = express().use(express.urlencoded({ extended }), express.text(), dragoman.handler);
  const server = app.listen(0, '127.0.0.1');
  onTestFinished(() => server.close().closeAllConnections());
  await once(server, 'listening');
  const { ok, refusal } = client(`http://127.0.0.1:${server.address().port}`);
  const form = { 'content-type': 'application/x-www-form-urlencoded' };
  for (const body of [{ title: 'C++ & co' }, { tags: ['a'] }, [{ title: 'One' }], ['id']])
    expect(await refusal('POST', `${B}/nodes`, body, form)).toMatch(/^400 .*express\.urlencoded/);
  expect((await ok('POST', `${B}/nodes`, 'title=A+form', form)).title).toBe('A form');
  for (const type of ['application/json', 'text/plain'])
    expect((await ok('POST', `${B}/nodes`, { title: 'C++' }, { 'content-type': type })).title).toBe('C++');
});

test("the handler mounts in an Express app, behind that app's body parser, and passes on other paths", async () => {
  const app = express().use(express.json()).use('/cms', dragoman.handler);
  const server = app.get('/cms/mine', (_, response) => response.json({ mine: true })).listen(0, '127.0.0.1');
  onTestFinished(() => server.close().closeAllConnections());
  await once(server, 'listening');
  const { ok } = client(`http://127.0.0.1:${server.address().port}/cms`);
  expect((await ok('POST', `${B}/nodes`, { title: 'Parsed' }, { 'content-type': 'application/json' })).title).toBe(
    'Parsed',
  );
  expect((await ok('POST', `${B}/nodes`, { title: 'Raw' })).title).toBe('Raw');
  expect(await ok('GET', '/mine')).toEqual({ mine: true });
});
