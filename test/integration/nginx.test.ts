/** The delivery API behind a real caching proxy, which is told nothing but to obey the headers. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { freePort } from '../support/free-port.js';
import { findProgram, needFound } from '../support/optional.ts';
import { B, client } from '../support/server.ts';
import { D, startSite } from '../support/site.ts';

const site = await startSite();
const POLL = { timeout: 20_000, interval: 200 };

/** Gives a `GET` through nginx. `cache` is nginx's word for how it answered. */
async function startNginx(context) {
  const program = needFound(context, 'nginx', findProgram('nginx') ?? ['/usr/sbin/nginx'].find(existsSync));
  const [folder, port] = [mkdtempSync(join(tmpdir(), 'dragoman-nginx-')), await freePort()];
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (it) => `${it}_temp_path ${folder}/${it};`,
  );
  const config = `daemon off; master_process off; pid ${folder}/pid; events {}
    http {
      access_log off; ${temporary.join(' ')}
      proxy_cache_path ${folder}/cache keys_zone=site:1m;
      server {
        listen 127.0.0.1:${port};
        location / {
          proxy_pass ${site.url};
          proxy_cache site;
          proxy_cache_revalidate on;
          add_header x-cache $upstream_cache_status always;
        }
      }
    }`;
  // Started by root, nginx would give its folders to another user.
  writeFileSync(join(folder, 'nginx.conf'), (process.getuid?.() === 0 ? 'user root; ' : '') + config);
  const nginx = spawn(program, ['-p', folder, '-c', 'nginx.conf', '-e', 'stderr'], { stdio: 'inherit' });
  const exited = once(nginx, 'exit');
  onTestFinished(async () => {
    nginx.kill();
    await exited;
    rmSync(folder, { recursive: true });
  });
  const proxy = client(`http://127.0.0.1:${port}`, '');
  const get = async (path, headers?) => {
    const reply = await proxy.call('GET', path, undefined, headers);
    return { ...reply, cache: reply.headers.get('x-cache') };
  };
  await expect.poll(async () => (await get(`${D}/nodes?limit=0`)).status, POLL).toBe(200);
  return get;
}

test("nginx keeps a visitor's replies and files, and nothing that a token or a preview was given", async (context) => {
  const get = await startNginx(context);
  await site.setDelivery({ public: true, maxAge: 600 });
  const node = await site.article({ title: 'The mill' });
  await site.attach(node, 'default', 'Some bytes');
  await site.publish(node);
  await site.save(node, { title: 'A secret' });
  const twice = async (path, headers?) => [(await get(path, headers)).cache, (await get(path, headers)).cache];

  const path = `${D}/nodes/${node._doc}?locale=es`;
  const graphql = `${D}/graphql?query=${encodeURIComponent('{ site_articles { title } }')}`;
  const { url } = (await site.live(node))._attachments.default;
  for (const it of [path, graphql, url, `${D}/sitemap.xml`]) expect(await twice(it)).toEqual(['MISS', 'HIT']);
  const { headers } = await get(path, { 'accept-language': 'de' });
  expect([headers.get('x-cache'), headers.get('content-language')]).toEqual(['HIT', 'es']);
  expect((await get(path, { 'if-none-match': headers.get('etag') })).status).toBe(304);
  expect(await get(url, { range: 'bytes=0-3' })).toMatchObject({ status: 206, text: 'Some', cache: 'HIT' });

  const { token } = await site.ok('POST', '/tokens', { name: 'site', role: 'reader' });
  const authorized = { authorization: `Bearer ${token}` };
  const internal = await site.create({ title: 'For staff' });
  expect(await twice(path, authorized)).toEqual(['MISS', 'MISS']);
  expect((await get(`${D}/nodes/${internal._doc}`, authorized)).status).toBe(200);
  expect((await get(`${D}/nodes/${internal._doc}`)).status).toBe(404);
  const preview = (await site.ok('POST', `${B}/preview-tokens`, {})).token;
  expect(await twice(`${path}&preview=${preview}`)).toEqual(['MISS', 'MISS']);
  expect((await get(path)).body.title).toBe('THE MILL');
});

test('past maxAge nginx revalidates by ETag: a draft leaves its copy, and a publication replaces it', async (context) => {
  const get = await startNginx(context);
  await site.setDelivery({ public: true, maxAge: 1 });
  const node = await site.published({ title: 'The weir' });
  const path = `${D}/nodes/${node._doc}`;
  expect((await get(path)).cache).toBe('MISS');
  await site.save(node, { title: 'The new weir' });
  await expect.poll(() => get(path), POLL).toMatchObject({ cache: 'REVALIDATED', body: { title: 'The weir' } });
  await site.publish(node);
  await expect.poll(async () => (await get(path)).body.title, POLL).toBe('The new weir');
  await site.unpublish(node);
  await expect.poll(async () => (await get(path)).status, POLL).toBe(404);
});
