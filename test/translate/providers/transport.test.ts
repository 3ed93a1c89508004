import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect as connectTcp } from 'node:net';
import tls from 'node:tls';
import { inspect } from 'node:util';
import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib';
import { Agent } from 'undici';
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { needProgram } from '../../support/optional.ts';
import { STAND_INS } from '../../support/services/all.ts';
import { startYandex } from '../../support/services/yandex.ts';
import { batchOf, connect, faultOf, providerFor } from './support.ts';

const NEW_CERTIFICATE =
  'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout - -subj /CN=test -addext subjectAltName=IP:127.0.0.1';

/** A private key and its self-signed certificate. */
let pem: Buffer | undefined;

beforeEach(() => {
  for (const name of Object.keys(process.env)) if (/_proxy$/i.test(name)) vi.stubEnv(name, undefined);
});
afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

async function listen(server) {
  const sockets = [];
  server.on('connection', (socket) => sockets.push(socket));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return `127.0.0.1:${server.address().port}`;
}

function relay(socket, address) {
  const onward = connectTcp(Number(address.split(':').at(-1)), '127.0.0.1');
  socket.pipe(onward).pipe(socket);
  for (const end of [socket, onward]) end.on('error', () => [socket.destroy(), onward.destroy()]);
}

/** A stand-in behind TLS, whose certificate is trusted for one test, and a proxy that tunnels to loopback only. */
async function behindProxy(context, start = startYandex, status = '200 OK') {
  pem ??= execFileSync(needProgram(context, 'openssl'), NEW_CERTIFICATE.split(' '), { stdio: 'pipe' });
  const connectTls = tls.connect;
  vi.spyOn(tls, 'connect').mockImplementation((options) => connectTls({ ...options, ca: pem }));
  const { service } = await connect(start);
  const host = await listen(tls.createServer({ key: pem, cert: pem }, (socket) => relay(socket, service.endpoint)));
  const tunnels = [];
  const proxy = await listen(
    createServer().on('connect', ({ url, headers }, socket) => {
      tunnels.push({ url, login: atob(headers['proxy-authorization']?.slice('Basic '.length) ?? '') });
      socket.write(`HTTP/1.1 ${status}\r\n\r\n`);
      relay(socket, url);
    }),
  );
  const provider = await providerFor(service, { endpoint: `https://${host}` });
  return { service, host, proxy, tunnels, translate: () => provider.translate(batchOf(['a'])) };
}

test.for(Object.entries(STAND_INS))('%s goes through HTTPS_PROXY, with its login', async ([, start], context) => {
  const { host, proxy, tunnels, translate } = await behindProxy(context, start);
  vi.stubEnv('HTTPS_PROXY', `http://ann:p%40ss@${proxy}`);
  expect(await translate()).toMatchObject({ texts: ['A'] });
  expect(tunnels).toEqual([{ url: host, login: 'ann:p@ss' }]);
});

test('a proxy may be named in lower case and without a scheme, and NO_PROXY goes around it', async (context) => {
  const { proxy, tunnels, translate } = await behindProxy(context);
  vi.stubEnv('https_proxy', proxy);
  vi.stubEnv('NO_PROXY', '.example.com, 127.0.0.1');
  expect([await translate(), tunnels.length]).toEqual([{ texts: ['A'] }, 0]);
  vi.stubEnv('NO_PROXY', '.example.com');
  expect([await translate(), tunnels.length]).toEqual([{ texts: ['A'] }, 1]);
});

test('a proxy that refuses, or is no web address, is named without its password', async (context) => {
  const { service, proxy, translate } = await behindProxy(context, startYandex, '407 Log in');
  for (const scheme of ['http', 'socks5']) {
    vi.stubEnv('HTTPS_PROXY', `${scheme}://ann:hunter2@${proxy}`);
    const error = await faultOf(translate());
    expect(error.message).toMatch(/proxy/i);
    expect(inspect(error)).not.toContain('hunter2');
  }
  expect(service.attempts).toBe(0);
});

test.each(Object.entries(STAND_INS))('%s reaches a local server directly, with no time limit', async (_, start) => {
  const { translate } = await connect(start);
  const proxy = await listen(createServer((_, response) => response.writeHead(502).end()));
  for (const name of ['HTTP_PROXY', 'HTTPS_PROXY']) vi.stubEnv(name, `http://${proxy}`);
  const dispatch = vi.spyOn(Agent.prototype, 'dispatch');
  expect(await translate(['a'])).toMatchObject({ texts: ['A'] });
  // Waiting out the default of five minutes is not an option, so this reads the settings of the pool that was used.
  const [agent] = dispatch.mock.contexts;
  const settings = Object.getOwnPropertySymbols(agent).map((key) => agent[key]);
  expect(settings).toContainEqual(expect.objectContaining({ headersTimeout: 0, bodyTimeout: 0 }));
});

test.each([
  ['gzip', gzipSync],
  ['Deflate', deflateSync],
  ['br', brotliCompressSync],
])('reads what a gateway compresses with %s though it was not asked to', async (encoding, compress) => {
  const { service } = await connect(startYandex);
  const replies = [
    [200, compress('\ufeff{"translations": [{"text": "Größe"}]}')],
    [401, compress('{"message": "Unknown key"}')],
    [401, ''],
    [200, compress('{"translations": [{"text": "Größe"}]}').subarray(0, 20)],
  ];
  const gateway = await listen(
    createServer((_, response) => {
      const [status, body] = replies.shift();
      response.writeHead(status, { 'content-encoding': encoding }).end(body);
    }),
  );
  const provider = await providerFor(service, { endpoint: `http://${gateway}` });
  const translate = () => provider.translate(batchOf(['Size']));
  expect(await translate()).toMatchObject({ texts: ['Größe'] });
  expect((await faultOf(translate())).message).toContain('Unknown key');
  expect(await faultOf(translate())).toMatchObject({ fault: 'credentials' });
  expect(await faultOf(translate())).toMatchObject({ fault: 'passing' });
});
