import { describe, expect, it } from 'vitest';
import { B, client } from '../support/server.ts';
import { content, startTranslating } from '../support/translating.ts';

const api = await startTranslating();
const { createMaster, draft, handEdit, act, fields, google } = api;
await api.defineType('my:card', {
  title: { type: 'string', maxLength: 12, translationContext: 'A heading' },
  code: { type: 'string', pattern: '^[A-Za-z]*$' },
});

const BODY = '<p>Open the <b>gate</b>. Then <a href="/in">come in</a>.</p><p>Sit down.</p>';

const exportOf = (nodes, options = {}, as = api) =>
  as.call('POST', `${B}/i18n/xliff/export`, {
    query: { _doc: { $in: [nodes].flat().map(({ _doc }) => _doc) } },
    locale: 'es',
    ...options,
  });
const exported = async (...args) => (await exportOf(...args)).text;
const imported = (xml, as = api) => as.ok('POST', `${B}/i18n/xliff/import?wait=true`, xml);
const codes = ({ refused }) => refused.map(({ path, code }) => `${path} ${code}`);
const signOff = (xml) => xml.replace(/ state="[\w-]+"/g, ' state="final"');
const translator = async (name, locales) =>
  client(api.url, (await api.ok('POST', '/tokens', { name, role: 'translator', locales })).token);

describe.each(['1.2', '2.0'])('XLIFF %s', (version) => {
  it('changes nothing in a round trip, even re-indented, in UTF-16 and after a later edit', async () => {
    const node = await createMaster({ title: 'Bell\u0007 and co', body: BODY });
    const xml = await exported(node, { version });
    expect(xml).not.toMatch(/href|&lt;b/);
    const edited = await handEdit(node, { title: 'Campana' });
    const indented = xml.replace(/<\/?(g|pc|target)\b[^>]*>/g, '\r\n    $&\r\n    ').replace('UTF-8', 'UTF-16');
    for (const file of [xml, Buffer.from(`\ufeff${indented}`, 'utf16le')])
      expect(await imported(file)).toMatchObject({ imported: 0, unchanged: 4, refused: [], approved: 0 });
    expect(await draft(node)).toEqual(edited);
    expect((await fields(node)).body.writtenBy).toBe('machine');
  });

  it("applies an edited sentence as the caller's hand edit, escaped for its format", async () => {
    const node = await createMaster({ title: 'Hello', body: BODY });
    const xml = (await exported(node, { version })).replace('GATE', 'verja &amp; &lt;más&gt;');
    expect(await imported(xml, await translator(`es-${version}`, ['es']))).toMatchObject({ imported: 1, unchanged: 3 });
    expect((await draft(node)).body).toBe(
      '<p>OPEN THE <b>verja &amp; &lt;más&gt;</b>. THEN <a href="/in">COME IN</a>.</p><p>SIT DOWN.</p>',
    );
    expect(await fields(node)).toMatchObject({
      title: { writtenBy: 'machine' },
      body: { editor: expect.stringContaining('es-') },
    });
  });

  describe('sentences that a person has joined', () => {
    const JOINED = 'Fruta dulce y pan de hoy.';
    // An approval enters memory, so each version has a sentence of its own.
    const LAST = `See you in ${version}`;
    const body = (text, last = LAST.toUpperCase()) => `<p>${text}</p><p>${last}</p>`;
    async function joined() {
      const node = await createMaster({ body: body('Apples are sweet. Bread is baked daily.', LAST) });
      const earlier = await exported(node, { version });
      await handEdit(node, { body: body('APPLES ARE SWEET y BREAD IS BAKED DAILY.') });
      const [{ id }] = (await api.ok('GET', `${B}/nodes/${node._doc}/i18n/segments?locale=es`)).rows;
      await api.ok('PUT', `${B}/nodes/${node._doc}/i18n/segments/${id}?locale=es&wait=true`, { target: JOINED });
      return { node, earlier, xml: await exported(node, { version }) };
    }
    const withSecond = (xml) =>
      xml.replace(/(daily\.<\/source>)(?:\s*<target[^>]*?(?:\/>|><\/target>))?/, '$1<target>Hay pan.</target>');

    it('are exported as one target, and stay joined when that is reworded and approved', async () => {
      const { node, xml } = await joined();
      expect(xml.match(/translate="no"/g)).toHaveLength(1);
      expect(await imported(xml)).toMatchObject({ imported: 0, unchanged: 3, refused: [] });
      const returned = signOff(xml)
        .replace(JOINED, 'Fruta y pan.')
        .replace(LAST.toUpperCase(), `Nos vemos en ${version}`);
      expect(await imported(returned)).toMatchObject({ imported: 2, refused: [], approved: 1 });
      expect((await draft(node)).body).toBe(body('Fruta y pan.', `Nos vemos en ${version}`));
      expect(await exported(node, { version })).toContain('translate="no"');
    });

    it('are parted if the file translates each', async () => {
      const { node, xml } = await joined();
      expect(await imported(withSecond(xml).replace(JOINED, 'Hay fruta.'))).toMatchObject({ imported: 2 });
      expect((await draft(node)).body).toBe(body('Hay fruta. Hay pan.'));
    });

    it('keep their text if the file translates only the second', async () => {
      const { node, xml } = await joined();
      expect(await imported(withSecond(xml))).toMatchObject({ imported: 1 });
      expect((await draft(node)).body).toBe(body(`${JOINED} Hay pan.`));
    });

    it('are not replaced by a translation of the first alone, from a file that did not show the join', async () => {
      const { node, earlier } = await joined();
      expect(codes(await imported(earlier.replace('APPLES ARE SWEET.', 'Hay fruta.')))).toEqual(['body joined']);
      expect((await draft(node)).body).toBe(body(JOINED));
    });

    it('are not joined again by a file from before they were parted', async () => {
      const { node, xml } = await joined();
      await imported(withSecond(xml).replace(JOINED, 'Hay fruta.'));
      expect(codes(await imported(xml.replace(JOINED, 'Fruta y pan.')))).toEqual(['body joined']);
      expect((await draft(node)).body).toBe(body('Hay fruta. Hay pan.'));
    });
  });

  it('approves a translation once all its sentences are final', async () => {
    const node = await createMaster({ title: `Welcome to ${version}`, body: 'Goodbye' });
    const xml = await exported(node, { version });
    const half = xml.replace(/ state="[\w-]+"/, ' state="final"');
    expect(await imported(half)).toMatchObject({ approved: 0, notApproved: [{ master: node._doc }] });
    expect(await imported(signOff(xml).replace('WELCOME TO', 'Bienvenido a'))).toMatchObject({
      imported: 1,
      approved: 1,
    });
    expect((await api.status(node))[0].approved).toBe(true);
    const again = await exported(node, { version });
    expect(again.match(/state="final"/g)).toHaveLength(2);
    expect(await imported(again)).toMatchObject({ unchanged: 2, approved: 0, notApproved: [] });
  });
});

