/** Renders what `dragoman mail` writes with Go's template packages and with Razor, and compares what a reader would see. */
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import fc from 'fast-check';
import { parse } from 'node-html-parser';
import { expect, test } from 'vitest';
import { mailProject } from '../files/mail-support.ts';
import { needProgram } from '../support/optional.ts';

const RENDERERS = join(import.meta.dirname, '../../fixtures/mail-renderers');
const NAME = 'Ann & Bo';

/** Translations that look like code, or that could join the code of the value `{name}` beside them. */
const SYNTAX = [
  ' ',
  'x',
  'さん',
  '.',
  '.Length',
  '?',
  '!',
  '(',
  ')',
  '[0]',
  '@',
  '*',
  '"',
  '{{ .Url }}',
  '{ ',
  '}',
  '<',
  '</text>',
  '\n',
  '{name}',
];
const TEXTS = [
  'Write to help@example.org, @Model.Url or @("a") @{ var a = 1; } @* b *@',
  '{{ .Url }} {{end}} {{/* a */}} {',
  '様{name}さん {name}.Length {name}(1) {name}{name} @{name}@',
  ...fc.sample(
    fc.array(fc.constantFrom(...SYNTAX), { minLength: 1, maxLength: 6 }).map((parts) => parts.join('')),
    { seed: 7, numRuns: 300 },
  ),
].filter((text) => !/\{\s*(?:x|さん)|\{\s*\{name\}\s*\}/.test(text));
const WANTED = TEXTS.map((text) => text.replaceAll('{name}', NAME));

function mails(mode, { name, url, plain, open, close, blocks }) {
  const calls = TEXTS.map((_, at) => `((t "k${at}", ${JSON.stringify({ name })}))`);
  const messages = (text) => Object.fromEntries(TEXTS.map((it, at) => [`k${at}`, text ?? it]));
  return mailProject(mode, {
    'texts/en.json': { ...messages('English'), link: 'Open <a href="{url}">this</a>' },
    'texts/pl.json': { ...messages(), link: '<a href="{url}">To</a> otwórz' },
    'mails/parts/head.mjml': `<mj-head><mj-title>${calls[0]}</mj-title>
      <mj-font name="Inter" href="https://example.org/css?family=Inter:wght@400" />
      <mj-style>@font-face { font-family: A } @media(min-width: 1px) { a { color: red } }</mj-style></mj-head>`,
    'mails/a.mjml': `<mjml><mj-include path="parts/head.mjml" /><mj-body><mj-section><mj-column>
      <mj-text font-family="Inter" css-class="link">((t "link", ${JSON.stringify({ url })}))</mj-text>
      <mj-raw>${open}</mj-raw>
      <mj-text>${calls.map((call) => `<p title="${call}">${call}</p>`).join('')}</mj-text>
      <mj-raw>${close}</mj-raw>
      <mj-button href="${url}">A</mj-button></mj-column></mj-section></mj-body></mjml>`,
    [`mails/${plain}`]: blocks(calls.join('|')),
  });
}

const run = async (app, program, ...args) => (await promisify(execFile)(program, args, { cwd: app.root })).stdout;

function expectPolish(html) {
  const page = parse(html);
  expect(page.querySelectorAll('p').map((it) => it.text)).toEqual(WANTED);
  expect(page.querySelectorAll('p').map((it) => it.getAttribute('title'))).toEqual(WANTED);
  expect(page.querySelector('title').text).toBe(WANTED[0]);
  expect(page.querySelector('.link div').innerHTML).toBe('<a href="https://example.org/a">To</a> otwórz');
  expect(page.querySelectorAll('a').at(-1).getAttribute('href')).toBe('https://example.org/a');
  expect(html).toMatch(/wght@400.*[^@]@media only.*[^@]@font-face.*[^@]@media\(/s);
}

test('Go prints each translation as it is, in the language of the identity', async (context) => {
  const go = needProgram(context, 'go');
  const app = mails('kratos', {
    name: '{{ .Identity.traits.name }}',
    url: '{{ printf "%s" .Url }}',
    plain: 'a.plaintext.gotmpl',
    open: '{{ if .Url }}',
    close: '{{ end }}',
    blocks: (calls) => `{${calls}`,
  });
  await app.mail();
  await run(app, go, 'build', '-o', 'render', join(RENDERERS, 'render.go'));
  const models = ['pl', 'en', 'fi', undefined].map((lang) =>
    JSON.stringify({ Url: 'https://example.org/a', Identity: { traits: { lang, name: NAME } } }),
  );
  const render = async (file) => JSON.parse(await run(app, './render', file, ...models));
  const english = `{${TEXTS.map(() => 'English').join('|')}`;
  expect(await render('out/a.plaintext.gotmpl')).toEqual([`{${WANTED.join('|')}`, english, english, english]);
  const [polish, ...others] = await render('out/a.gotmpl');
  expectPolish(polish);
  expect(others.map((html) => parse(html).querySelector('p').text)).toEqual(['English', 'English', 'English']);
});

test('Razor prints each translation as it is, within blocks of C# too', async (context) => {
  const [mcs, mono] = [needProgram(context, 'mcs'), needProgram(context, 'mono')];
  const app = mails('razor', {
    name: '@Model.Name',
    url: '@Model.Url.Replace("b", "c")',
    plain: 'a.txt.cshtml',
    open: '@if (Model.IsNew) {',
    close: '}',
    blocks: (calls) => `${calls}|@if (Model.IsNew) {<text>${calls}|</text>}@if (!Model.IsNew) {} else {@:${calls}\n}`,
  });
  await app.mail();
  await run(app, mcs, '-r:System.Web.Razor', '-out:Render.exe', join(RENDERERS, 'Render.cs'));
  const render = (file) => run(app, mono, 'Render.exe', file);
  expect((await render('out/a.pl.txt.cshtml')).split('|')).toEqual(
    `${[...WANTED, ...WANTED, ...WANTED].join('|')}\n`.split('|'),
  );
  expectPolish(await render('out/a.pl.cshtml'));
  expect(parse(await render('out/a.cshtml')).querySelector('p').text).toBe('English');
});
