import { expect, test } from 'vitest';
import { startTranslating } from '../support/translating.ts';

const { createMaster, save, status, draft, segments, putSegment } = await startTranslating();
const page = (sentence, last = 'Come early.') => `<p>${sentence} ${last}</p>`;

test.each([
  ['bold', 'Bread is baked daily.', 'Hay pan.', 'Bread is <b>baked</b> daily.', 'Hay <1>pan</1>.'],
  ['a link', 'Bread is baked daily.', 'Hay pan.', '<a href="/b">Bread</a> is baked daily.', 'Hay <1>pan</1>.'],
  ['plain', 'Bread is <b>baked</b> daily.', 'Hay <1>pan</1>.', 'Bread is baked daily.', 'Hay pan.'],
])('a correction stays, as stale, when a word of its source becomes %s', async (_, before, wording, after, mended) => {
  const node = await createMaster({ body: page(before) });
  await putSegment(node, (await segments(node))[0], wording);
  const { body } = await draft(node);
  await save(node, { body: page(after) });
  expect((await draft(node)).body).toBe(body);
  expect(await status(node)).toMatchObject([
    { state: 'stale', problems: [{ code: 'stale', message: expect.stringContaining('markup') }] },
  ]);

  await save(node, { body: page(before) });
  expect((await draft(node)).body).toBe(body);
  expect(await status(node)).toMatchObject([{ state: 'current', problems: [] }]);

  await save(node, { body: page(after) });
  await save(node, { body: page(after, 'Come late.') });
  const [row, other] = await segments(node);
  expect([row, other]).toMatchObject([{ target: wording, state: 'stale', reason: 'markup' }, { target: 'COME LATE.' }]);
  await putSegment(node, row, mended);
  expect(await status(node)).toMatchObject([{ state: 'current', problems: [] }]);
});

test('machine text takes the new markup, and a correction goes when the words change too', async () => {
  const node = await createMaster({ body: page('Bread is baked daily.') });
  await putSegment(node, (await segments(node))[0], 'Hay pan.');
  await save(node, { body: page('Bread is <b>sold</b> daily.', 'Come <b>early</b>.') });
  expect((await draft(node)).body).toBe(page('BREAD IS <b>SOLD</b> DAILY.', 'COME <b>EARLY</b>.'));
});
