import { expect, test } from 'vitest';
import { signIn } from '../../console/browser.ts';
import { B, startServer } from '../../support/server.ts';
import { openEditor, png, transfer } from './editor.ts';

const server = await startServer();
const text = { type: 'string' };
const block = (kind, properties, required) => ({
  type: 'object',
  properties: { kind: { const: kind }, ...properties },
  required,
});
await server.defineType('site:desk', { name: text });
await server.defineType('site:page', {
  slug: { type: 'string', format: 'slug' },
  layout: { enum: ['wide', 'narrow'], default: 'narrow' },
  startsAt: { type: 'string', format: 'date-time' },
  tags: { type: 'array', items: text },
  cover: { type: 'object', _relator: {} },
  team: { type: 'array', items: { type: 'object' }, _relator: { nodeType: 'site:desk' } },
  blocks: {
    type: 'array',
    items: {
      oneOf: [
        block('text', { text }, ['text']),
        block('quote', { words: text, by: { ...text, default: 'Anon' } }, ['words']),
      ],
    },
  },
  links: {
    type: 'array',
    items: { oneOf: ['url', 'email'].map((key) => ({ type: 'object', properties: { [key]: text }, required: [key] })) },
  },
});

test('a new node has its defaults, a slug, a date, tags and blocks of any kind', async (context) => {
  const page = await signIn(context, server, { role: 'editor', place: 'new/site:page', timezoneId: 'Europe/Berlin' });
  await page.box('Title').pressSequentially('Café hours');
  await page.getByLabel('Starts at').fill('2025-07-01T09:30');
  await page.box('Tags').pressSequentially('food,late night\nfood\n');
  await page.button('Add quote').click();
  await page.button('Add email').click();
  await page.locator('.block :is(input, textarea):focus').fill('desk@example.com');
  expect(await page.save()).toBe(400);
  await expect
    .poll(() => page.getByRole('alert').locator('p').allTextContents())
    .toEqual(['Blocks › Quote 1 › Words is required']);
  await page.box('Words').fill('Open late');
  await page.button('Add text').click();
  await page.box('Text').fill('Welcome');
  await page.save();
  expect((await server.ok('POST', `${B}/nodes/query`, { slug: 'cafe-hours' })).rows).toMatchObject([
    {
      layout: 'narrow',
      startsAt: '2025-07-01T07:30:00Z',
      tags: ['food', 'late night'],
      blocks: [
        { kind: 'quote', by: 'Anon', words: 'Open late' },
        { kind: 'text', text: 'Welcome' },
      ],
      links: [{ email: 'desk@example.com' }],
    },
  ]);
});

test('a tag that is still being typed is saved with the rest', async (context) => {
  const { page, saved } = await openEditor(context, server, { _type: 'site:page', tags: ['a'] });
  await page.box('Title').fill('Tagged');
  await page.box('Tags').fill('b');
  expect((await saved()).tags).toEqual(['a', 'b']);
});

test('a reference is chosen from any page of the picker, and has the present name of its node', async (context) => {
  const desks = [];
  for (let number = 1; number <= 26; number++)
    desks.push(await server.create({ _type: 'site:desk', name: `Desk ${number}` }));
  const { page, saved } = await openEditor(context, server, { _type: 'site:page' });
  await page.button('Add an item', page.group('Team')).click();
  await page.button('Next page').click();
  await page.getByRole('button', { name: /^Desk 1 / }).click();
  expect((await saved()).team).toMatchObject([{ id: desks[0]._doc }]);
  await server.save(desks[0], { name: 'Travel desk' });
  await page.reload();
  await page.link('Travel desk').waitFor();
});

test('files are dropped in the library and pasted in a picker, and shown as thumbnails', async (context) => {
  const { page, saved } = await openEditor(context, server, { _type: 'site:page' });
  const file = async (name) => ({ name, mimeType: 'image/png', buffer: await png(960) });
  await page.button('Choose Cover').click();
  await transfer(page.dialog.getByRole('searchbox'), 'paste', { files: [await file('Pier.png')] });
  await page.link('Pier').waitFor();
  expect((await saved()).cover.title).toBe('Pier');

  await page.link('Media').click();
  const files = [
    await file('Boat.png'),
    { name: 'Menu.pdf', mimeType: 'application/pdf', buffer: Buffer.from('%PDF') },
  ];
  await transfer(page.locator('.tiles'), 'drop', { files });
  await expect.poll(() => page.locator('.tile .label').allTextContents()).toEqual(['Menu', 'Boat', 'Pier']);
  await page.getByRole('searchbox').fill('boa');
  await expect
    .poll(() => page.locator('.tile img').evaluateAll((all) => all.map((it) => it.naturalWidth)))
    .toEqual([480]);
});

test('a link to a version finds it on a later page of the history', async (context) => {
  const { page, node } = await openEditor(context, server, { _type: 'site:page', title: 'Number 1' });
  for (let number = 2; number <= 30; number++) await server.save(node, { title: `Number ${number}` });
  await page.open(`content/${node._doc}?tab=history&version=2`);
  await expect.poll(() => page.locator('.versions > [aria-current] ins').allTextContents()).toEqual(['2']);
});

test('a new block takes the focus once its rich-text editor has loaded', async (context) => {
  const prose = block('prose', { body: { ...text, format: 'html' }, note: text }, []);
  await server.defineType('site:story', { parts: { type: 'array', items: { oneOf: [prose, block('gap', {}, [])] } } });
  const page = await signIn(context, server, { role: 'editor', place: 'new/site:story' });
  await page.button('Add prose').click();
  await expect.poll(() => page.box('Body').evaluate((it) => it.matches(':focus'))).toBe(true);
});
