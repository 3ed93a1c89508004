import { expect, test } from 'vitest';
import { generateSlug } from '../../features/routable/pattern.ts';
import { B } from '../support/server.ts';
import { startSite, TRANSLATED } from '../support/site.ts';

const site = await startSite();
const { ok, refusal, save, read, article, publish, published, live, visit, draft, handEdit } = site;

const slugs = (node) => Promise.all(['en', 'es', 'de'].map(async (locale) => (await read(node, locale)).slug));
const resolve = async (path, query = {}) => {
  const { status, body } = await visit('/resolve', { path, ...query });
  return body.redirect ?? body.title ?? status;
};

test.each([
  ['en', "  Conway's Law: <b>iPhone</b> & co. (2024)! ", 'conways-law-iphone-co-2024'],
  ['de', 'Größe der Äpfel', 'groesse-der-aepfel'],
  ['fr', "L'été à Orléans", 'l-ete-a-orleans'],
  ['tr', 'İstanbul ışıkları', 'istanbul-isiklari'],
  ['ru', 'Зимний парк', 'зимний-парк'],
  ['ja', '東京タワー ２０２４', '東京タワー-2024'],
  ['hi', 'नमस्ते दुनिया', 'नमस्ते-दुनिया'],
  ['en', '?! 🙂', ''],
  ['en', 'word '.repeat(40), Array(16).fill('word').join('-')],
])('in %s, %j gives the slug %j', async (locale, title, slug) => {
  expect(await generateSlug({ from: 'title' }, { title }, locale)).toBe(slug);
});

test('a slug follows its title until it is published, and then stays, through touches too', async () => {
  const node = await article({ title: 'Oak' });
  await save(node, { title: 'Old oak' });
  await handEdit(node, { title: 'Roble viejo' });
  expect(await slugs(node)).toEqual(['old-oak', 'roble-viejo', 'de-old-oak']);
  await publish(node);
  await save(node, { title: 'Dead oak', slug: undefined });
  await site.touch(node);
  await publish(node);
  expect(await slugs(node)).toEqual(['old-oak', 'roble-viejo', 'de-old-oak']);
  expect([await resolve('/es/articulos/roble-viejo/?a=1'), await resolve('/en/articles/oak')]).toEqual([
    'DEAD OAK',
    404,
  ]);
  const problems = (await site.status(node)).flatMap((row) => row.problems.map(({ path }) => path));
  expect(problems).toEqual(['title']);
});

test("a slug that is set by hand stays and is the locale's own, and an empty one is made anew", async () => {
  const node = await article({ title: 'Elm', slug: 'trees/elm' });
  await handEdit(node, { slug: 'olmo' });
  await save(node, { title: 'Wych elm', slug: 'trees/wych' });
  expect(await slugs(node)).toEqual(['trees/wych', 'olmo', 'de-wych-elm']);
  await save(node, { slug: '' });
  expect((await read(node)).slug).toBe('wych-elm');
  for (const slug of ['a b', '../up', 'a?b', '/a', 'a'.repeat(201)])
    expect(await refusal('POST', `${B}/nodes`, { _type: 'site:article', slug })).toMatch(/^400 .*slug may have/);
});

test('paths are unique when writes race, and one that is given by hand must be free', async () => {
  const twins = await Promise.all([1, 2, 3, 4].map(() => article({ title: 'Ash' })));
  const all = await Promise.all(twins.map(slugs));
  expect(all.map(([en]) => en).sort()).toEqual(['ash', 'ash-2', 'ash-3', 'ash-4']);
  expect(all.map(([, es]) => es).sort()).toEqual(['ash', 'ash-2', 'ash-3', 'ash-4']);
  const given = await Promise.all(
    [1, 2].map(() => site.call('POST', `${B}/nodes`, { _type: 'site:article', slug: 'x' })),
  );
  expect(given.map(({ status }) => status).sort()).toEqual([200, 409]);
  for (const twin of twins) await ok('DELETE', `${B}/nodes/${twin._doc}`);
  expect(await slugs(await article({ title: 'Ash' }))).toEqual(['ash', 'ash', 'de-ash']);
});

