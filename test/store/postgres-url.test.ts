import { expect, test } from 'vitest';
import { openStore } from '../../src/store/open.ts';
import { parseUrl } from '../../src/store/postgres/url.ts';

test('our parameters are taken out of a URL, and the driver gets the rest for each host', () => {
  expect(
    parseUrl(' postgresql://ana:p%40ss@a:5433,[::1]/cms?schema=site&sslmode=verify-full&pool_size=20&listen=c\n'),
  ).toEqual({
    servers: ['a:5433', '[::1]'].map((host) => `postgresql://ana:p%40ss@${host}/cms?sslmode=verify-full`),
    listenServers: ['postgresql://ana:p%40ss@c/cms?sslmode=verify-full'],
    schema: 'site',
    poolSize: 20,
  });
  expect(parseUrl('postgres:///cms?host=/run/postgresql')).toMatchObject({
    servers: ['postgres:///cms?host=%2Frun%2Fpostgresql'],
    schema: 'dragoman',
  });
});

test.each([
  ['host=db password=secret', 'is not valid'],
  ['mysql://ana:secret@db/cms', 'is not valid'],
  ['postgres://ana:se@secret@db/cms', 'is not valid'],
  ['postgres://ana:secret/x@db/cms', 'is not valid'],
  ['postgres://ana:secret#x@db/cms', 'is not valid'],
  ['postgres://ana:secret', 'is not valid'],
  ['postgres://ana:secret@db/cms?schema=a"b', '"schema"'],
  ['postgres://ana:secret@db/cms?pool_size=1', '"pool_size"'],
])('%s is refused without quoting it', (url, reason) => {
  expect(() => parseUrl(url)).toThrow(reason);
  expect(() => parseUrl(url)).not.toThrow('secret');
});

test('two databases at once are refused', async () => {
  const urls = { postgres: 'postgres://127.0.0.1:1/a', mongodb: 'mongodb://127.0.0.1:1/a' };
  await expect(openStore({ data: '', server: true, ...urls })).rejects.toThrow('only one of');
});
