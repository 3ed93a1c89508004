import { expect, test } from 'vitest';
import { newTab } from '../../console/browser.ts';
import { fromGoogleDocs, span, wordItem } from '../../console/clipboards.ts';
import { B, startServer } from '../../support/server.ts';
import { openEditor, png, transfer } from './editor.ts';

const server = await startServer();
await server.defineType('blog:post', { body: { type: 'string', format: 'html' } });
await server.defineType('blog:note', { body: { type: 'string', format: 'markdown' } });

async function edit(context, body, _type = 'blog:post') {
  const { page, node, saved } = await openEditor(context, server, { _type, title: 'Post', body });
  await page.box('Body').focus();
  return { page, node, body: async () => (await saved()).body };
}

/** Clicks after a text, and waits until the editor has seen that. */
async function goTo(page, text) {
  await page.box('Body').getByText(text, { exact: true }).click();
  await page.keyboard.press('End');
  await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve))));
}

test('a Quill document gets the visual editor, and Prismic text is edited run by run', async (context) => {
  const note = (text) => [{ type: 'paragraph', text, spans: [] }];
  const { page, saved } = await openEditor(context, server, {
    body: { ops: [{ insert: 'One\n' }] },
    note: note('Old'),
  });
  await page.box('Body').click();
  await page.button('Bulleted list').click();
  await page.box('Note').fill('New');
  expect(await saved()).toMatchObject({
    body: { ops: [{ insert: 'One' }, { insert: '\n', attributes: { list: 'bullet' } }] },
    note: note('New'),
  });
});

test('pasting from Google Docs and Word keeps emphasis, lists and tables, and names what it cannot take', async (context) => {
  const { page, body } = await edit(context, '');
  const table = '<table><tr><td>Dose</td><td>10</td></tr></table>';
  await transfer(page.box('Body'), 'paste', {
    html: `${fromGoogleDocs(`<p>${span('Plain')}${span(' slanted', 'font-style:italic')}</p>`)}${wordItem(0, 1, '·', 'One')}${table}<img src="file:///C:/a.png">`,
    files: [{ name: 'image.png', mimeType: 'image/png', buffer: await png() }],
  });
  await page.sees('1 image could not be pasted');
  expect(await body()).toBe(
    '<p>Plain<em> slanted</em></p><ul><li>One</li></ul><table><tbody><tr><td>Dose</td><td>10</td></tr></tbody></table>',
  );
});

test('a copy into another tab keeps all its markup', async (context) => {
  const html =
    '<h2 id="a">One</h2>\n<p class=x><a href="/b" rel=me>Two</a><img src="/c.png" alt="C"></p><table border=1><tr><td>Three</td></tr></table><video src="d"></video>';
  const { page } = await edit(context, html);
  for (const key of 'ac') await page.keyboard.press(`Control+${key}`);
  const other = await server.create({ _type: 'blog:post' });
  const tab = await newTab(page.context(), server.url);
  await tab.open(`content/${other._doc}`);
  await tab.box('Body').focus();
  await tab.keyboard.press('Control+v');
  await tab.sees('Three');
  await tab.save();
  expect((await server.read(other)).body).toBe(html);
});

test('typing joins no paragraphs, a split doubles no id, and a title takes no line break', async (context) => {
  const { page, node, body } = await edit(context, 'First.\n\nSecond.\n<p id="a">Third\n  line</p>');
  await goTo(page, 'First.');
  await page.keyboard.type('!');
  await page.keyboard.press('Control+End');
  await page.keyboard.type('s');
  await page.keyboard.press('ArrowLeft', { delay: 50 });
  await page.keyboard.press('Enter');
  await page.box('Title').press('End');
  await page.keyboard.type('\ns');
  await page.keyboard.insertText(' in\ntwo lines\n');
  expect(await body()).toBe('First.!\n\nSecond.\n<p id="a">Third\n  line</p><p>s</p>');
  expect((await server.read(node)).title).toBe('Posts in two lines');
});

