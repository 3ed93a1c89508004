import { Ajv } from 'ajv';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { aws } from '../../../src/translate/providers/aws.ts';
import { startAws } from '../../support/services/aws.ts';
import { API_KEY } from '../../support/services/stand-in.ts';
import { connect, faultOf } from './support.ts';

const TOKEN = 'stand-in-session-token';
const DEFAULT_CHAIN = { accessKey: undefined, secretKey: undefined, useDefaultCredentials: true };
const startTemporary = () => startAws({ sessionToken: TOKEN });

// The default chain must find nothing of the machine that runs the tests.
beforeEach(() => {
  for (const name of Object.keys(process.env)) if (/^AWS_(?!SDK_JS)/.test(name)) vi.stubEnv(name, undefined);
  vi.stubEnv('AWS_EC2_METADATA_DISABLED', 'true');
  for (const name of ['AWS_CONFIG_FILE', 'AWS_SHARED_CREDENTIALS_FILE'])
    vi.stubEnv(name, `${import.meta.filename}.absent`);
});
afterEach(() => vi.unstubAllEnvs());

function setCredentials(token) {
  vi.stubEnv('AWS_ACCESS_KEY_ID', API_KEY);
  vi.stubEnv('AWS_SECRET_ACCESS_KEY', 'stand-in-secret-of-the-machine');
  vi.stubEnv('AWS_SESSION_TOKEN', token);
}

test('temporary credentials work with their session token, which is signed', async () => {
  const { service, translate } = await connect(startTemporary, { sessionToken: TOKEN });
  expect(await translate(['a'])).toEqual({ texts: ['A'] });
  expect(service.calls[0].headers.authorization).toContain('x-amz-security-token');
});

test('the environment is used only when the descriptor asks for it', async () => {
  setCredentials(TOKEN);
  expect(await (await connect(startTemporary, DEFAULT_CHAIN)).translate(['a'])).toEqual({ texts: ['A'] });
  const { translate } = await connect(startTemporary);
  expect(await faultOf(translate(['a']))).toMatchObject({ fault: 'credentials', retryAt: undefined });
  const withoutKeys = connect(startTemporary, { ...DEFAULT_CHAIN, useDefaultCredentials: false });
  expect(await faultOf(withoutKeys)).toMatchObject({ fault: 'credentials' });
});

test('missing credentials of the machine are looked for again, and a refused token is not quoted', async () => {
  const { service, translate } = await connect(startTemporary, DEFAULT_CHAIN);
  const later = { fault: 'credentials', retryAt: expect.any(Number) };
  expect(await faultOf(translate(['a']))).toMatchObject({
    ...later,
    message: expect.stringContaining('no credentials'),
  });
  expect(service.attempts).toBe(0);
  setCredentials('an-expired-token');
  expect(await faultOf(translate(['a']))).toMatchObject({
    ...later,
    message: expect.stringContaining('token [secret]'),
  });
});

test('a config needs keys or the default chain, and not both', async () => {
  const validate = new Ajv().compile(aws.configSchema);
  const configs = [
    {},
    { useDefaultCredentials: false },
    { useDefaultCredentials: true },
    { accessKey: 'a', secretKey: 'b' },
  ];
  expect(configs.map((config) => validate({ region: 'eu-west-1', ...config }))).toEqual([false, false, true, true]);
  expect(await faultOf(connect(startAws, { useDefaultCredentials: true }))).toMatchObject({ fault: 'setup' });
});
