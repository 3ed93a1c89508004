import sharp from 'sharp';
import { expect, test } from 'vitest';
import { newTab, signIn } from '../../console/browser.ts';
import { B, startServer } from '../../support/server.ts';

const server = await startServer();
const properties = {
  title: { type: 'string', required: true },
  body: { type: 'string', format: 'html' },
  notes: { type: 'string', format: 'markdown' },
  size: { enum: ['small', 'large', 3] },
  price: { type: 'number', minimum: 0 },
  inStock: { type: 'boolean', default: true },
  maker: { $ref: '#/definitions/maker' },
  parts: { type: 'array', items: { type: 'string' } },
  photo: { type: 'object', _relator: {} },
};
const maker = { type: 'object', properties: { email: { type: 'string', format: 'email' } } };
await server.defineType('shop:item', properties, { title: 'Item', definitions: { maker } });

async function edit(context, properties) {
  const node = await server.create({ _type: 'shop:item', title: 'Lamp', ...properties });
  const page = await signIn(context, server, { role: 'editor', place: `content/${node._doc}` });
  await page.box('Body').waitFor();
  return { node, page };
}

const content = ({ _system, ...node }) => node;

test('saving changes no field that was not edited', async (context) => {
  const { node, page } = await edit(context, {
    body: "<P class='a'  id=x>Caf&eacute; <B>au</B> lait<br/></P>\r\n<my-tag a>x</my-tag>",
    notes: '* one\r\n* two  \r\n',
    size: 3,
    parts: ['', ' padded '],
    maker: {},
    broken: '<p><b>crossed <i>tags</b></i>',
    document: { type: 'doc', content: [{ type: 'odd', attrs: { a: 1 }, content: [{ type: 'text', text: 'Hi' }] }] },
    others: [null, 1e21, false, [], { 'a/b': 'c' }],
  });
  await page.box('Title').fill('Desk lamp');
  expect(await page.save()).toBe(200);
  expect(content(await server.read(node))).toEqual({ ...content(node), title: 'Desk lamp' });
});

test('each kind of input writes its kind of value, and errors show at their fields', async (context) => {
  const { node, page } = await edit(context, { parts: ['a', 'b'], notes: 'One\r\n' });
  await page.box('Title').fill('');
  await page.getByLabel('Price').fill('-1');
  await page.box('Email').fill('nobody');
  expect(await page.save()).toBe(400);
  const noteOf = (input) =>
    input.evaluate((it) => document.getElementById(it.getAttribute('aria-describedby')).textContent);
  await expect.poll(() => noteOf(page.box('Title'))).toBe('Is required');
  expect(await noteOf(page.getByLabel('Price'))).toBe('Must be 0 or more');
  expect(await noteOf(page.box('Email'))).toBe('Must be an email address, such as name@example.com');

  await page.box('Title').fill('Lamp');
  await page.getByLabel('Price').clear();
  await page.getByLabel('Price').pressSequentially('10.05');
  await page.box('Email').fill('desk@example.com');
  await page.getByLabel('Size').selectOption({ label: '3' });
  await page.getByLabel('In stock').uncheck();
  await page.button('Move item 2 up').click();
  await page.button('Add an item').click();
  await page.box('Item 3').fill('c');
  const source = page.button('Source').last();
  await source.click();
  await page.box('Notes').fill('One\n**Two**');
  await source.click();
  await page.locator('.prose strong', { hasText: 'Two' }).waitFor();
  await page.button('Add a field').click();
  await page.keyboard.type('colour\n');
  await page.box('Colour').fill('red');
  expect(await page.save()).toBe(200);
  expect(await server.read(node)).toMatchObject({
    price: 10.05,
    size: 3,
    inStock: false,
    maker: { email: 'desk@example.com' },
    parts: ['b', 'a', 'c'],
    notes: 'One\r\n**Two**',
    colour: 'red',
  });
});

