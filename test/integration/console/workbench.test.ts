import { expect, test } from 'vitest';
import { signIn } from '../../console/browser.ts';
import { B } from '../../support/server.ts';
import { startTranslating } from '../../support/translating.ts';

const server = await startTranslating();
const POLL = { timeout: 30_000 };
const body = (node) => expect.poll(async () => (await server.draft(node)).body, POLL);

async function open(context, properties, prepare?) {
  const node = await server.createMaster(properties);
  await prepare?.(node);
  const permissions = ['clipboard-read', 'clipboard-write'];
  const page = await signIn(context, server, {
    role: 'translator',
    locales: ['es'],
    place: `translate/${node._doc}/es`,
    permissions,
  });
  await page.locator('.segment').first().waitFor();
  async function press(...keys) {
    for (const key of keys) await page.keyboard.press(key);
  }
  return { node, page, press };
}

test('sentences are corrected and confirmed by keyboard, and a token cannot be lost', async (context) => {
  const { node, page, press } = await open(context, {
    body: '<h2>Top</h2><p>A <a href="/d">door</a> here. Shut it.</p>',
  });
  await page.box('Body, sentence 1').focus();
  await press('Enter', 'Control+a');
  await page.keyboard.type('Una & puerta');
  await press('Enter');
  await page.sees('such as a link, is missing');
  await press(...Array(6).fill('Shift+ArrowLeft'));
  await page.waitForFunction(() => getSelection().toString() === 'puerta');
  await press('Control+,', 'End');
  await page.keyboard.type('.');
  await press('ArrowDown');
  await body(node).toBe('<h2>TOP</h2><p>Una &amp; <a href="/d">puerta</a>. SHUT IT.</p>');
  expect((await server.segments(node)).map((it) => it.writtenBy)).toEqual(['person', 'person', 'machine']);
  await page.button('Unreviewed 1').waitFor();

  await press('ArrowUp', 'Control+a', 'Control+x');
  await page.keyboard.type('Sí: ');
  await press('Control+v', 'Enter');
  await body(node).toBe('<h2>TOP</h2><p>Sí: Una &amp; <a href="/d">puerta</a>. SHUT IT.</p>');
});

