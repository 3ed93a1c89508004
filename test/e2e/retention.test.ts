import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { B, client, master, startServer } from '../support/server.ts';
import { startGoogle } from '../support/services/google.ts';
import { speak } from '../support/services/stand-in.ts';
import { openTestStore, testFolder } from '../support/store.ts';

const DAY_MS = 24 * 60 * 60_000;
/** Long enough for versions to be stored as deltas. */
const FILLER = Array.from({ length: 400 }, (_, at) => at * at);

beforeEach(() => void vi.useFakeTimers({ toFake: ['Date'], shouldAdvanceTime: true }));
afterEach(() => void vi.useRealTimers());

/** A server that `after(days)` starts again that much later, with a retention of 30 days, and lets finish its pass. */
async function startAging(options = {}) {
  const server = await startServer(options);
  const path = (node) => `${B}/nodes/${node._doc}`;
  return Object.assign(server, {
    path,
    async after(days, settings = { retentionDays: 30 }) {
      await server.dragoman.close();
      vi.setSystemTime(Date.now() + days * DAY_MS);
      Object.assign(server, await startServer({ ...server.options, retentionDays: undefined, ...settings }));
      await expect.poll(() => server.busyJobs()).toBe(0);
    },
    async titles(node) {
      const { rows = [] } = (await server.call('GET', `${path(node)}/versions`)).body;
      return rows.map(({ title }) => title).reverse();
    },
    async edit(node, ...titles) {
      for (const title of titles) await server.save(node, { title });
    },
    async attach(node, text) {
      await server.ok('POST', `${path(node)}/attachments/file`, text, { 'content-type': 'text/plain' });
      return server.read(node);
    },
    /** The text of each blob, and the ids of one collection's records. */
    async stored(collection?) {
      const found = [];
      for await (const item of (await openTestStore({ ...server.options, server: false })).snapshot()) {
        if (item.kind === 'record' && item.collection === collection) found.push(item.id);
        if (item.kind === 'blob' && !collection) for await (const it of item.bytes) found.push(`${Buffer.from(it)}`);
      }
      return found.sort();
    },
  });
}

async function startTranslated() {
  const [server, google] = [await startAging(), await startGoogle()];
  onTestFinished(google.stop);
  await server.ok('POST', '/descriptors', google.descriptor('mt'));
  return server;
}

test('a version goes once it has been replaced for longer than the period, and by default never', async () => {
  const server = await startAging();
  const node = await server.create({ title: 'a', FILLER });
  await server.edit(node, 'b', 'c');
  await server.after(400, {});
  expect(await server.titles(node)).toEqual(['a', 'b', 'c']);

  await server.edit(node, 'd', 'e');
  await server.after(29);
  expect(await server.titles(node)).toEqual(['c', 'd', 'e']);
  await server.edit(node, 'f');
  await server.after(2);
  await server.edit(node, 'g');
  const { rows } = await server.ok('GET', `${server.path(node)}/versions`);
  expect(rows).toMatchObject([...'gfe'].map((title) => ({ title, FILLER })));
});

test('a deletion can be undone within the period; after it nothing of the nodes is left', async () => {
  const server = await startTranslated();
  const [early, late] = [
    await server.create(master({ title: 'Early' })),
    await server.create(master({ title: 'Late' })),
  ];
  const [gone] = await server.translations(early);
  await server.attach(early, 'early file');
  await server.attach(late, 'late file');
  await server.save(await server.read(late, 'es'), { title: 'A mano' });
  await expect.poll(() => server.busyJobs()).toBe(0);
  await server.ok('DELETE', server.path(early));
  await server.after(20);
  await server.ok('DELETE', server.path(late));
  await server.after(11);
  expect((await server.ok('GET', `${B}/trash`)).rows.map(({ title }) => title)).toEqual(['Late']);
  await server.after(1);
  expect(await server.stored()).toEqual(['late file']);
  for (const collection of ['versions', 'trash-items', 'deleted-nodes', 'deleted-translations', 'associated']) {
    const ids = await server.stored(collection);
    expect(ids.filter((id) => id.includes(early._doc) || id.includes(gone._doc))).toEqual([]);
  }

  await server.ok('POST', `${B}/trash/${late._doc}/restore?wait=true`);
  await server.save(late, { summary: 'More' });
  expect(await server.read(late, 'es')).toMatchObject({ title: 'A mano', summary: speak('es', 'More') });
  expect((await server.call('GET', `${server.path(late)}/attachments/file`)).text).toBe('late file');
});

test('what was deleted at an unknown time is kept for a whole period from when it is found', async () => {
  const server = await startAging();
  const [a, b] = [await server.create({}), await server.create({})];
  const link = await server.create({ _type: 'a:linked', source: a._doc, target: b._doc, title: 'Link' });
  await server.after(100, {});
  await server.ok('DELETE', server.path(link));
  await server.after(1);
  await server.after(29);
  expect(await server.titles(link)).toEqual(['Link']);
  await server.after(2);
  expect([await server.titles(link), await server.stored('deleted-nodes')]).toEqual([[], []]);
});