test('two people’s paragraphs are merged, and a choice concerns only the one that both changed', async (context) => {
  const { page, node, body } = await edit(context, '<p>One</p><p>Two</p><p>Three</p>');
  for (const text of ['One', 'Two']) {
    await goTo(page, text);
    await page.keyboard.type(' mine');
  }
  await server.save(node, { body: '<p>One</p><p>Two theirs</p><p>Three theirs</p>' });
  expect(await page.save()).toBe(409);
  await goTo(page, 'Three theirs');
  await page.keyboard.type(' and later');
  await page.link('their version').click();
  await page.locator('[aria-current] ins', { hasText: 'theirs' }).first().waitFor();
  await page.button('Use theirs').click();
  expect(await body()).toBe('<p>One mine</p><p>Two theirs</p><p>Three theirs and later</p>');
});

test('the toolbar stays in view, and makes headings, quotes, tables and links to nodes', async (context) => {
  const filler = '<p>Text</p>'.repeat(80);
  const target = await server.create({ title: 'Opening hours' });
  const { page, body } = await edit(context, `${filler}<p>End</p>`);
  await goTo(page, 'End');
  const [header, bold] = [await page.locator('.page-header').boundingBox(), await page.button('Bold').boundingBox()];
  expect(bold.y - header.y - header.height).toBeGreaterThanOrEqual(0);
  await page.getByLabel('Text style').selectOption('Heading 3');
  await page.keyboard.type('\nSee ');
  await page.button('Quote').click();
  await page.keyboard.press('Control+k');
  await page.button('Link to content…').click();
  await page.button('Opening hours Plain item').click();
  await page.sees('Opening hours', page.box('Body'));
  await page.button('Table').click();
  await page.keyboard.type('Day');
  await page.keyboard.press('Tab');
  await page.keyboard.type('Time');
  await page.getByLabel('Change the table').selectOption('Add a column before');
  const link = `<a href="node://default/default/master/${target._doc}">Opening hours</a>`;
  const head = '<thead><tr><th>Day</th><th></th><th>Time</th><th></th></tr></thead>';
  const rows = `<tr>${'<td></td>'.repeat(4)}</tr>`.repeat(2);
  expect(await body()).toBe(
    `${filler}<h3>End</h3><blockquote><p>See ${link}</p><table>${head}<tbody>${rows}</tbody></table></blockquote>`,
  );
});

test('an image that is dropped in Markdown is stored, shown and given alt text', async (context) => {
  const { page, body } = await edit(context, 'One\n\n* _two_\n', 'blog:note');
  await transfer(page.box('Body'), 'drop', {
    files: [{ name: 'Harbour.png', mimeType: 'image/png', buffer: await png(40) }],
  });
  const image = page.box('Body').locator('.image img');
  await expect.poll(() => image.evaluate((it) => it.naturalWidth)).toBe(40);
  await image.click();
  await page.box('Alt text').pressSequentially('A harbour');
  const [media] = (await server.ok('POST', `${B}/nodes/query`, { title: 'Harbour' })).rows;
  expect(await body()).toBe(`One![A harbour](/delivery/default/nodes/${media._doc}/attachments/default)\n\n* _two_\n`);
});

test('images in pasted HTML are uploaded, and one that is damaged leaves nothing behind', async (context) => {
  const { page, body } = await edit(context, '');
  const image = (bytes) => `<img alt="Chart" src="data:image/png;base64,${bytes.toString('base64')}">`;
  await transfer(page.box('Body'), 'paste', { html: `<p>See ${image(await png())}${image(Buffer.from('no'))}</p>` });
  await page.sees('was not uploaded');
  const { rows } = await server.ok('POST', `${B}/nodes/query`, { title: 'Pasted image' });
  expect(rows).toHaveLength(1);
  expect(await body()).toBe(
    `<p>See <img src="/delivery/default/nodes/${rows[0]._doc}/attachments/default" alt="Chart"></p>`,
  );
});