test('typed work outlasts a failed save and a reload, and leaving the page saves it', async (context) => {
  const { node, page, press } = await open(context, { body: 'One here. Two here.' });
  await page.route(/segments\//, (route) => route.abort());
  await page.reword('Body, sentence 1', 'Uno aquí.');
  await press('Enter');
  await page.sees('The server cannot be reached');
  await press('Control+Enter');
  await page.sees('1 sentence could not be saved');
  await page.unroute(/segments\//);
  await page.reload();
  await page.sees('Uno aquí.');
  await page.reword('Body, sentence 2', 'Dos aquí.');
  await page.link('Review').click();
  await body(node).toBe('Uno aquí. Dos aquí.');
  expect(await server.status(node)).toMatchObject([{ approved: false }]);
});

test("another person's wording and a changed original both leave the typed text at hand", async (context) => {
  const { node, page, press } = await open(context, { body: 'The red door is shut.' });
  await page.reword('Body', 'La puerta mía.');
  await server.putSegment(node, (await server.segments(node))[0], 'La puerta suya.');
  await press('Enter');
  await page.sees('has saved another wording');
  expect((await server.draft(node)).body).toBe('La puerta suya.');
  await page.button('Keep mine').click();
  await body(node).toBe('La puerta mía.');
  await page.sees('Reviewed by');

  await page.reword('Body', 'La puerta cerrada.');
  await server.save(node, { body: 'The blue door is shut.' });
  await page.sees('The original no longer says');
  await page.getByRole('button', { name: /^Your unsaved wording/ }).click();
  await press('Enter');
  await body(node).toBe('La puerta cerrada.');
});

test('after a source edit only what changed is shown, and approving with a warning asks first', async (context) => {
  const text = (days) => `<h2>Opening</h2><p>We are here. We open on ${days} days. Come in.</p>`;
  const { node, page, press } = await open(context, { body: text(20) }, async (it) => {
    await server.putSegment(it, (await server.segments(it))[2], 'Abrimos 20 días.');
    await server.approve(it);
    await server.save(it, { body: text(30) });
  });
  expect(await page.locator('.segment-heading, .segment-source').allTextContents()).toEqual([
    'Opening',
    'We open on 30 days.',
  ]);
  expect(await page.locator('.panel-part > .difference :is(del, ins)').allTextContents()).toEqual(['20', '30']);
  await page.box('Body, sentence 3').click();
  await press('Control+1', 'End', 'Backspace', '!', 'Control+Enter');
  await page.sees('Approve with warnings on 1 sentence?');
  expect(await server.status(node)).toMatchObject([{ approved: false }]);
  await page.button('Approve anyway').click();
  await expect.poll(() => server.status(node), POLL).toMatchObject([{ approved: true }]);
  expect((await server.draft(node)).body).toContain('Abrimos 20 días!');
});

test('a translator adds a term, and reorders in the whole field', async (context) => {
  const { node, page } = await open(context, { body: 'The hatch is red.\n\nIt is late.' });
  await page.button('Add a term').click();
  await page.box('Term in English').fill('hatch');
  await page.box('In Spanish').fill('escotilla');
  await page.button('Add').click();
  await page.sees('escotilla', page.getByLabel('Warnings'));
  await page.reword('Body, sentence 1', 'Es roja la ');
  await page.getByRole('button', { name: /escotilla/ }).click();
  await page.keyboard.type('.');
  await page.button('Whole field').click();
  await page.button('Sentences').waitFor();
  expect(await page.box('Body').inputValue()).toBe('Es roja la escotilla.\n\nIT IS LATE.');
  await page.box('Body').fill('IT IS LATE.\n\nEs roja la escotilla.');
  await page.button('Sentences').click();
  await body(node).toBe('IT IS LATE.\n\nEs roja la escotilla.');
  expect(await page.box('Body, sentence 1').textContent()).toBe('Es roja la escotilla.');
});

test('a reviewer is told of a sentence that was added, which has no row', async (context) => {
  const { page } = await open(context, { title: 'Road', body: '<p>The road is long.</p>' }, async (node) => {
    const { _doc, _system } = await server.read(node, 'es');
    await server.ok('POST', `${B}/nodes/${_doc}/approve`, { changeset: _system.changeset });
    await server.handEdit(node, { title: 'Camino', body: '<p>THE ROAD IS LONG.</p><p>Buen viaje a todos.</p>' });
  });
  await page.sees('1 sentence more than the rows show', page.group('Body'));
  await page.button('Whole field', page.group('Body')).click();
  await page.sees('Buen viaje a todos.');
});

test('the stale queue opens a translation with its stale sentences alone', async (context) => {
  const node = await server.createMaster({ body: 'The gate is shut. Ring twice.' }, { keepEdits: true });
  await server.handEdit(node, { body: 'La verja está cerrada. Llama dos veces.' });
  await server.save(node, { body: 'The gate is open. Ring twice.' });
  const page = await signIn(context, server, { role: 'translator', place: `translate/${node._doc}/es?queue=stale` });
  await expect.poll(() => page.locator('.segment-source').allTextContents(), POLL).toEqual(['The gate is open.']);
});

test('the queue leads to a translation, and on to the next and previous of its kind', async (context) => {
  const nodes = [];
  for (const title of ['First', 'Second', 'Plain'])
    nodes.push(await server.createMaster({ title }, { locales: ['pt'] }));
  for (const { _doc } of nodes.slice(0, 2))
    await server.save(await server.read({ _doc }, 'pt'), { title: 'Errado 99' });
  const page = await signIn(context, server, { role: 'translator', locales: ['pt'], place: 'review' });
  await page.link('Plain').waitFor();
  await page.link('With warnings').click();
  await page.link('Plain').waitFor({ state: 'detached' });
  await page.link('First').click();
  for (const [button, name] of [
    ['Next', 'Second'],
    ['Next', 'First'],
    ['Previous', 'Second'],
  ]) {
    await page.button(`${button} in the queue`).click();
    await page.getByRole('heading', { name }).waitFor();
  }
});

test('a long text is entered by keyboard, and walked from its first sentence to its last', async (context) => {
  const sentences = Array.from({ length: 150 }, (_, at) => `<p>Line ${at + 1} here.</p>`);
  const { node, page, press } = await open(context, { body: sentences.join('') });
  expect(await page.locator('.segments').count()).toBeGreaterThan(1);
  await press('Alt+ArrowDown', ...Array(149).fill('ArrowDown'), 'Control+a');
  await page.keyboard.insertText('Fin 150.');
  await press('Enter');
  await body(node).toContain('<p>LINE 149 HERE.</p><p>Fin 150.</p>');
});

test('a notice of a replaced correction, and the address of a version, open the history there', async (context) => {
  const { node, page, press } = await open(context, { body: 'The red door is shut.' }, async (it) => {
    await server.putSegment(it, (await server.segments(it))[0], 'La puerta mía.');
    await server.save(it, { body: 'The blue door is shut.' });
  });
  const marked = page.dialog.locator('li[aria-current]');
  await page.link('version 2').click();
  await page.sees('mía', marked);
  await press('Escape');
  await page.dialog.waitFor({ state: 'detached' });
  await page.open(`content/${(await server.draft(node))._doc}?tab=history&version=1`);
  await page.sees('Version 1', marked);
});