test('editing HTML keeps the tags and attributes that the editor does not know', async (context) => {
  const rest = '\n<!-- more -->\n<table border=1><tr><td>Caf&eacute;</td></tr></table><x-map zoom="3"></x-map>';
  const first = (text) =>
    `<p class="lead" style="color:red">${text}<a href='/a' rel=me>a <b>link</b></a><img src="/a.png"></p>`;
  const { node, page } = await edit(context, { body: first('Old ') + rest });
  await page.box('Body').focus();
  await page.keyboard.press('Control+Home');
  await page.keyboard.press('Control+b');
  await page.keyboard.type('R&D');
  await page.keyboard.press('Control+b');
  await page.keyboard.type(' <new> ');
  await page.save();
  expect((await server.read(node)).body).toBe(first('<strong>R&amp;D</strong> &lt;new&gt; Old ') + rest);

  await page.getByText('link', { exact: true }).click();
  await expect.poll(() => page.button('Link').first().getAttribute('aria-pressed')).toBe('true');
  await page.button('Link').first().click();
  await page.box('Link address').fill('/b?c&d');
  await page.keyboard.press('Enter');
  await page.save();
  const linked = (await server.read(node)).body;
  expect(linked).toContain('<a href="/b?c&amp;d" rel=me>a <b>link</b></a><img src="/a.png">');

  for (const key of 'ax') await page.keyboard.press(`Control+${key}`);
  await expect.poll(() => page.box('Body').textContent()).toBe('');
  await page.keyboard.press('Control+v');
  await page.sees('Café');

  // The body is as it was saved, so something else has to change for there to be a save.
  await page.box('Title').fill('Pasted');
  await page.save();
  expect((await server.read(node)).body).toBe(linked);
});

test('new HTML gets paragraphs, headings and lists', async (context) => {
  const { node, page } = await edit(context, {});
  await page.getByLabel('Text style').first().selectOption('Heading 2');
  await page.keyboard.type('Parts\nThere are two.\n');
  await page.button('Bulleted list').first().click();
  await page.keyboard.type('Foot');
  // A save leaves the cursor where it is.
  await page.save();
  await page.sees(/^Saved$/);
  await page.keyboard.type('\nShade');
  await page.save();
  expect((await server.read(node)).body).toBe(
    '<h2>Parts</h2><p>There are two.</p><ul><li>Foot</li><li>Shade</li></ul>',
  );
});

test('HTML that would not survive is edited as source, and rich-text JSON word by word', async (context) => {
  const body = '<!doctype html><html><body><p>Hello</p></body></html>';
  const story = (text) => [{ type: 'paragraph', odd: 1, children: [{ x: true, text }] }];
  const { node, page } = await edit(context, { body, story: story('Once') });
  await page.sees('Shown as source');
  await page.box('Body').fill(body.replace('Hello', 'Goodbye'));
  await page.box('Story').fill('Twice');
  await page.save();
  expect(await server.read(node)).toMatchObject({ body: body.replace('Hello', 'Goodbye'), story: story('Twice') });
});

test('emptying a run leaves a valid ProseMirror document, and discarding asks first', async (context) => {
  const paragraph = (...runs) => ({ type: 'doc', content: [{ type: 'paragraph', content: runs }] });
  const [plain, bold] = [
    { type: 'text', text: 'Very ' },
    { type: 'text', text: 'red', marks: [{ type: 'bold' }] },
  ];
  const { node, page } = await edit(context, { story: paragraph(plain, bold) });
  await page.box('Story').press('Control+Home');
  for (const _ of plain.text) await page.keyboard.press('Delete');
  await page.save();
  expect((await server.read(node)).story).toEqual(paragraph(bold));
  await page.sees(/^Saved$/);
  await page.keyboard.type('Not ');
  await page.button('Discard').click();
  await page.button('Discard', page.dialog).click();
  await expect.poll(() => page.box('Story').textContent()).toBe('red');
});

