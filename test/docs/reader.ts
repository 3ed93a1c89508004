/**
 * Follows a page from top to bottom as a reader would, in a folder and a terminal of its own. Variables and functions
 * last from one block to the next. What is done with a code block depends on its opening fence:
 *
 * - `sh`, `js` and `ts` are run. A `console.log` must print what its comment says.
 * - `sh background` is started and left running, as in another terminal.
 * - `sh fails` is run to its end, and its last command must fail.
 * - `text output` is whole lines of what the block before it printed. `…` stands for any part of a line.
 * - `json reply` is part of the last JSON that the block before it printed, with the very same values.
 * - `json POST B/nodes` is the body of that call, which must succeed.
 * - `json GET N/i18n/status` is the reply, whose keys the real one must have.
 * - `js file=vite.config.js` is saved under that name.
 * - `sh skip` is not run, as it installs something, never ends, or needs a real service. `ts skip` is a fragment.
 */
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { expect } from 'vitest';
import { freePort } from '../support/free-port.js';
import { needProgram } from '../support/optional.ts';
import { startServer } from '../support/server.ts';
import { startGoogle } from '../support/services/google.ts';
import { testFolder } from '../support/store.ts';
import { fullPath, MANUAL, ROOT } from './pages.ts';

const COMPILE = ['--strict', '--module', 'nodenext', '--types', 'node', '--skipLibCheck', 'example.ts'];

/** `curl` fails on an error status, so that a refused call cannot pass for a working example. Its `-f` does too. */
const SHELL = `
  npx() { "$@"; }
  curl() { case $1 in -f*) command curl "$@" ;; *) command curl --fail-with-body "$@" ;; esac; }
`;

/** Exports whatever a block defines, and leaves it in a file for the next block. */
const KEEP_VARIABLES = `set -a; trap 'env -0 >"$VARIABLES"' EXIT\n`;

const isExample = ({ language, use }) =>
  use !== 'skip' && (use !== '' || ['sh', 'js', 'ts', 'json'].includes(language));

/** The blocks of a page that are run, saved or compared. */
export const examplesOf = (name) => MANUAL.find((page) => page.name === name).blocks.filter(isExample);

/** A reader in an empty project that has Dragoman installed. No server is running yet. */
export async function startReader(context) {
  const [folder, bin] = [testFolder(), testFolder()];
  const google = await startGoogle();
  context.onTestFinished(google.stop);
  const [port, sitePort] = [await freePort(), await freePort()];
  const reader = {
    context,
    folder,
    url: `http://127.0.0.1:${port}`,
    env: { PATH: bin + delimiter + process.env.PATH, VARIABLES: join(bin, 'variables'), DRAGOMAN_PORT: String(port) },
    /** Pairs for `replaceAll`, which point an example at this reader's servers, and any key at the stand-in. */
    replacements: [
      ['http://127.0.0.1:4400', () => reader.url],
      [/(?<=127\.0\.0\.1:|listen\()3000/g, sitePort],
      [/("?apiKey"?: )"(?!\$\{)[^"]*"/g, '$1"YOUR-KEY"'],
      [/"?apiKey"?: "[^"]*"/g, `$&, "endpoint": "${google.endpoint}"`],
      ['YOUR-KEY', google.apiKey],
    ],
    adapt: (code) => reader.replacements.reduce((text, [from, to]) => text.replaceAll(from, to), code),
    save(name, text) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), text);
    },
    /** Puts a shell script on the reader's PATH, ahead of any real program of that name. */
    addProgram: (name, script) => writeFileSync(join(bin, name), `#!/bin/bash\n${script}\n`, { mode: 0o755 }),
    output: '',
    async follow(blocks) {
      for (const block of blocks) {
        await followBlock(reader, block).catch((error) => {
          error.message = `${block.place}: ${error.message}`;
          throw error;
        });
      }
    },
  };
  reader.save('package.json', '{"type": "module"}');
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules/dragoman-cms'));
  for (const name of ['@types', 'cloudcms', 'express', 'vite']) {
    symlinkSync(join(ROOT, 'node_modules', name), join(folder, 'node_modules', name));
  }
  reader.addProgram('dragoman', `exec node '${folder}/node_modules/dragoman-cms/dist/src/cli/main.js' "$@"`);
  reader.addProgram('vite', `exec node '${folder}/node_modules/vite/bin/vite.js' "$@"`);
  return reader;
}