test('a copy of a node gets paths of its own, and is a draft', async () => {
  const node = await published({ title: 'Larch' });
  const copy = await ok('POST', `${B}/nodes/${node._doc}/copy?wait=true`, {});
  expect([await slugs(copy), (await site.publication(copy)).state]).toEqual([
    ['larch-2', 'larch-2', 'de-larch-2'],
    'draft',
  ]);
});

test('a published path that changes redirects to the newest one, until another node is given it', async () => {
  const node = await published({ title: 'Yew' });
  await save(node, { slug: 'yew-b' });
  expect([await resolve('/en/articles/yew'), await resolve('/en/articles/yew-b')]).toEqual(['Yew', 404]);
  expect(await refusal('POST', `${B}/nodes`, { _type: 'site:article', slug: 'yew' })).toMatch(/^409/);
  await publish(node);
  await save(node, { slug: 'yew-c' });
  await publish(node);
  expect([await resolve('/en/articles/yew'), await resolve('/en/articles/yew-b')]).toEqual(
    Array(2).fill('/en/articles/yew-c'),
  );
  expect((await article({ title: 'Yew' })).slug).toBe('yew-2');
  await published({ title: 'Another', slug: 'yew' });
  expect(await resolve('/en/articles/yew')).toBe('Another');
  await site.unpublish(node);
  expect(await resolve('/en/articles/yew-b')).toBe(404);
});

test('nodes get slugs when their type becomes routable, and new paths when its pattern changes', async () => {
  const mandatoryFeatures = { ...TRANSLATED, 'f:publishable': {} };
  const type = await site.defineType('site:page', {}, { mandatoryFeatures });
  const node = await site.create({ _type: 'site:page', title: 'Über uns' });
  const route = (pattern) => save(type, { mandatoryFeatures: { ...mandatoryFeatures, 'f:routable': { pattern } } });
  await route('/{locale}/{slug}');
  await expect.poll(site.busyJobs).toBe(0);
  await publish(node);
  expect((await live(node))._alternates).toEqual({ en: '/en/ueber-uns', es: '/es/ueber-uns', de: '/de/de-ueber-uns' });
  await route('/{locale}/über/{slug}');
  expect([await resolve('/es/ueber-uns'), await resolve('/es/%C3%BCber/ueber-uns')]).toEqual([
    '/es/über/ueber-uns',
    'ÜBER UNS',
  ]);
  await expect(route('{slug}/{id}')).rejects.toThrow(/400.*pattern/);
});

test('links in HTML, Markdown and rich text lead to the same locale, and others stay as they are', async () => {
  const target = await published({ title: 'Mill' });
  await article({ title: 'Hidden' });
  const texts = (path) => ({
    body: `<p><a class="x" href="${path}?a=1#top">1</a> <a href='${path}'>2</a></p>`,
    markdown: `[1](${path} "Title") [2][id]\n\n[id]: ${path}\n`,
    rich: { type: 'doc', content: [{ type: 'text', text: '1', marks: [{ type: 'link', attrs: { href: path } }] }] },
  });
  const kept = [
    '<a href="/en/articles/hidden">1</a><a href="//en/articles/mill">2</a><a hreflang="en" href="/en/articles/mill">3</a>',
    '`[1](/en/articles/mill)`\n\n```\n[2](/en/articles/mill)\n```\n[3](https://example.com/en/articles/mill)',
    '/en/articles/mill',
  ];
  const _features = { 'f:auto-translate': { includePaths: ['title'] } };
  const node = await published({ title: 'Walks', ...texts('/en/articles/mill'), kept, _features });
  expect(await live(node, 'es')).toMatchObject({ ...texts('/es/articulos/mill'), kept });
  await handEdit(target, { slug: 'molino' });
  expect(await live(node, 'es')).toMatchObject(texts('/es/articulos/molino'));
  expect((await draft(node)).body).toContain('/en/articles/mill');
  await site.unpublish(target, { locales: ['es'] });
  expect(await live(node, 'es')).toMatchObject(texts('/en/articles/mill'));
});

