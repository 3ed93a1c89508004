/**
 * Follows each page from top to bottom as a reader would, in a folder of its own in which the sample is being served.
 * What is done with a code block depends on its opening fence:
 *
 * - `sh`, `js` and `ts` are run. A `console.log` must print what its comment says.
 * - `text output` is how the output of the block before it ends.
 * - `json reply` is part of the last JSON that the block before it printed, with the very same values.
 * - `json POST B/nodes` is the body of that call, which must succeed.
 * - `json GET N/i18n/status` is the reply, whose keys the real one must have.
 * - `js file=vite.config.js` is saved under that name.
 * - `sh skip` is not run, as it installs something, never ends, or needs a real service. `ts skip` is a fragment.
 */
import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { needProgram } from '../support/optional.ts';
import { startServer } from '../support/server.ts';
import { startGoogle } from '../support/services/google.ts';
import { testFolder } from '../support/store.ts';
import { fullPath, MANUAL, ROOT } from './pages.ts';

/** What a page takes for granted. */
const GIVEN = {
  'README.md': ({ context }) => needProgram(context, 'apertium'),
  'docs/reference/content.md': ({ save }) => ['logo.png', 'manual.pdf'].map((name) => save(name, 'Any bytes')),
  'docs/reference/files.md': ({ folder, save }) => {
    for (const name of ['locales', 'docs', 'index.html']) {
      cpSync(join(ROOT, 'fixtures/app', name), join(folder, name), { recursive: true });
    }
    save('po/app.pot', 'msgid "Save"\nmsgstr ""\n');
  },
};

const SHELL = `
  dragoman() { node node_modules/dragoman-cms/dist/src/cli/main.js "$@"; }
  vite() { node node_modules/vite/bin/vite.js "$@"; }
  npx() { "$@"; }
  curl() { command curl --fail-with-body "$@"; }
`;

const COMPILE = ['--strict', '--module', 'nodenext', '--types', 'node', '--skipLibCheck', 'example.ts'];

async function startReader(context) {
  const folder = testFolder();
  const save = (name, text) => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  };
  GIVEN[context.task.name]?.({ context, folder, save });
  save('package.json', '{"type": "module"}');
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules/dragoman-cms'));
  for (const name of ['@types', 'cloudcms', 'express', 'vite']) {
    symlinkSync(join(ROOT, 'node_modules', name), join(folder, 'node_modules', name));
  }

  const data = join(folder, 'data');
  const [api, google] = await Promise.all([startServer({ data, sample: true, secretKey: undefined }), startGoogle()]);
  onTestFinished(() => api.dragoman.close().then(google.stop));
  const [B, N] = ['B', 'N'].map((path) => api.url + fullPath(path));
  const env = { PATH: process.env.PATH, TOKEN: readFileSync(join(data, 'admin.token'), 'utf8').trim(), B, N };
  const run = (program, args) =>
    promisify(execFile)(program, args, { cwd: folder, env }).then(
      ({ stdout }) => stdout,
      ({ stdout, stderr }) => expect.fail(stdout + stderr),
    );
  /** Points an example at this server, and any key at the stand-in. */
  const adapt = (code) =>
    code
      .replaceAll('http://127.0.0.1:4400', api.url)
      .replace(/"apiKey": "[^"]*"/g, JSON.stringify(google.providerConfig).slice(1, -1));
  return { context, api, save, run, adapt, output: '' };
}

async function follow(reader, { language, use, code: written }) {
  const { context, api, save, run, adapt } = reader;
  const code = adapt(written);
  const [method, path] = use.split(' ');
  if (language === 'json') JSON.parse(code);
  if (use === 'output') return expect(reader.output.slice(-code.length)).toBe(code);
  if (use === 'reply') return expect(lastJson(reader.output)).toMatchObject(JSON.parse(code));
  if (use.startsWith('file=')) return save(use.slice('file='.length), code);
  if (method === 'GET') return expect.poll(() => api.ok('GET', fullPath(path))).toEqual(keysOf(JSON.parse(code)));
  if (use) return expect((await api.ok(method, fullPath(path), code))?.refused ?? []).toEqual([]);
  if (language === 'json') return;

  expect(code, 'An example that is run must stay on this machine').not.toMatch(
    /\b(https?|mongodb\S*?|postgres\w*):\/\/(?!127\.0\.0\.1:)/,
  );
  if (language === 'sh') {
    if (code.includes('curl')) needProgram(context, 'curl');
    reader.output = await run('bash', ['-euo', 'pipefail', '-c', SHELL + code]);
    return expect(reader.output).not.toContain('"ok":false');
  }
  save(`example.${language}`, code);
  if (language === 'ts') await run(join(ROOT, 'node_modules/.bin/tsc'), COMPILE);
  const printed = [...code.matchAll(/console\.log.*\); \/\/ (.*\n)/g)].map(([, line]) => line);
  expect(await run(process.execPath, ['example.js'])).toBe(printed.join(''));
}

/** curl ends a reply with no line break, so the replies of one block run together. */
const lastJson = (output) => JSON.parse(output.slice(output.lastIndexOf('}{') + 1));

function keysOf(example) {
  const matcher = (key, value) =>
    key === 'rows' ? expect.arrayContaining(value.map(keysOf)) : expect.any(value.constructor);
  return expect.objectContaining(
    Object.fromEntries(Object.entries(example).map(([key, value]) => [key, matcher(key, value)])),
  );
}

const isExample = ({ language, use }) =>
  use !== 'skip' && (use !== '' || ['sh', 'js', 'ts', 'json'].includes(language));

for (const { name, blocks: all } of MANUAL) {
  const blocks = all.filter(isExample);
  if (blocks.length === 0) continue;
  test(name, { timeout: 180_000 }, async (context) => {
    const reader = await startReader(context);
    for (const block of blocks) {
      await follow(reader, block).catch((error) => {
        error.message = `${block.place}: ${error.message}`;
        throw error;
      });
    }
  });
}
