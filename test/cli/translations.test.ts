import { once } from 'node:events';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, expect, it } from 'vitest';
import { runCommand, spawnCommand } from '../support/command.ts';
import { TOKEN } from '../support/server.ts';
import { startTranslating } from '../support/translating.ts';

const api = await startTranslating();
const folder = await mkdtemp(join(tmpdir(), 'dragoman-exchange-'));
afterAll(() => rm(folder, { recursive: true }));

const settings = { cwd: folder, env: { DRAGOMAN_URL: api.url, DRAGOMAN_TOKEN: TOKEN } };
const dragoman = (...args) => runCommand(args, settings);
const fixture = (name) => fileURLToPath(new URL(`../../fixtures/exchange/${name}`, import.meta.url));
const setLocales = (...locales) => api.ok('PUT', '/projects/default', { locales });
const node = await api.createMaster({ title: 'Winter', body: 'It is <b>cold</b>.' }, { locales: [] });

it('shows what is missing, and translates it', async () => {
  await setLocales('es');
  expect(await dragoman('status', '--check')).toMatchObject({
    code: 1,
    stdout: `locale  type    total  current  pending  missing  stale  failed  approved
es      n:node      1        0        0        1      0       0         0

To translate what is missing: dragoman sync --locale es
`,
  });
  expect((await dragoman('sync', '--dry-run')).stdout).toMatch(/^1 translation of 1 node: \d+ characters to send/);
  expect(api.google.attempts).toBe(0);
  expect(await dragoman('sync', '--locale', 'es')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('is finished: 1 of 1 master done, 0 translations failed.'),
    stderr: expect.stringContaining('Translating: 1/1'),
  });
  expect((await api.draft(node)).title).toBe('WINTER');
});

it('pauses a run at Ctrl-C, and resumes it', async () => {
  await setLocales('es', 'fr');
  api.google.hold();
  const { child, output, ended } = spawnCommand(['sync'], settings);
  await expect.poll(() => output.stderr).toContain('Translating');
  child.kill('SIGINT');
  const { code, stdout, stderr } = await ended;
  expect([code, stdout]).toEqual([1, expect.stringContaining('is paused')]);
  api.google.release();
  expect((await dragoman('sync', '--resume', /--resume (\w+)/.exec(stderr)[1])).stdout).toContain('is finished');
});

it('takes XLIFF out and in, and names the line of a refused unit', async () => {
  await setLocales('es');
  expect((await dragoman('sync', '--no-estimate')).stdout).toMatch(/^Run \w+ is finished/);
  await dragoman('xliff', 'export', 'es.xlf', '--locale', 'es', '--xliff', '2.0');
  const xml = await readFile(join(folder, 'es.xlf'), 'utf8');
  await writeFile(join(folder, 'es.xlf'), xml.replace('WINTER', 'Invierno').replace(/IT IS.*<\/pc>/, 'Hace frío'));
  expect(await dragoman('xliff', 'import', 'es.xlf')).toEqual({
    code: 1,
    stdout: '1 unit imported, 0 unchanged, 1 refused; 0 translations approved.\n',
    stderr: expect.stringMatching(/^es.xlf:10: body: It must have each inline tag/),
  });
});

it('takes memory and the glossary in and out', async () => {
  expect((await dragoman('memory', 'import', fixture('memory.tmx'))).stdout).toBe('3 sentences imported, 0 refused.\n');
  const { stdout: tmx } = await dragoman('memory', 'export', '--origin', 'approved');
  // The project lists no English, so the file's en-US is stored for masters in en too.
  expect(['en-US', 'en'].map((locale) => tmx.split(`<tuv xml:lang="${locale}"`).length - 1)).toEqual([3, 3]);
  expect((await dragoman('glossary', 'import', fixture('glossary.csv'))).stdout).toMatch(/^3 terms added/);
  expect((await dragoman('glossary', 'export')).stdout).toContain('gate,portón,es,,,"Large, and outdoors"\r\n');
  expect(await dragoman('glossary', 'import', 'none.csv')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('Cannot read none.csv'),
  });
});

it('takes a data folder that does not exist for a typing error', async () => {
  const { code, stderr } = await runCommand(['status', '--data', join(folder, 'typo')]);
  expect([code, stderr]).toEqual([1, expect.stringContaining('There is no Dragoman data')]);
});

it('says so when --url leads to a web page', async () => {
  const site = createServer((_, response) => response.end('<h1>Welcome</h1>')).listen(0, '127.0.0.1');
  await once(site, 'listening');
  const { code, stderr } = await dragoman('status', '--url', `http://127.0.0.1:${site.address().port}`);
  site.close();
  expect([code, stderr]).toEqual([1, expect.stringContaining('is no JSON; check --url')]);
});
