import { expect, test } from 'vitest';
import { google, project, translated } from './support.ts';

const DOCS = { files: ['docs/[locale]/**/*.md'] };
const [EN, ES] = ['docs/en/a.md', 'docs/es/a.md'];
const PAGE = `---
title: The guide
slug: guide
---

# Start here

The first paragraph is short. It has a [link](/x).

The second paragraph is about **boats**.

\`\`\`sh
run --it
\`\`\`

The third paragraph ends the page.

\`\`\`sh
echo last
\`\`\`
`;

test('a key that is newly named as text is translated, and nothing else is sent again', async () => {
  const app = await translated({ [EN]: '---\nbadge: Fresh\n---\n\n<Tour stop="Here" />\n\nWalk on.\n' }, DOCS);
  app.configure({ files: [{ include: DOCS.files, textKeys: ['badge', 'stop'] }] });
  expect((await app.translate()).sent).toEqual(['Fresh', 'Here']);
  expect(app.read(ES)).toBe('---\nbadge: FRESH\n---\n\n<Tour stop="HERE" />\n\nWALK ON.\n');
});

test('one changed sentence costs one sentence, with nothing but the files of a clone', async () => {
  const first = await translated({ [EN]: PAGE }, DOCS);
  const windows = (path) => first.read(path).replaceAll('\n', '\r\n');
  const clone = project(Object.fromEntries([EN, ES, 'dragoman.lock'].map((path) => [path, windows(path)])), DOCS);
  expect(await clone.translate()).toMatchObject({ sent: [], written: [] });
  clone.edit(EN, 'is short', 'is brief');
  expect((await clone.translate()).sent).toEqual(['The first paragraph is brief.']);
  expect(clone.read(ES)).toBe(windows(ES).replace('SHORT', 'BRIEF'));
});

test.each([
  ['google', {}],
  ['pseudo', { service: { type: 'pseudo' } }],
])('hand edits, in and between paragraphs, survive changes elsewhere (%s)', async (_, settings) => {
  const app = await translated({ [EN]: PAGE }, { ...DOCS, ...settings });
  const byHand = (text) =>
    text
      .replace(/^.*\*\*.*$/m, 'Sobre **barcos**.')
      .replace('slug: guide', 'slug: guia')
      .replace('--it', '--ya')
      .replace('echo last', 'echo fin');
  app.write(ES, byHand(app.read(ES)));
  for (const [from, to] of [
    ['ends the page', 'closes the page'],
    ['Start here', 'Begin here'],
  ]) {
    app.edit(EN, from, to);
    const { stale, requests } = await app.translate();
    expect([stale, requests > 0]).toEqual([[], true]);
    const machine = await translated({ [EN]: app.read(EN) }, { ...DOCS, ...settings });
    expect(app.read(ES)).toBe(byHand(machine.read(ES)));
  }
});

test('an edited paragraph whose source changes is kept and stale, while the rest follows', async () => {
  const app = await translated({ [EN]: PAGE }, DOCS);
  app.edit(ES, /THE SECOND.*/, 'Sobre **barcos**.');
  const expected = app.read(ES).replace('ENDS', 'CLOSES');
  app.write(EN, PAGE.replace('boats', 'ships').replace('ends', 'closes'));
  expect(await app.translate()).toMatchObject({
    sent: ['The third paragraph closes the page.'],
    stale: [{ file: ES }],
  });
  expect(app.read(ES)).toBe(expected);
  expect(await app.translate()).toMatchObject({ sent: [], written: [], stale: [{ file: ES }] });
  app.edit(ES, 'barcos', 'buques');
  expect((await app.translate()).stale).toEqual([]);
  app.edit(EN, 'closes', 'finishes');
  expect(await app.translate()).toMatchObject({ sent: ['The third paragraph finishes the page.'], stale: [] });
  expect(app.read(ES)).toContain('buques');
});

