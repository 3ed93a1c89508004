/**
 * Runs the site and a sample Dragoman together, until Ctrl+C. The first run installs the site's packages and loads its
 * content. `PORT`, `DRAGOMAN_PORT` and `DRAGOMAN_DATA` move the site, the server and its data.
 */
import { execFileSync, execSync, spawn } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, parse, resolve } from 'node:path';
import { createInterface } from 'node:readline';

const here = import.meta.dirname;
const DRAGOMAN = join(here, '../../dist/src/cli/main.js');
const BRANCH = '/repositories/default/branches/master';
const data = resolve(process.env.DRAGOMAN_DATA ?? join(here, 'data'));
const port = process.env.PORT ?? '4321';
const siteUrl = `http://127.0.0.1:${port}`;

// Settings that are meant for a real server, such as its database, must not bring sample content there.
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('DRAGOMAN_')));
const run = (...args) => execFileSync(process.execPath, args, { cwd: here, env, stdio: 'inherit' });

/** Starts a server that ends with this process, and the other way round. Resolves to the first URL that it prints. */
function start(args, settings = {}) {
  const stdio = ['ignore', 'pipe', 'inherit'];
  const child = spawn(process.execPath, args, { cwd: here, env: { ...env, ...settings }, stdio });
  process.on('exit', () => child.kill());
  child.on('exit', (code) => process.exit(code ?? 1));
  return new Promise((listening) => {
    createInterface(child.stdout).on('line', (line) => {
      console.log(line);
      const [url] = /http:\/\/[\w.:]+/.exec(line) ?? [];
      if (url) listening(url);
    });
  });
}

async function api(method, path, body, headers = {}) {
  const authorization = `Bearer ${readFileSync(join(data, 'admin.token'), 'utf8').trim()}`;
  const reply = await fetch(cmsUrl + path, {
    method,
    headers: { authorization, ...headers },
    body: body instanceof Uint8Array ? body : JSON.stringify(body),
  });
  if (!reply.ok) throw new Error(`${method} ${path}: ${await reply.text()}`);
  return reply.json();
}

async function loadContent() {
  for (const folder of ['model', 'content']) run(DRAGOMAN, 'apply', folder, '--data', data);
  for (const file of readdirSync(join(here, 'content/covers'))) {
    const path = `${BRANCH}/nodes/journal:${parse(file).name}/attachments/default?wait=true`;
    await api('POST', path, readFileSync(join(here, 'content/covers', file)), { 'content-type': 'image/webp' });
  }
  // The site has no template for the sample's own page, which the sitemap would list.
  await api('POST', `${BRANCH}/nodes/sample:museum/unpublish`, {});
  // Publishing does not wait for translations, and the first visit should find them.
  run(DRAGOMAN, 'sync', '--data', data, '--no-estimate');
  const { rows } = await api('POST', `${BRANCH}/nodes/query?limit=-1`, { _qname: { $regex: '^journal:' } });
  await api('POST', `${BRANCH}/publish?wait=true`, { nodes: rows.map(({ _doc }) => _doc) });
}

for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit());
if (!existsSync(join(here, 'node_modules/astro'))) execSync('npm ci', { cwd: here, stdio: 'inherit' });
run('astro.js', 'build', '--silent');

const serve = ['serve', '--sample', '--data', data, '--port', process.env.DRAGOMAN_PORT ?? '4400'];
const cmsUrl = await start([DRAGOMAN, ...serve, '--log-level', 'warn']);
// This is set last, so a first run that was cut short is made up for, and later runs keep your edits.
if (!(await api('GET', '/projects/default')).hasExampleContent) await loadContent();
const project = await api('GET', '/projects/default');
await api('PUT', '/projects/default', {
  ...project,
  delivery: { ...project.delivery, siteUrl },
  hasExampleContent: true,
});

await start(['dist/server/entry.mjs'], { HOST: '127.0.0.1', PORT: port, SITE_URL: siteUrl, DRAGOMAN_URL: cmsUrl });
const { token } = await api('POST', `${BRANCH}/preview-tokens`, { expiresIn: 86_400 });
console.log(`\nIts drafts, for a day: ${siteUrl}/en?preview=${token}\nThe site: ${siteUrl}/en`);