test('a schema that refers to itself unfolds as far as it is filled in', async (context) => {
  const step = { type: 'object', properties: { name: { type: 'string' }, next: { $ref: '#/definitions/step' } } };
  await server.defineType('shop:route', { start: { $ref: '#/definitions/step' } }, { definitions: { step } });
  const node = await server.create({ _type: 'shop:route' });
  const page = await signIn(context, server, { role: 'editor', place: `content/${node._doc}` });
  await page.button('Fill in').click();
  await page.box('Name', page.group('Next')).fill('Second');
  await page.save();
  expect((await server.read(node)).start).toEqual({ next: { name: 'Second' } });
});

test('a conflict merges both edits, and asks about a field that both changed', async (context) => {
  const { node, page } = await edit(context, { price: 1, notes: 'Old' });
  await page.box('Title').fill('My lamp');
  await page.box('Notes').fill('Mine');
  await server.save(node, { title: 'Their lamp', price: 2, notes: 'Theirs' });
  expect(await page.save()).toBe(409);
  await page.sees('admin saved this while you were editing');
  expect(await page.getByLabel('Price').inputValue()).toBe('2');
  await page.button('Save').click();
  await page.sees('First choose which version to keep');
  const clash = (label) => page.getByRole('status').filter({ hasText: `${label} was also changed` });
  await page.button('Keep mine', clash('Title')).click();
  await page.button('Use theirs', clash('Notes')).click();
  expect(await page.save()).toBe(200);
  expect(await server.read(node)).toMatchObject({ title: 'My lamp', price: 2, notes: 'Theirs' });
});

test('a closed tab loses nothing, not even JSON that does not parse yet', async (context) => {
  const { node, page } = await edit(context, { price: 1 });
  await page.box('Title').fill('Typed, never saved');
  await page.close();
  await server.save(node, { price: 2 });
  const second = await newTab(page.context(), server.url);
  await second.open(`content/${node._doc}`);
  await second.sees('Your unsaved changes from earlier are back');
  await second.save();
  expect(await server.read(node)).toMatchObject({ title: 'Typed, never saved', price: 2 });

  await second.link('JSON').click();
  await second.typeJson('The node as JSON', '{"title": "Half');
  await second.button('Save').click();
  await second.sees('The JSON is not valid yet');
  await second.close();
  const third = await newTab(page.context(), server.url);
  await third.open(`content/${node._doc}`);
  await third.box('The node as JSON').click();
  await third.keyboard.press('Control+End');
  await third.keyboard.type(' done"}');
  await third.keyboard.press('ArrowLeft');
  await third.keyboard.type(', "size": 3');
  await third.save();
  expect(content(await server.read(node))).toEqual({ ...content(node), title: 'Half done', size: 3, price: undefined });
});

test('what is typed while a save is under way stays', async (context) => {
  const { node, page } = await edit(context, {});
  const held = new Promise((resolve) => page.route(`**/nodes/${node._doc}`, resolve, { times: 1 }));
  await page.box('Title').fill('First');
  const saving = page.save();
  const request = await held;
  await page.box('Title').fill('First and second');
  await request.continue();
  await saving;
  await page.sees(/^Saved$/);
  expect(await page.save()).toBe(200);
  expect((await server.read(node)).title).toBe('First and second');
});

test('a save that is asked for during another follows it, and makes no second node', async (context) => {
  const page = await signIn(context, server, { role: 'editor', place: 'new/shop:item' });
  async function saveTwice(first, second) {
    const held = new Promise((resolve) => page.route(/\/nodes(\/\w+)?$/, resolve, { times: 1 }));
    await page.box('Title').fill(first);
    await page.keyboard.press('Control+s');
    const request = await held;
    await page.box('Title').fill(second);
    await page.keyboard.press('Control+s');
    await request.continue();
  }
  const chairs = async () => (await server.ok('POST', `${B}/nodes/query`, { title: { $regex: 'chair' } })).rows;
  await saveTwice('A chair', 'A chair with a back');
  await page.link('History').waitFor();
  expect(await page.box('Title').inputValue()).toBe('A chair with a back');
  await saveTwice('A red chair', 'A red chair with arms');
  await expect.poll(chairs).toMatchObject([{ title: 'A red chair with arms' }]);
});