test('an edited paragraph follows a changed address, and is not stale', async () => {
  const app = await translated({ [EN]: PAGE }, DOCS);
  app.edit(ES, /THE FIRST.*/, 'Un párrafo corto, con un [enlace](/x).');
  const expected = app.read(ES).replace('(/x)', '(/y)').replace('ENDS', 'CLOSES');
  app.write(EN, PAGE.replace('(/x)', '(/y)').replace('ends', 'closes'));
  expect(await app.translate()).toMatchObject({ sent: ['The third paragraph closes the page.'], stale: [] });
  expect(app.read(ES)).toBe(expected);
  app.edit(EN, '(/y)', '(/z)');
  expect(await app.translate()).toMatchObject({ sent: [], stale: [] });
  expect(app.read(ES)).toBe(expected.replace('(/y)', '(/z)'));
});

test('an adopted page gains new paragraphs and loses deleted ones', async () => {
  const app = await translated(
    {
      [EN]: '# Boats\n\nWe rent boats by the day.\n\nCall 555 today.\n',
      [ES]: '# Barcos\n\nAlquilamos barcos por día.\n\nLlama hoy al 555.\n',
    },
    DOCS,
  );
  app.edit(EN, 'Call', 'Bring a hat.\n\nCall');
  expect(await app.translate()).toMatchObject({ sent: ['Bring a hat.'], stale: [] });
  app.edit(EN, '\nCall 555 today.\n', '');
  app.edit(EN, 'a hat', 'a coat');
  expect(await app.translate()).toMatchObject({ sent: ['Bring a coat.'], stale: [] });
  expect(app.read(ES)).toBe('# Barcos\n\nAlquilamos barcos por día.\n\nBRING A COAT.\n');
});

test('an adopted page with one new source sentence sends only that sentence, and doubles nothing', async () => {
  const english = '# Boats\n\nWe rent boats. They are clean and dry.\n\nIt is late. Call 555 today.\n';
  const spanish = '# Barcos\n\nAlquilamos barcos. Están limpios y secos.\n\nEs tarde, llama hoy al 555.\n';
  const app = await translated({ [EN]: english, [ES]: spanish }, DOCS);
  app.edit(EN, 'They', 'Oars are free. They');
  expect(await app.translate()).toMatchObject({ sent: ['Oars are free.'], stale: [] });
  expect(app.read(ES)).toBe(spanish.replace('Están', 'OARS ARE FREE. Están'));
});

test('a corrected sentence stays, and is not stale, when the next one changes', async () => {
  const app = await translated({ [EN]: PAGE }, DOCS);
  app.edit(ES, 'THE FIRST PARAGRAPH IS SHORT', 'El primero es corto');
  app.edit(EN, 'It has', 'It holds');
  expect(await app.translate()).toMatchObject({ sent: [expect.stringContaining('It holds')], stale: [] });
  expect(app.read(ES)).toContain('El primero es corto. IT HOLDS A [LINK](/x).');
});

test('a stale page stays stale through later changes, until it is accepted', async () => {
  const app = await translated({ [EN]: PAGE }, DOCS);
  app.edit(ES, /THE SECOND.*/, 'Sobre **barcos**.');
  for (const [from, to] of [
    ['boats', 'ships'],
    ['ends', 'closes'],
  ]) {
    app.edit(EN, from, to);
    expect((await app.translate()).stale).toHaveLength(1);
  }
  expect(app.read(ES)).toMatch(/barcos.*CLOSES/s);
  expect((await app.translate({ accept: true })).stale).toEqual([]);
  expect((await app.translate({ mode: 'check' })).ok).toBe(true);
});

test("a page is left alone, and stale, if a merge would overwrite the person's code sample", async () => {
  const app = await translated({ [EN]: PAGE }, DOCS);
  app.edit(ES, '--it', '--ya');
  app.edit(EN, '--it', '--now');
  expect(await app.translate()).toMatchObject({ written: [], stale: [{ file: ES }] });
});

test('a paragraph that a person added stays', async () => {
  const app = await translated({ [EN]: PAGE }, DOCS);
  app.write(ES, `${app.read(ES)}\nNota del traductor.\n`);
  app.edit(EN, 'is short', 'is brief');
  await app.translate();
  expect(app.read(ES)).toContain('Nota del traductor.');
});

