import { inspect } from 'node:util';
import { Ajv } from 'ajv';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { builtInProviders } from '../../../src/translate/providers/index.ts';
import { STAND_INS } from '../../support/services/all.ts';
import { API_KEY, UNKNOWN_LANGUAGE } from '../../support/services/stand-in.ts';
import { testAnyService } from './any-service.ts';
import { batchOf, connect, faultOf, providerFor, translateHtml } from './support.ts';

const MARKED_UP = {
  html: [
    'Open the <b id=1>gate</b>,<img id=2> &lt;b&gt; &amp; go.',
    'OPEN THE <b id=1>GATE</b>,<img id=2> &lt;B&gt; &amp; GO.',
  ],
  tokens: ['Open the <1>gate</1>,<2/> &lt;b&gt; &amp; go.', 'OPEN THE <1>GATE</1>,<2/> &lt;B&gt; &amp; GO.'],
};

const AMBIENT_ADDRESSES = [
  'AWS_ENDPOINT_URL',
  'AWS_ENDPOINT_URL_TRANSLATE',
  'GOOGLE_CLOUD_TRANSLATE_ENDPOINT',
  'OPENAI_BASE_URL',
  'ANTHROPIC_BASE_URL',
];
const AMBIENT_KEYS = ['AWS_ACCESS_KEY_ID', 'OPENAI_API_KEY', 'ANTHROPIC_API_KEY', 'GOOGLE_GENERATIVE_AI_API_KEY'];

const keyField = (service) =>
  Object.keys(service.providerConfig).find((name) => service.providerConfig[name] === API_KEY);
const withKey = (service, key) => providerFor(service, { [keyField(service)]: key });

afterEach(() => vi.unstubAllEnvs());

test('each provider that calls a service has a stand-in here', () => {
  const covered = new Set([...Object.keys(STAND_INS).map((name) => name.split(' ')[0]), 'apertium', 'pseudo']);
  expect(new Set(Object.keys(builtInProviders))).toEqual(covered);
});

test.each(Object.entries(builtInProviders))('%s has a closed config schema fit for a form', (_, { configSchema }) => {
  for (const [name, field] of Object.entries(configSchema.properties)) {
    expect(field).toMatchObject({ title: expect.any(String), description: expect.any(String) });
    expect(field.writeOnly ?? false).toBe(/(Key|Token)$/.test(name));
  }
  const validate = new Ajv({ allErrors: true }).compile(configSchema);
  validate({ misspelt: true });
  expect(validate.errors).toContainEqual(expect.objectContaining({ keyword: 'additionalProperties' }));
});