test('history shows what changed and restores it; touch and delete ask first', async (context) => {
  const { node, page } = await edit(context, { title: 'A red lamp' });
  await page.box('Title').fill('A green lamp');
  await page.save();
  await page.link('History').click();
  await page.locator('ins', { hasText: 'green' }).waitFor();
  await page.button('Restore').click();
  await page.getByRole('heading', { name: 'A red lamp' }).waitFor();
  await page.button('Process again').click();
  await page.button('Process again', page.dialog).click();
  await page.sees('Version 4');
  await page.button('Delete').click();
  await page.button('Delete', page.dialog).click();
  await page.sees('Deleted');
  expect((await server.call('GET', `${B}/nodes/${node._doc}`)).status).toBe(404);
});

test('a feature brings its fields and a form for its config', async (context) => {
  const { node, page } = await edit(context, {});
  for (const name of [/^Geolocation/, /^Locale/]) {
    await page.button('Add a feature').click();
    await page.dialog.getByRole('button', { name }).click();
  }
  await page.getByLabel('Latitude').fill('1');
  await page.getByLabel('Longitude').fill('2');
  const locale = page.getByRole('combobox', { name: 'Locale' });
  await locale.fill('no such thing');
  expect(await page.save()).toBe(400);
  await page.sees('Must be a locale', page.getByRole('region', { name: 'Features' }));
  await locale.fill('Hebrew');
  await page.box('Title').click();
  expect(await page.save()).toBe(200);
  expect(await page.box('Title').getAttribute('dir')).toBe('rtl');
  expect(await server.read(node)).toMatchObject({
    loc: { lat: 1, long: 2 },
    _features: { 'f:locale': { locale: 'he' } },
  });
});

test('a node holds only what differs from the config that its type gives', async (context) => {
  const mandatoryFeatures = {
    'f:multilingual': {},
    'f:locale': { locale: 'en' },
    'f:auto-translate': { service: 'mt', locales: ['es'] },
  };
  await server.defineType('shop:offer', {}, { mandatoryFeatures });
  const node = await server.create({ _type: 'shop:offer' }, '');
  const page = await signIn(context, server, { role: 'editor', place: `content/${node._doc}` });
  await page.getByRole('button', { name: /^Auto-translate/ }).click();
  await page.button('Remove Spanish').click();
  await page.button('Switch off').click();
  await page.save();
  expect((await server.read(node))._features).toEqual({ 'f:auto-translate': { locales: [], enabled: false } });
});

test('an image is uploaded, shown and referred to', async (context) => {
  const { node, page } = await edit(context, { title: 'Portrait' });
  const buffer = await sharp({ create: { width: 7, height: 5, channels: 3, background: 'red' } })
    .png()
    .toBuffer();
  await page.box('Notes').fill('Typed before the upload');
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), page.button('Upload').click()]);
  await chooser.setFiles({ name: 'red.png', mimeType: 'image/png', buffer });
  const width = () => page.locator('.picture img').evaluate((image) => image.naturalWidth);
  await expect.poll(width).toBe(7);
  expect(await page.save()).toBe(200);

  const other = await server.create({ _type: 'shop:item', title: 'Frame' });
  await page.open(`content/${other._doc}`);
  await page.getByRole('heading', { name: 'Frame' }).waitFor();
  await page.button('Choose Photo').click();
  await page.button('Portrait Item').click();
  await expect.poll(width).toBe(7);
  expect(await page.save()).toBe(200);
  expect((await server.read(other)).photo.id).toBe(node._doc);
});
