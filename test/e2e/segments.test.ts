import { afterAll, describe, expect, test } from 'vitest';
import { B, client } from '../support/server.ts';
import { startLlm } from '../support/services/llm.ts';
import { startTranslating } from '../support/translating.ts';

const server = await startTranslating();
const { ok, createMaster, save, status, draft, handEdit, act, google, busyJobs, touch } = server;
const { segments, putSegment, approve } = server;
const codes = async (node) => (await status(node))[0].problems.map(({ path, code }) => `${path} ${code}`);
const recover = async (node) => {
  google.reset();
  await save(node, {});
  await expect.poll(busyJobs).toBe(0);
};

describe('the segments routes', () => {
  test('list each sentence in reading order, under an id that outlasts what happens around it', async () => {
    const node = await createMaster({ list: [{ text: 'Ring <b>twice</b>. Wait here.' }], price: 3, title: 'Visits' });
    const rows = await segments(node);
    expect(rows).toMatchObject([
      { path: 'list[0]/text', source: 'Ring <1>twice</1>.', target: 'RING <1>TWICE</1>.', writtenBy: 'machine' },
      { path: 'list[0]/text', source: 'Wait here.', state: 'current' },
      { path: 'title', source: 'Visits' },
    ]);
    await save(node, { list: [{ text: 'A new item' }, { text: 'Wait here. Then go. Ring <b>twice</b>.' }] });
    const ids = Object.fromEntries((await segments(node)).map(({ source, id }) => [source, id]));
    expect(rows.map(({ source }) => ids[source])).toEqual(rows.map(({ id }) => id));
  });

  test('let two people change sentences of one field at once, escaped for its format', async () => {
    const node = await createMaster({ body: '<p>The <b>door</b> is red. It is old.</p><p>Knock on it.</p>' });
    const [first, , third] = await segments(node);
    const replies = await Promise.all([
      putSegment(node, first, 'La <1>puerta</1> es roja.'),
      putSegment(node, third, 'Llama &amp; espera &lt;aquí&gt;.'),
    ]);
    expect(replies.map(({ body }) => [body.id, body.writtenBy, body.editor])).toEqual([
      [first.id, 'person', 'admin'],
      [third.id, 'person', 'admin'],
    ]);
    expect((await draft(node)).body).toBe(
      '<p>La <b>puerta</b> es roja. IT IS OLD.</p><p>Llama &amp; espera &lt;aquí&gt;.</p>',
    );
  });

  test('tell equal sentences in different items apart', async () => {
    const node = await createMaster({
      list: [
        { n: 1, text: 'Read on' },
        { n: 2, text: 'Read on' },
      ],
    });
    await putSegment(node, (await segments(node))[1], 'Sigue');
    expect((await draft(node)).list.map(({ text }) => text)).toEqual(['READ ON', 'Sigue']);
  });

  test('refuse bad tokens, a sentence that is gone, a stranger and a text that fails the schema', async () => {
    await server.defineType('my:sign', { title: { type: 'string', maxLength: 10 } });
    const node = await createMaster({ _type: 'my:sign', body: '<p>Pull <i>hard</i>. Step back.</p>', title: 'Exit' });
    const [pull, step, title] = await segments(node);
    await save(node, { body: '<p>Pull <i>hard</i>. Step aside.</p>' });
    const before = await draft(node);
    const statuses = [];
    for (const [row, target] of [
      [pull, 'Tira.'],
      [pull, 'Tira <1>fuerte</1> <2/>.'],
      [pull, 5],
      [title, ''],
      [title, 'Salida de emergencia'],
      [step, 'Atrás.'],
      [{ id: 'unknown' }, 'Nada'],
    ])
      statuses.push((await putSegment(node, row, target)).status);
    expect(statuses).toEqual([400, 400, 400, 400, 400, 409, 409]);
    const { token } = await ok('POST', '/tokens', { name: 'french', role: 'translator', locales: ['fr'] });
    const path = `${B}/nodes/${node._doc}/i18n/segments/${title.id}?locale=es`;
    expect((await client(server.url, token).call('PUT', path, { target: 'Salida' })).status).toBe(403);
    expect(await draft(node)).toEqual(before);
  });

  test('warn without refusing, and show the wording that a changed sentence replaced', async () => {
    const node = await createMaster({ body: 'Rooms cost 80 euros. Dogs stay free.' });
    const { body: row } = await putSegment(node, (await segments(node))[0], 'Cuestan 8 euros.');
    expect(row.warnings.map(({ code }) => code)).toEqual(['numbers']);
    await save(node, { body: 'Rooms cost 90 euros. Dogs stay free.' });
    expect((await segments(node))[0]).toMatchObject({
      writtenBy: 'machine',
      previous: { source: 'Rooms cost 80 euros.', target: 'Cuestan 8 euros.' },
    });
  });

  test('show a correction at once during an outage, and keep a new sentence until the rest arrives', async () => {
    const node = await createMaster({ body: 'We sell tea. We close at five.' });
    const { attempts } = google;
    google.fail(503);
    await save(node, { body: 'We sell tea. We close at six. Come early. Bring a cup.' }, '');
    // The save's own request leaves before any correction, so it must have failed before the service is back.
    await expect.poll(() => google.attempts).toBeGreaterThan(attempts);
    const rows = await segments(node);
    expect(rows.map(({ state }) => state)).toEqual(['current', 'pending', 'pending', 'pending']);
    await putSegment(node, rows[2], 'Ven pronto.', '');
    await putSegment(node, rows[0], 'Vendemos té.', '');
    expect((await draft(node)).body).toBe('Vendemos té. WE CLOSE AT FIVE.');
    await recover(node);
    expect((await draft(node)).body).toBe('Vendemos té. WE CLOSE AT SIX. Ven pronto. BRING A CUP.');
    expect(google.sent).not.toContain('Come early.');
  });

  test.each([
    ['one by one', async (node, at, text) => putSegment(node, (await segments(node))[at], text)],
    [
      'as a whole field',
      (node, at, text) =>
        handEdit(
          node,
          (es) =>
            (es.body = es.body
              .split(/(?<=\.) /)
              .with(at, text)
              .join(' ')),
        ),
    ],
  ])('a locked field stays stale until its changed sentence is written, %s', async (_, write) => {
    const node = await createMaster({ body: 'Boats leave daily. The trip takes 2 hours.' });
    await act(node, 'lock', 'body');
    await save(node, { body: 'Boats leave daily. The trip takes 3 hours.' });
    await write(node, 0, 'Salen a diario.');
    expect((await draft(node)).body).toBe('Salen a diario. THE TRIP TAKES 2 HOURS.');
    expect(await status(node)).toMatchObject([
      { state: 'stale', problems: [{ suggestion: 'Salen a diario. THE TRIP TAKES 3 HOURS.' }] },
    ]);
    await write(node, 1, 'El viaje dura 3 horas.');
    expect((await draft(node)).body).toBe('Salen a diario. El viaje dura 3 horas.');
    expect(await status(node)).toMatchObject([{ state: 'current', problems: [] }]);
  });

  test('a touch replaces a sentence unless its field is locked', async () => {
    const node = await createMaster({ a: 'Left side', b: 'Right side' });
    for (const row of await segments(node)) await putSegment(node, row, 'Lado');
    await act(node, 'lock', 'b');
    await touch(node);
    expect([await draft(node), await codes(node)]).toMatchObject([{ a: 'LEFT SIDE', b: 'Lado' }, ['a edit-replaced']]);
  });
});