describe.each(Object.entries(STAND_INS))('%s', (name, start) => {
  testAnyService(async () => (await connect(start)).service);

  test('accepts an endpoint only if it is a plain web address', async () => {
    const { service } = await connect(start);
    const validate = new Ajv().compile(builtInProviders[service.type].configSchema);
    const accepts = (endpoint) => validate({ ...service.providerConfig, endpoint });
    expect([service.endpoint, `${service.endpoint}/v1/`].map(accepts)).toEqual([true, true]);
    expect(['localhost:1', 'file:///a', 'http://u:p@localhost', 'http://localhost?a'].filter(accepts)).toEqual([]);
  });

  test('translates a batch in order, in one call, with its markup', async () => {
    const { service, provider, translate } = await connect(start);
    const cases = [MARKED_UP[provider.markup], ['año 😀 "x" \\', 'AÑO 😀 "X" \\'], ['two', 'TWO']].slice(
      0,
      provider.limits.texts,
    );
    const { texts } = await translate(cases.map(([source]) => source));
    expect(texts).toEqual(cases.map(([, translation]) => translation));
    expect(service.calls).toMatchObject([{ from: 'en', to: 'es' }]);
  });

  test('carries a page through the pipeline unharmed', async () => {
    const { provider } = await connect(start);
    const page = '<p>Open <a href="/a">the gate</a>, <code>x</code> first. Use &lt;b&gt; &amp; go.</p>';
    const value = '<p>OPEN <a href="/a">THE GATE</a>, <code>x</code> FIRST. USE &lt;B&gt; &amp; GO.</p>';
    expect(await translateHtml(provider, page)).toEqual({ ok: true, value, pseudo: false });
  });

  test.each(['a', '語', '😀', '"\\<'])('a batch of %s filled to its limits fits the service', async (unit) => {
    const { provider, translate } = await connect(start);
    const { texts: count, size, measure = (text) => text.length } = provider.limits;
    const repeats = Math.floor((size / count - measure('')) / (measure(unit) - measure('')));
    const { texts } = await translate(Array(count).fill(unit.repeat(repeats)), { to: 'fr' });
    expect(texts.filter(Boolean)).toHaveLength(count);
  });

  test('a request past the limits is too large', async () => {
    const { translate } = await connect(start);
    expect(await faultOf(translate(['word '.repeat(30_000)]))).toMatchObject({ fault: 'too-large' });
  });

  test("tells the service's refusals apart", async () => {
    const { service, translate } = await connect(start);
    for (const [fault, [status, body]] of Object.entries(service.refusals)) {
      service.fail(status, { body });
      expect(await faultOf(translate(['a']))).toMatchObject({ fault });
    }
  });

  test.runIf(!name.startsWith('llm'))('names a language that the service lacks', async () => {
    const { translate } = await connect(start);
    const error = await faultOf(translate(['a'], { to: UNKNOWN_LANGUAGE }));
    expect(error).toMatchObject({ fault: 'language', message: expect.stringContaining('Klingon (tlh)') });
  });

  test.each([
    ['a rate limit', 429, { retryAfter: 1 }],
    ['a server error', 500, {}],
    ["a gateway's page", 502, { body: '<html>Bad Gateway</html>' }],
    ['a dropped connection', 0, {}],
    ['an empty success', 200, { body: {} }],
    ['a page as success', 200, { body: '<html>Sign in</html>' }],
  ])('%s is a passing fault, and is not retried here', async (_, status, options) => {
    const { service, translate } = await connect(start);
    service.fail(status, options);
    expect(await faultOf(translate(['a']))).toMatchObject({ fault: 'passing' });
    expect(service.attempts).toBe(1);
  });

  test('reads Retry-After as seconds or as a date', async () => {
    const { service, translate } = await connect(start);
    const before = Date.now();
    service.fail(429, { retryAfter: 90 });
    const { retryAt } = await faultOf(translate(['a']));
    expect(retryAt).toBeGreaterThanOrEqual(before + 90_000);
    expect(retryAt).toBeLessThanOrEqual(Date.now() + 90_000);
    service.fail(503, { retryAfter: 'Fri, 01 Jan 2100 00:00:00 GMT' });
    expect(await faultOf(translate(['a']))).toMatchObject({ retryAt: Date.UTC(2100, 0) });
  });

  test('an abort ends the call and closes its connection', async () => {
    const { service, translate } = await connect(start);
    const deadline = new AbortController();
    service.hold();
    const fault = faultOf(translate(['a'], { signal: deadline.signal }));
    await expect.poll(() => service.requests).toBe(1);
    deadline.abort();
    expect(await fault).toMatchObject({ fault: 'passing' });
    await expect.poll(() => service.abandoned).toBe(1);
  });

  test('a wrong, blank or impossible key is a credentials fault, and a pasted one works', async () => {
    const { service } = await connect(start);
    const translateWith = async (key) => (await withKey(service, key)).translate(batchOf(['a']));
    for (const key of ['wrong', ' ', 'two\nlines']) {
      expect(await faultOf(translateWith(key))).toMatchObject({ fault: 'credentials' });
    }
    expect(service.attempts).toBe(1);
    expect(await translateWith(` ${API_KEY}\n`)).toMatchObject({ texts: ['A'] });
  });

  test('no error holds the key, even when the service quotes it', async () => {
    const { service, translate } = await connect(start);
    for (const status of [0, 401, 500]) {
      service.fail(status, { message: `No access for ${API_KEY}` });
      const error = inspect(await faultOf(translate(['a'])), { depth: null, showHidden: true });
      expect(error).not.toContain(API_KEY);
      if (status) expect(error).toContain('No access for [secret]');
    }
  });

  test.each([302, 307, 308])('does not follow a %i to another host', async (status) => {
    const { service, translate } = await connect(start);
    const other = await start();
    onTestFinished(other.stop);
    service.fail(status, { headers: { location: other.endpoint } });
    expect(await faultOf(translate(['a']))).toMatchObject({
      fault: 'setup',
      message: expect.stringMatching(/redirect/),
    });
    expect(other.attempts).toBe(0);
  });

  test('takes no key or address from the environment', async () => {
    const other = await start();
    onTestFinished(other.stop);
    for (const variable of AMBIENT_ADDRESSES) vi.stubEnv(variable, other.endpoint);
    for (const variable of AMBIENT_KEYS) vi.stubEnv(variable, 'ambient');
    const { translate } = await connect(start);
    expect(await translate(['a'])).toMatchObject({ texts: ['A'] });
    expect(other.attempts).toBe(0);
  });

  test('takes an endpoint with a slash at its end, and calls a wrong one a setup fault', async () => {
    const { service } = await connect(start);
    const translateAt = async (path) =>
      (await providerFor(service, { endpoint: service.endpoint + path })).translate(batchOf(['a']));
    expect(await translateAt('/')).toMatchObject({ texts: ['A'] });
    expect(await faultOf(translateAt('/elsewhere'))).toMatchObject({ fault: 'setup' });
  });
});