test('a node that comes back from the trash has its redirects again, but for those that were taken meanwhile', async () => {
  const node = await published({ title: 'Rowan' });
  for (const slug of ['sorbus', 'mountain-ash']) {
    await save(node, { slug });
    await publish(node);
  }
  await ok('DELETE', `${B}/nodes/${node._doc}`);
  await published({ title: 'Sorbus' });
  await ok('POST', `${B}/trash/${node._doc}/restore?wait=true`);
  expect(await resolve('/en/articles/rowan')).toBe(404);
  await publish(node);
  expect(await resolve('/en/articles/rowan')).toBe('/en/articles/mountain-ash');
  expect(await resolve('/en/articles/sorbus')).toBe('Sorbus');
});

test("a text's references and images become addresses, once the caller may get their nodes", async () => {
  const [page, later] = [await published({ title: 'Linden' }), await article({ title: 'Tupelo' })];
  const photo = await site.create({ title: 'Photo', _features: { 'f:publishable': {} } });
  await site.attach(photo, 'default', 'pixels');
  const [toPage, toLater, toPhoto] = [page, later, photo].map(({ _doc }) => `node://default/default/master/${_doc}`);
  const file = `/delivery/default/nodes/${photo._doc}/attachments/default`;
  const elsewhere = toPage.replace('default/master', 'other/master');
  const html = (...links) => links.map((href) => `<a href="${href}">Go</a>`).join(' ');
  const node = await published({
    title: 'Trees',
    body: `<p>${html(`${toPage}#bark`, toLater, toPhoto, elsewhere)}<img src="${file}?width=64"></p>`,
    more: { markdown: `[Go](${toPage}) ![Leaf](${file})`, image: { src: file }, pinned: { src: `${file}?v=1` } },
  });
  const { _path } = await live(page, 'es');
  const before = await live(node, 'es');
  expect(before.body.match(/(?<=(href|src)=")[^"]+/g)).toEqual([
    `${_path}#bark`,
    toLater,
    toPhoto,
    elsewhere,
    `${file}?width=64`,
  ]);

  const { token } = await ok('POST', `${B}/preview-tokens`, {});
  const { more: previewed } = await live(node, 'en', { preview: token });
  expect((await site.visitor.call('GET', previewed.image.src)).status).toBe(200);

  await Promise.all([publish(later), publish(photo)]);
  const { url } = (await live(photo))._attachments.default;
  const { body, more } = await live(node, 'en');
  const links = html('/en/articles/linden#bark', '/en/articles/tupelo', url, elsewhere);
  expect(body).toBe(`<p>${links}<img src="${url}&amp;width=64"></p>`);
  expect(more).toEqual({
    markdown: `[Go](/en/articles/linden) ![Leaf](${url})`,
    image: { src: url },
    pinned: { src: `${file}?v=1` },
  });
});

test('a draft that takes a redirecting path leaves the redirect until it is published, and gives it back', async () => {
  const node = await published({ title: 'Quince' });
  await save(node, { slug: 'cydonia' });
  await publish(node);
  // Each call has a URL of its own, so that no cached reply hides a change.
  let calls = 0;
  const quince = (query = {}) => resolve(`/en/articles/quince?${++calls}`, query);
  const taker = await article({ title: 'Medlar', slug: 'quince' });
  await save(node, { price: 2 });
  expect(await quince()).toBe('/en/articles/cydonia');
  expect(await quince({ preview: (await ok('POST', `${B}/preview-tokens`, {})).token })).toBe('Medlar');
  await save(taker, { slug: 'medlar' });
  expect(await quince()).toBe('/en/articles/cydonia');
  expect((await article({ title: 'Quince' })).slug).toBe('quince-2');

  await save(taker, { slug: 'quince' });
  await ok('DELETE', `${B}/nodes/${taker._doc}`);
  expect(await quince()).toBe('/en/articles/cydonia');
  const last = await article({ title: 'Loquat', slug: 'quince' });
  await publish(last);
  expect(await quince()).toBe('Loquat');
  await site.unpublish(last);
  expect(await quince()).toBe(404);
});