test('the base of a merge that is still to come is kept, so a correction survives it', async () => {
  const server = await startTranslated();
  const node = await server.create(master({ title: 'One', steps: ['Open it', 'Close it'] }));
  await server.save(await server.read(node, 'es'), (it) => it.steps.splice(1, 1, 'A mano'));
  await server.save(node, (it) => delete it._features['f:auto-translate']);
  await server.save(node, { title: 'Two', steps: ['Close it', 'Wait', 'Open it'] });
  await server.edit(node, 'Three');
  await server.after(40);
  expect(await server.titles(node)).toEqual(['One', 'Three']);
  await server.save(node, { _features: node._features });
  expect((await server.read(node, 'es')).steps).toEqual(['A mano', speak('es', 'Wait'), speak('es', 'Open it')]);
});

test('a release can still go live, and be reverted, after the period', async () => {
  const server = await startAging();
  const node = await server.create({ title: 'Old', FILLER, _features: { 'f:publishable': {} } });
  await server.ok('POST', `${server.path(node)}/publish`, {});
  await server.edit(node, 'Dropped', 'Pinned');
  const releaseDate = new Date(Date.now() + 100 * DAY_MS).toISOString();
  const { _doc } = await server.ok('POST', '/repositories/default/releases', { nodes: [node._doc], releaseDate });
  const act = (name) => server.ok('POST', `/repositories/default/releases/${_doc}/${name}?wait=true`);
  const live = async () => (await server.ok('GET', `/delivery/default/nodes/${node._doc}`)).title;
  await act('finalize');
  await server.edit(node, 'Draft');
  await server.after(50);
  expect(await server.titles(node)).toEqual(['Old', 'Pinned', 'Draft']);
  await server.after(51);
  expect(await live()).toBe('Pinned');
  await server.after(50);
  await act('revert');
  expect(await live()).toBe('Old');
});

test('a replaced correction that status reports, an approved version and a published one are kept', async () => {
  const server = await startTranslated();
  const body = master({ title: 'Published', FILLER });
  const node = await server.create({ ...body, _features: { ...body._features, 'f:publishable': {} } });
  await server.attach(node, 'published file');
  await server.ok('POST', `${server.path(node)}/publish?wait=true`, {});
  await server.attach(node, 'draft file');
  const { _system } = await server.save(node, { title: 'Approved' });
  await server.ok('POST', `${server.path(node)}/approve`, { changeset: _system.changeset });
  const translation = await server.save(await server.read(node, 'es'), { title: 'A mano' });
  await server.ok('POST', `${server.path(node)}/touch?wait=true`);
  expect(JSON.stringify(await server.status(node))).toContain(translation._system.changeset);
  await server.after(40);
  await server.after(1);

  expect(await server.titles(node)).toEqual(['Published', 'Approved', 'Approved']);
  expect(await server.titles(translation)).toEqual(['A mano', speak('es', 'Approved')]);
  const reader = client(server.url, (await server.ok('POST', '/tokens', { name: 'site', role: 'reader' })).token);
  expect((await reader.call('GET', `${server.path(node)}/attachments/file?locale=es`)).text).toBe('published file');
});

test('a finished run goes, and one that is paused stays', async () => {
  const server = await startTranslated();
  await server.dragoman.close();
  Object.assign(server, await startServer({ ...server.options, role: 'api' }));
  const paused = await server.ok('POST', `${B}/i18n/runs`, {});
  await server.ok('POST', `${B}/i18n/runs/${paused._doc}/pause`);
  await server.ok('POST', `${B}/i18n/runs`, {});
  await server.after(0, { role: 'all' });
  await server.after(29);
  const states = async () => (await server.ok('GET', `${B}/i18n/runs`)).rows.map(({ state }) => state).sort();
  expect(await states()).toEqual(['finished', 'paused']);
  await server.after(2);
  expect(await states()).toEqual(['paused']);
});

test("a file goes a pass after its last version, unless a user's feature needs it or that version", async () => {
  const features = testFolder();
  mkdirSync(join(features, 'pins'));
  writeFileSync(join(features, 'pins/definition.json'), JSON.stringify({ _type: 'd:feature', _qname: 'custom:pins' }));
  writeFileSync(
    join(features, 'pins/index.js'),
    `export default { retention: { async *needs(branch) { for await (const it of branch.scan({})) yield* it.pins ?? []; } } };`,
  );
  const server = await startAging({ features });
  const node = await server.create({ title: 'a', FILLER });
  await server.attach(node, 'unused');
  const { objectId } = (await server.attach(node, 'pinned file'))._attachments.file;
  await server.attach(node, 'of a pinned version');
  const { changeset } = (await server.save(node, { title: 'pinned' }))._system;
  await server.edit(node, 'b');
  await server.attach(node, 'current');
  await server.edit(node, 'c');
  const holder = await server.create({ pins: [{ file: objectId }, { node: node._doc, changeset }] });

  await server.after(40);
  expect([await server.titles(node), (await server.stored()).length]).toEqual([['pinned', 'c'], 4]);
  await server.after(1);
  expect(await server.stored()).toEqual(['current', 'of a pinned version', 'pinned file']);
  await server.save(holder, { pins: [] });
  await server.after(1);
  await server.after(1);
  expect([await server.stored(), await server.stored('released-files')]).toEqual([['current'], []]);
});

test.each([0, -1, 1.5, '30', Number.NaN])('a period of %j is refused', async (retentionDays) => {
  await expect(startServer({ retentionDays })).rejects.toThrow('retentionDays must be a whole number from 1');
});
