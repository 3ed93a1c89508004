import { expect, test } from 'vitest';
import { graphOf, titles } from '../support/graph.ts';
import { B, startServer } from '../support/server.ts';

const server = await startServer({ limits: { pageRows: 20 } });
const { ok, refusal, create, save, read } = server;
const { nodes, link, exists } = graphOf(server);
const inSet = async (set) => titles(await ok('POST', `${B}/nodes/query`, { set }));

test('later nodes of a call can use earlier ones', async () => {
  const { rows } = await create([
    { _type: 'd:type', _qname: 'my:item' },
    { _type: 'my:item', _qname: 'my:a', title: 'a' },
    { _type: 'my:item', _qname: 'my:b', title: 'b' },
    { _type: 'a:linked', source: 'my:a', target: 'my:b' },
  ]);
  expect(rows[3]).toMatchObject({ source: rows[1]._doc, target: rows[2]._doc });
});

test('one bad node stops a whole create, and is named', async () => {
  const good = { title: 'good', set: 'refused' };
  expect(await refusal('POST', `${B}/nodes`, [good, { _type: 'no:such' }])).toMatch(
    /^400 Nothing .* node 2 of 2.*no:such/,
  );
  expect(await refusal('POST', `${B}/nodes`, [good, null])).toMatch(/^400 .*node 2 of 2.*JSON object/);
  expect(await refusal('POST', `${B}/nodes`, Array(21).fill(good))).toMatch(/^413 .*20 rows/);
  const form = new FormData();
  form.append('node-0', JSON.stringify(good));
  form.append('node-1', '{broken');
  expect(await refusal('POST', `${B}/nodes`, form)).toMatch(/^400 The part "node-1"/);
  expect(await inSet('refused')).toEqual([]);
});

test('one stale or foreign node stops a whole update', async () => {
  const [a, b] = await nodes('a', 'b');
  await save(b, { title: 'newer' });
  const changed = (node) => ({ ...node, set: 'updated' });
  expect(await refusal('PUT', `${B}/nodes`, [a, b].map(changed))).toMatch(/^409 .*node 2 of 2/);
  expect(await refusal('PUT', `${B}/nodes`, [{}])).toMatch(/^400 .*needs its _doc/);
  const foreign = { nodes: { [`node://default/other/master/${a._doc}`]: changed(a) } };
  expect(await refusal('PUT', `${B}/nodes`, foreign)).toMatch(/^400 .*not in the branch/);
  expect(await inSet('updated')).toEqual([]);
  await ok('PUT', `${B}/nodes`, { nodes: { [a._doc]: changed(a), [b._doc]: changed(await read(b)) } });
  expect(await inSet('updated')).toEqual(['a', 'newer']);
});

test('an unknown id stops a whole delete, but one that goes with another does not', async () => {
  const [owner, part] = await nodes('owner', 'part');
  await link(owner, part, 'a:owned');
  expect(await refusal('POST', `${B}/nodes/delete`, { _docs: [owner._doc, 'absent'] })).toMatch(/^404 .*absent/);
  expect(await exists(owner)).toBe(true);
  await ok('POST', `${B}/nodes/delete`, { _docs: [owner._doc, part._doc, owner._doc] });
  expect([await exists(owner), await exists(part)]).toEqual([false, false]);
});