describe('status', () => {
  test.each([
    ['a sentence', (es) => (es.body = 'KEEP THIS ONE.'), 'body'],
    ['a property', (es) => delete es.body, 'body'],
    ['an item', (es) => es.tags.shift(), 'tags[0]'],
  ])('lists %s that a person dropped until the translation is approved', async (_, drop, path) => {
    const node = await createMaster({ body: 'Keep this one. Lose that other.', tags: ['Ants', 'Bees'], title: 'Zoo' });
    const { body, tags } = await handEdit(node, drop);
    await save(node, { title: 'Park' });
    expect(await codes(node)).toEqual([`${path} omitted`]);
    await approve(node);
    await save(node, { title: 'Farm' });
    const after = await draft(node);
    expect([after.body, after.tags, await codes(node)]).toEqual([body, tags, []]);
  });

  test('says when a rewritten item may answer another one', async () => {
    const node = await createMaster({ tags: ['Plum', 'Pear', 'Fig'] });
    await handEdit(node, { tags: ['Pera', 'FIG'] });
    expect(await codes(node)).toEqual(['tags[0] uncertain', 'tags[1] omitted']);
  });
});

describe('memory', () => {
  const translated = async (properties) => draft(await createMaster(properties));

  test('learns nothing from rewritten text whose order is only assumed', async () => {
    const node = await createMaster({ tags: ['Almond', 'Walnut'], body: '<ul><li>Sweden</li><li>Spain</li></ul>' });
    await handEdit(node, { tags: ['Nuez', 'Fruto seco'], body: '<ul><li>España</li><li>Suecia</li></ul>' });
    await approve(node);
    expect(await translated({ a: 'Almond', b: 'Sweden' })).toMatchObject({ a: 'ALMOND', b: 'SWEDEN' });
  });

  test('learns each sentence that was written as a segment', async () => {
    const node = await createMaster({ body: 'Lights go out. Doors get shut.' });
    const [lights, doors] = await segments(node);
    await putSegment(node, lights, 'Se apaga todo.');
    await putSegment(node, doors, 'Se cierra todo.');
    await approve(node);
    expect((await translated({ a: 'Doors get shut.' })).a).toBe('Se cierra todo.');
  });

  test('gives a field the few words that were approved in it, and other fields the latest', async () => {
    for (const [key, wording] of [
      ['category', 'Reloj'],
      ['button', 'Ver'],
    ]) {
      const node = await createMaster({ [key]: 'Watch' });
      await handEdit(node, { [key]: wording });
      await approve(node);
    }
    const all = { category: 'Watch', button: 'Watch', other: 'Watch' };
    expect(await translated(all)).toMatchObject({ category: 'Reloj', button: 'Ver', other: 'Ver' });
    await ok('POST', '/projects/default/memory', {
      entries: [{ from: 'en', to: 'es', source: 'Watch', target: 'Mirar' }],
    });
    expect(await translated(all)).toMatchObject({ category: 'Mirar', button: 'Mirar' });
  });
});

const llm = await startLlm();
afterAll(() => llm.stop());

test("an LLM gets the old source and the person's wording of a sentence that has changed", async () => {
  await ok('POST', '/descriptors', llm.descriptor('llm'));
  const node = await createMaster({ body: 'The pool opens at eight. Towels are free.' }, { service: 'llm' });
  await putSegment(node, (await segments(node))[0], 'La alberca abre a las ocho.');
  llm.reset();
  await save(node, { body: 'The pool opens at seven. Towels are free.' });
  expect(llm.sent).toEqual(['The pool opens at seven.']);
  expect(JSON.stringify(llm.calls[0].body)).toMatch(/The pool opens at eight\..*La alberca abre a las ocho\./);
});