it('gives each sentence its state, lock, context and limit', async () => {
  const node = await createMaster({ _type: 'my:card', title: 'Hi', edited: 'Mine', locked: 'Same. Old.', price: 3 });
  await handEdit(node, { edited: 'Mío' });
  await act(node, 'lock', 'locked');
  await api.save(node, { locked: 'Same. New.' });
  const xml = await exported(node, { version: '2.0' });
  expect(xml.match(/(?<=dragoman:)\w+/g)).toEqual(['machine', 'person', 'machine', 'stale']);
  expect(xml.match(/translate="no"/g)).toHaveLength(2);
  expect(xml).toContain('<target>OLD.</target>');
  expect(await exported(node)).toMatch(/maxwidth="12".*<note from="context">A heading</s);
  expect(await exported(node, { states: ['untranslated'] })).not.toContain('trans-unit');
});

it('refuses each bad unit with its reason, and takes the others', async () => {
  const texts = { title: 'Long', code: 'Code', body: BODY, hint: 'Hint', kept: 'Kept', moved: 'Moved', rival: 'Rival' };
  const node = await createMaster({ _type: 'my:card', ...texts });
  const xml = (await exported(node))
    .replace('LONG', 'Demasiado largo')
    .replace('CODE', 'Código')
    .replace('<g id="1">GATE</g>', 'verja')
    .replace('SIT DOWN', 'Siéntate')
    .replace('HINT', 'Pista {{secret}}')
    .replace(/KEPT|MOVED|RIVAL/g, 'Otro');
  await act(node, 'lock', 'kept');
  await handEdit(node, { rival: 'Mío' });
  await api.save(node, { moved: 'Changed' });
  const report = await imported(signOff(xml), await translator('agency', []));
  expect(codes(report)).toEqual([
    'title schema',
    'code schema',
    'body tokens',
    'hint format',
    'kept locked',
    'moved source-changed',
    'rival conflict',
  ]);
  expect(report).toMatchObject({ imported: 1, approved: 0 });
  expect(await draft(node)).toMatchObject({
    title: 'LONG',
    moved: 'CHANGED',
    rival: 'Mío',
    body: expect.stringContaining('Siéntate'),
  });
});