/** Serves the sample from the reader's folder, as `npm start` does, and sets the variables that the reference uses. */
export async function serveSample(reader) {
  const data = join(reader.folder, 'data');
  reader.api = await startServer({ data, sample: true, secretKey: undefined });
  reader.context.onTestFinished(() => reader.api.dragoman.close());
  reader.url = reader.api.url;
  const [B, N] = ['B', 'N'].map((path) => reader.url + fullPath(path));
  const TOKEN = readFileSync(join(data, 'admin.token'), 'utf8').trim();
  Object.assign(reader.env, { TOKEN, B, N, GOOGLE_API_KEY: reader.adapt('YOUR-KEY') });
}

async function followBlock(reader, { language, use, code: written }) {
  const code = reader.adapt(written);
  if (language === 'json') JSON.parse(code);
  if (use === 'output') return expectOutput(reader, code);
  if (use === 'reply') return expect(lastJson(reader.output)).toMatchObject(JSON.parse(code));
  if (use.startsWith('file=')) return reader.save(use.slice('file='.length), code);
  if (use && language !== 'sh') return callApi(reader, use, code);
  if (language === 'json') return;

  expect(code, 'An example that is run must stay on this machine').not.toMatch(
    /\b(https?|mongodb\S*?|postgres\w*):\/\/(?!(\S+@)?127\.0\.0\.1:)/,
  );
  if (language !== 'sh') return runScript(reader, language, code);
  expect(['', 'background', 'fails']).toContain(use);
  for (const name of ['curl', 'jq']) if (code.includes(name)) needProgram(reader.context, name);
  return use === 'background' ? startInBackground(reader, code) : runShell(reader, code, use === 'fails');
}

async function expectOutput(reader, lines) {
  const pattern = lines
    .trimEnd()
    .replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
    .replaceAll('…', '.*');
  const expected = new RegExp(`^${pattern}$`, 'm');
  if (!reader.running) return expect(reader.output).toMatch(expected);
  await expect.poll(() => reader.output).toMatch(expected);
}

/** curl ends a reply with no line break, so the replies of one block run together. */
const lastJson = (output) => JSON.parse(output.slice(output.lastIndexOf('}{') + 1));

async function callApi({ api }, call, code) {
  const [method, path] = call.split(' ');
  if (method === 'GET') return expect.poll(() => api.ok('GET', fullPath(path))).toEqual(keysOf(JSON.parse(code)));
  expect((await api.ok(method, fullPath(path), code))?.refused ?? []).toEqual([]);
}

function keysOf(example) {
  const matcher = (key, value) =>
    key === 'rows' ? expect.arrayContaining(value.map(keysOf)) : expect.any(value.constructor);
  return expect.objectContaining(
    Object.fromEntries(Object.entries(example).map(([key, value]) => [key, matcher(key, value)])),
  );
}

/** Gives what a program prints. The test fails if the program does. */
export function run({ folder, env }, program, args) {
  return promisify(execFile)(program, args, { cwd: folder, env }).then(
    ({ stdout }) => stdout,
    ({ stdout, stderr }) => expect.fail(stdout + stderr),
  );
}

async function runShell(reader, code, mustFail) {
  const script = mustFail ? `if {\n${code}}; then echo 'This should have failed' >&2; exit 1; fi` : code;
  reader.running = undefined;
  reader.output = await run(reader, 'bash', ['-euo', 'pipefail', '-c', SHELL + KEEP_VARIABLES + script]);
  const variables = readFileSync(reader.env.VARIABLES, 'utf8').split('\0').slice(0, -1);
  reader.env = Object.fromEntries(variables.map((variable) => variable.split(/=(.*)/s)));
  expect(reader.output).not.toContain('"ok":false');
}

function startInBackground(reader, code) {
  const child = spawn('bash', ['-c', SHELL + code], { cwd: reader.folder, env: reader.env, detached: true });
  const ended = once(child, 'close');
  Object.assign(reader, { running: child, output: '' });
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text) => {
      if (reader.running === child) reader.output += text;
    });
  }
  reader.context.onTestFinished(async () => {
    // The whole process group, as Ctrl-C would.
    if (child.exitCode === null) process.kill(-child.pid, 'SIGTERM');
    await ended;
  });
}

async function runScript(reader, language, code) {
  reader.save(`example.${language}`, code);
  if (language === 'ts') await run(reader, join(ROOT, 'node_modules/.bin/tsc'), COMPILE);
  const printed = [...code.matchAll(/console\.log.*\); \/\/ (.*\n)/g)].map(([, line]) => line);
  expect(await run(reader, process.execPath, ['example.js'])).toBe(printed.join(''));
}
