import { expect, test } from 'vitest';
import { VERSIONS } from '../../src/repository/history/version-record.ts';
import { B, startServer } from '../support/server.ts';
import { openTestStore } from '../support/store.ts';

const paragraphs = Array.from({ length: 200 }, (_, at) => `<p>Paragraph ${at} says ${(at * 7919) ** 3}, "é😀\0".</p>`);
const history = (server, node, query = '') => server.ok('GET', `${B}/nodes/${node._doc}/versions?limit=100${query}`);
const withoutId = ({ _changesetId, ...version }) => version;
const storeOf = ({ options }) => openTestStore({ ...options, server: false });

/** A node and each reply to a save of it, oldest first. */
async function edited(server, count) {
  const saved = [await server.create({ title: 'Edition 0', body: paragraphs.join(''), 'a.b': { $c: 1 }, 7: 'seven' })];
  for (let at = 1; at < count; at++) {
    const body = paragraphs.with(at, `<p>Changed in edition ${at}.</p>`).join('');
    saved.push(await server.save(saved[0], { title: `Edition ${(at * 37) % 101}`, body }));
    // An approval changes the stored node, from which the next delta is made, and no version.
    const { changeset } = saved[at]._system;
    if (at % 9 === 0) await server.ok('POST', `${B}/nodes/${saved[0]._doc}/approve`, { changeset });
  }
  return saved;
}

test('small edits take a small part of a copy each, and every version reads back exactly', async () => {
  const server = await startServer();
  const saved = await edited(server, 70);
  const stored = await (await storeOf(server)).query(VERSIONS, {});
  expect(JSON.stringify(stored).length).toBeLessThan(0.15 * JSON.stringify(saved).length);

  await server.dragoman.close();
  const restarted = await startServer(server.options);
  for (const version of saved.toReversed()) {
    const reply = await restarted.call('GET', `${B}/nodes/${version._doc}/versions/${version._system.changeset}`);
    expect(reply.text).toBe(JSON.stringify(version));
  }
  expect((await history(restarted, saved[0])).rows.map(withoutId)).toEqual(saved.toReversed());
});

test('versions can be sorted by any property, compared and restored, also after a deletion', async () => {
  const server = await startServer();
  const saved = await edited(server, 8);
  const path = `${B}/nodes/${saved[0]._doc}`;
  const titles = saved.map(({ title }) => title).sort();
  const page = await history(server, saved[0], '&skip=2&sort={"title":-1}');
  expect([page.total_rows, page.rows.map(({ title }) => title)]).toEqual([8, titles.toReversed().slice(2)]);
  expect((await history(server, saved[0], '&sort={"_system.changeset":1}')).rows.map(withoutId)).toEqual(saved);
  const { _diff } = await server.ok('GET', `${path}/versions/${saved[5]._system.changeset}?diff=true`);
  expect(_diff.map((it) => it.value).sort()).toEqual([saved[5].body, saved[5].title]);

  await server.ok('DELETE', path);
  const restored = await server.ok('POST', `${path}/versions/${saved[3]._system.changeset}/restore`);
  const next = await server.save(restored, { title: 'Back' });
  expect(next.body).toBe(saved[3].body);
  expect((await history(server, next)).rows.map(withoutId)).toEqual([...saved, restored, next].toReversed());
});

test('a version whose base was altered is an error, and never other text', async () => {
  const server = await startServer();
  const [first, second] = await edited(server, 2);
  const store = await storeOf(server);
  const [{ id, data }] = await store.query(VERSIONS, { filter: { number: 1, 'node._doc': first._doc } });
  const node = { ...data.node, body: data.node.body.replace('Paragraph 90', 'Paragraph 09') };
  await store.commit([{ op: 'put', collection: VERSIONS, id, data: { ...data, node } }]);
  expect((await server.call('GET', `${B}/nodes/${first._doc}/versions/${second._system.changeset}`)).status).toBe(500);
  expect(server.logged.map(({ err }) => err?.message).join()).toContain('is damaged');
});