it('follows array items and sentences that have moved', async () => {
  const [a, b, c] = [
    { id: 'a', text: 'More' },
    { id: 'b', text: 'More' },
    { id: 'c', text: 'Gone' },
  ];
  const node = await createMaster({ items: [a, b, c], body: 'Second.' });
  const xml = (await exported(node)).replace('MORE', 'Más de A').replace('GONE', 'Ido').replace('SECOND', 'Segundo');
  await api.save(node, { items: [b, a, { ...c, id: 'd' }], body: 'First. Second.' });
  expect(codes(await imported(xml))).toEqual(['items[2]/text source-changed']);
  const { items, body } = await draft(node);
  expect([...items.map(({ text }) => text), body]).toEqual(['MORE', 'Más de A', 'GONE', 'FIRST. Segundo.']);
});

it.each([
  ['gains a paragraph', ['Eel', 'Cod', 'Ray'], 'EEL. MORE.|COD. Bacalao.|RAY. Raya.', []],
  ['is reordered', ['Ray', 'Cod'], 'RAY. Raya.|COD. Bacalao.', []],
  ['loses a paragraph', ['Ray'], 'RAY. Raya.', ['body source-changed']],
])('finds the right one of repeated sentences when the text %s', async (_, names, expected, refused) => {
  const bodyOf = (list) => list.map((name) => `<p>${name}. More.</p>`).join('');
  const node = await createMaster({ body: bodyOf(['Cod', 'Ray']) });
  const xml = (await exported(node)).replace('MORE', 'Bacalao').replace('MORE', 'Raya');
  await api.save(node, { body: bodyOf(names) });
  expect(codes(await imported(xml))).toEqual(refused);
  expect((await draft(node)).body).toBe(`<p>${expected.replaceAll('|', '</p><p>')}</p>`);
});

it("keeps a person's paragraphs that no unit could show", async () => {
  const node = await createMaster({ body: BODY });
  const own = '<p>Abre y <a href="/es/entra">entra</a>.</p>';
  await handEdit(node, { body: `${own}<p>SIT DOWN.</p>` });
  const xml = (await exported(node)).replace(/(Sit down\.<\/source>\s*<target)[^>]*>[^<]*/, '$1>Siéntate.');
  expect(await imported(xml)).toMatchObject({ imported: 1, refused: [] });
  expect((await draft(node)).body).toBe(`${own}<p>Siéntate.</p>`);
});

it('leaves out what a person has removed, and wins over a job that is under way', async () => {
  const node = await createMaster({ title: 'Colour', author: { bio: 'Writes' } });
  await handEdit(node, (translation) => delete translation.author);
  google.hold();
  await api.save(node, { title: 'Color' }, '');
  const xml = await exported(node);
  expect(xml.match(/resname="[^"]*"| state="[^"]*"/g)).toEqual(['resname="title"', ' state="needs-adaptation"']);
  expect(await imported(xml)).toMatchObject({ unchanged: 1 });
  const confirmed = xml.replace('needs-adaptation', 'translated').replace('COLOUR', 'Matiz');
  expect(await api.ok('POST', `${B}/i18n/xliff/import`, confirmed)).toMatchObject({ imported: 1 });
  google.release();
  await expect.poll(api.busyJobs).toBe(0);
  expect(content(await draft(node))).toEqual({ title: 'Matiz' });
});