test('a moved page takes its translation along; a deleted one takes it away, unless it has hand edits', async () => {
  const app = await translated({ [EN]: PAGE, 'docs/en/b.md': 'Plain.\n', 'docs/en/c.md': 'Edited.\n' }, DOCS);
  app.edit(ES, 'START HERE', 'Empieza');
  app.write('docs/es/c.md', 'Mío.\n');
  app.write('docs/en/en/new.md', PAGE);
  for (const name of 'abc') app.remove(`docs/en/${name}.md`);
  expect(await app.translate()).toMatchObject({
    sent: [],
    deleted: [ES, 'docs/es/b.md'],
    warnings: [expect.stringContaining('c.md')],
  });
  expect(app.read('docs/es/en/new.md')).toContain('# Empieza');
  expect(app.read('docs/es/c.md')).toBe('Mío.\n');
});

test.each([
  ['mdx', 'import A from "./a"\n\n<A x={1}>Hello</A> there.\n', 'import A from "./a"\n\n<A x={1}>HELLO</A> THERE.\n'],
  [
    'html',
    '<html lang="en-US"><p>Hi <img alt="a cat"></p></html>',
    '<html lang="es"><p>HI <img alt="A CAT"></p></html>',
  ],
  ['mjml', '<mj-text>{{#if a}}Hi {{name}}{{/if}}</mj-text>', '<mj-text>{{#if a}}HI {{name}}{{/if}}</mj-text>'],
  ['txt', 'Dear {{ name }},\n{% if a %}Pay now.{% endif %}\n', 'DEAR {{ name }},\n{% if a %}PAY NOW.{% endif %}\n'],
  ['text.erb', 'Hi <%= user.name %>\n', 'HI <%= user.name %>\n'],
])('a %s file keeps all that is no text', async (extension, source, expected) => {
  const app = await translated({ [`(mail)/garden.en.${extension}`]: source }, { files: ['(mail)/*.[locale].*'] });
  expect(app.read(`(mail)/garden.es.${extension}`)).toBe(expected);
  expect(google.sent.join()).not.toMatch(/name|import/);
});

test('a source needs no locale in its name', async () => {
  const app = await translated(
    { 'README.md': '# Hello\n' },
    { files: [{ include: 'README.[locale].md', source: 'README.md' }] },
  );
  expect(app.read('README.es.md')).toBe('# HELLO\n');
});

test('a page that two branches changed is up to date once git has merged them', async () => {
  const ours = await translated({ [EN]: PAGE }, DOCS);
  const theirs = project(Object.fromEntries([EN, ES, 'dragoman.lock'].map((path) => [path, ours.read(path)])), DOCS);
  ours.edit(EN, 'is short', 'is brief');
  theirs.edit(EN, 'ends the page.', 'closes the page.\n\nGoodbye.');
  for (const branch of [ours, theirs]) await branch.translate();
  ours.write(EN, theirs.read(EN).replace('is short', 'is brief'));
  ours.write(ES, theirs.read(ES).replace('SHORT', 'BRIEF').replace('START HERE', 'Empieza'));
  ours.write('dragoman.lock', theirs.read('dragoman.lock') + ours.read('dragoman.lock'));
  expect(await ours.translate()).toMatchObject({ sent: [], written: [], stale: [] });
  expect((await ours.translate({ mode: 'check' })).ok).toBe(true);
});

test('a paragraph that was added to both source and target is not doubled', async () => {
  const app = await translated({ [EN]: 'One here.\n\nTwo here.\n' }, DOCS);
  app.edit(EN, 'Two', 'Between them.\n\nTwo');
  app.edit(ES, 'TWO', 'Entre ellos.\n\nTWO');
  expect(await app.translate()).toMatchObject({ written: [], stale: [{ file: ES }] });
});

test('an empty page has an empty translation', async () => {
  const app = await translated({ [EN]: '' }, DOCS);
  expect([app.read(ES), (await app.translate({ mode: 'check' })).ok]).toEqual(['', true]);
});
