import { describe, expect, test } from 'vitest';
import { startTranslating } from '../support/translating.ts';

const { ok, createMaster, save, status, draft, handEdit, act, google, segments, putSegment } = await startTranslating();
await ok('POST', '/descriptors', { key: 'trial', type: 'pseudo' });

const SOURCE = '<p>Apples are <b>sweet</b>. Bread is <a href="/b">baked</a> daily. Come early.</p>';
const JOINED = '<p>APPLES ARE <b>SWEET</b> y BREAD IS <a href="/b">BAKED</a> DAILY. COME EARLY.</p>';
const [PLAIN, PLAIN_JOINED] = [SOURCE, JOINED].map((html) => html.replace(/<[^>]+>/g, ''));

async function joined(source = SOURCE, translation = JOINED) {
  const node = await createMaster({ body: source });
  await handEdit(node, { body: translation });
  return { node, rows: await segments(node) };
}

describe('a write to the row that shows a joined text', () => {
  test.each([false, true])('replaces that text, which still answers both (locked: %s)', async (isLocked) => {
    const { node, rows } = await joined(PLAIN, PLAIN_JOINED);
    if (isLocked) await act(node, 'lock', 'body');
    expect((await putSegment(node, rows[0], 'Hay fruta y pan. Cada día.')).status).toBe(200);
    expect((await draft(node)).body).toBe('Hay fruta y pan. Cada día. COME EARLY.');
    await putSegment(node, rows[0], 'Hay fruta y pan.');
    expect((await draft(node)).body).toBe('Hay fruta y pan. COME EARLY.');
    expect(await segments(node)).toMatchObject([{ joins: true, target: 'Hay fruta y pan.' }, { joined: true }, {}]);
    expect(await status(node)).toMatchObject([{ state: 'current', problems: [] }]);
  });

  test('needs the tokens of that text', async () => {
    const { node, rows } = await joined();
    expect((await putSegment(node, rows[0], 'Fruta <1>dulce</1> y pan.')).status).toBe(400);
    await putSegment(node, rows[0], '<2>Pan</2> &amp; fruta <1>dulce</1>.');
    await save(node, { body: SOURCE.replace('early', 'late') });
    expect((await draft(node)).body).toBe('<p><a href="/b">Pan</a> &amp; fruta <b>dulce</b>. COME LATE.</p>');
  });

  test('holds while another sentence awaits the machine', async () => {
    const { node, rows } = await joined(PLAIN, PLAIN_JOINED);
    google.fail(503);
    await save(node, { body: `${PLAIN} Bring a bag.` }, '');
    await putSegment(node, rows[0], 'Hay fruta y pan.', '');
    expect((await draft(node)).body).toBe('Hay fruta y pan. COME EARLY.');
    google.reset();
    await save(node, {});
    await expect.poll(async () => (await draft(node)).body).toBe('Hay fruta y pan. COME EARLY. BRING A BAG.');
  });
});

test('a write to the other row gives it its own translation, and the joined text stays as stale', async () => {
  const { node, rows } = await joined(PLAIN, PLAIN_JOINED);
  await putSegment(node, rows[0], 'Hay fruta y pan.');
  await putSegment(node, rows[1], 'Hay pan.');
  expect((await draft(node)).body).toBe('Hay fruta y pan. Hay pan. COME EARLY.');
  expect(await segments(node)).toMatchObject([{ state: 'stale', reason: 'parted' }, { target: 'Hay pan.' }, {}]);
  await putSegment(node, rows[0], 'Hay fruta.');
  expect((await draft(node)).body).toBe('Hay fruta. Hay pan. COME EARLY.');
  expect(await status(node)).toMatchObject([{ state: 'current', problems: [] }]);
});

test.each([
  'We open at nine. Bread is baked daily. Is it good? Come early!',
  '<p>We open at <b>nine</b>. Bread is baked daily.</p><p>One more. And the last</p>',
])('pseudo-localized sentences are not taken for joined: %s', async (body) => {
  const node = await createMaster({ body }, { service: 'trial' });
  const rows = await segments(node);
  expect(rows.map(({ target }) => target?.match(/⟦.*?⟧/g).length)).toEqual([1, 1, 1, 1]);
  await putSegment(node, rows[1], 'Hay pan.');
  await save(node, { body: body.replace('nine', 'ten') });
  const after = await segments(node);
  expect(after.map(({ target }) => target).slice(1)).toEqual(['Hay pan.', rows[2].target, rows[3].target]);
});