it('makes a missing translation from a file alone, but no field that is half translated', async () => {
  const node = await createMaster({ title: 'Gate', body: 'One. Two.', price: 3 }, { locales: [] });
  await api.ok('PUT', '/projects/default', { locales: ['es'] });
  const xml = (await exported(node)).replace('target-language="es"', 'target-language="ES-es"');
  const fill = (...texts) => xml.replace(/<target state="needs-translation">/g, (tag) => tag + (texts.shift() ?? ''));
  expect(codes(await imported(fill('', 'Uno.')))).toEqual(['body incomplete']);
  expect(await imported(fill('Verja', 'Uno.', 'Dos.'))).toMatchObject({ imported: 3 });
  expect(content(await draft(node))).toEqual({ title: 'Verja', body: 'Uno. Dos.', price: 3 });
  expect([(await api.status(node))[0].state, google.attempts]).toEqual(['current', 0]);
  await api.ok('PUT', '/projects/default', { locales: [] });
});

it.each(['1.2', '2.0'])(
  'fills empty targets with the source in %s, and imports only those that changed',
  async (version) => {
    const node = await createMaster({ title: `Gate ${version}`, body: '<p>Come <b>in</b></p>' }, { locales: [] });
    await api.ok('PUT', '/projects/default', { locales: ['es'] });
    const xml = await exported(node, { version, fillTargets: true });
    const inside = (name) =>
      [...xml.matchAll(new RegExp(`<${name}\\b[^>]*>(.*)</${name}>`, 'g'))].map((match) => match[1]);
    expect(inside('target')).toEqual(inside('source'));
    expect(await imported(signOff(xml))).toMatchObject({ imported: 0, unchanged: 2, approved: 0 });
    expect(await imported(xml.replace(/(<target[^>]*>)Gate/, '$1Verja'))).toMatchObject({ imported: 1, refused: [] });
    expect(content(await draft(node))).toEqual({ title: `Verja ${version}`, body: '<p>COME <b>IN</b></p>' });
    await api.ok('PUT', '/projects/default', { locales: [] });
  },
);

it('teaches memory each sentence of a paragraph that comes back rewritten and approved', async () => {
  const node = await createMaster({ body: 'Rain is due. Take a coat.' });
  await imported(
    signOff(await exported(node))
      .replace('RAIN IS DUE', 'Va a llover')
      .replace('TAKE A COAT', 'Abrígate'),
  );
  expect((await draft(await createMaster({ body: 'Take a coat.' }))).body).toBe('Abrígate.');
});

it('edits Markdown, ICU messages and rich text', async () => {
  const paragraph = (text) => ({ type: 'doc', content: [{ type: 'paragraph', content: [{ type: 'text', text }] }] });
  const icu = '{n, plural, one {A file} other {Many files}}';
  const node = await createMaster({ text: '# Head\n\nA [link](/a).', icu, rich: paragraph('Rich') });
  const xml = (await exported(node)).replace('LINK', 'enlace*').replace('A FILE', 'Un archivo').replace('RICH', 'Rico');
  expect(await imported(xml)).toMatchObject({ imported: 3, refused: [] });
  const { text, icu: message, rich } = await draft(node);
  expect([text, rich]).toEqual(['# HEAD\n\nA [enlace\\*](/a).', paragraph('Rico')]);
  expect(message).toMatch(/one \{Un archivo\}.*other \{MANY FILES\}/);
});

it('holds translators to their locales, and goes on past a master that is gone', async () => {
  const nodes = [await createMaster({ title: 'Hello' }), await createMaster({ title: 'Hello' })];
  const xml = (await exported(nodes)).replaceAll('HELLO', 'Hola');
  const french = await translator('french', ['fr']);
  expect((await exportOf(nodes, {}, french)).status).toBe(403);
  expect(codes(await imported(xml, french))).toEqual(['title forbidden', 'title forbidden']);
  await api.ok('DELETE', `${B}/nodes/${nodes[0]._doc}`);
  expect(await imported(xml)).toMatchObject({ imported: 1, refused: [{ master: nodes[0]._doc, code: 'not-found' }] });
});

it('asks for one source locale in version 2.0', async () => {
  const nodes = [await createMaster({ title: 'Hello' }), await createMaster({ title: 'Hallo' })];
  await api.save(nodes[1], (node) => Object.assign(node._features['f:locale'], { locale: 'de' }));
  expect((await exportOf(nodes, { version: '2.0' })).body.message).toMatch(/one source language/);
  const xml = await exported(nodes, { version: '2.0', sourceLocale: 'DE' });
  expect(xml.match(/srcLang="\w+"|<source>\w+/g)).toEqual(['srcLang="de"', '<source>Hallo']);
});
