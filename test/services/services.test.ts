import { describe, expect, test } from 'vitest';
import { startLlm } from '../support/services/llm.ts';
import { openServices, setUp } from './support.ts';

describe('finding a service', () => {
  test('goes by key or by _doc', async () => {
    const { translate, descriptor } = await setUp();
    expect(await translate('<p>Open the <a href="/x">gate</a>.</p>')).toBe('<p>OPEN THE <a href="/x">GATE</a>.</p>');
    expect(await translate('Winter', { service: descriptor._doc })).toBe('WINTER');
  });

  test('names one that is missing or disabled', async () => {
    const { translate, change } = await setUp();
    await change({ enabled: false });
    await expect(translate('Hi', { service: 'gone' })).rejects.toMatchObject({
      fault: 'setup',
      message: expect.stringContaining('"gone"'),
    });
    await expect(translate('Hi')).rejects.toMatchObject({ fault: 'setup', message: 'Service "mt" is disabled' });
  });

  test('sees what another server has changed or deleted', async () => {
    const { store, change, services, google } = await setUp();
    const other = await openServices(store);
    await other.translate('One');
    await change({ inlineMarkup: 'split' });
    await other.translate('A <b>red</b> door');
    expect(google.sent).toEqual(['One', 'A', 'red', 'door']);
    await services.descriptors.delete('mt');
    await expect(other.translate('Two')).rejects.toMatchObject({ fault: 'setup' });
  });

  test('says so when the secret key is another', async () => {
    const { store } = await setUp();
    const other = await openServices(store, { secretKey: 'another key' });
    await expect(other.translate('Hi')).rejects.toMatchObject({
      fault: 'setup',
      message: expect.stringContaining('DRAGOMAN_SECRET_KEY'),
    });
    const read = await other.services.descriptors.read('mt');
    await expect(other.services.descriptors.update('mt', read)).rejects.toThrow(/another secret key/);
  });

  test('takes a provider that fails to start for a setup fault, without its secrets', async () => {
    const configSchema = { type: 'object', properties: { token: { type: 'string', writeOnly: true } } };
    const broken = { title: 'Broken', configSchema, create: ({ token }) => Promise.reject(new Error(`bad ${token}`)) };
    const { store } = await setUp();
    const { services, translate } = await openServices(store, { providers: { broken } });
    await services.descriptors.create({ key: 'own', type: 'broken', providerConfig: { token: 'hunter22' } });
    await expect(translate('Hi', { service: 'own' })).rejects.toMatchObject({
      fault: 'setup',
      message: 'Service "own": bad [secret]',
    });
    await expect(translate('Hi')).rejects.toThrow(/type "google", which this server lacks/);
  });
});

describe('saving a descriptor again', () => {
  test('ends a wait that the service asked for', async () => {
    const { translate, google, change } = await setUp();
    google.fail(429, { retryAfter: 600, times: 1 });
    await expect(translate('Hi')).rejects.toMatchObject({ fault: 'passing' });
    await expect(translate('Hi')).rejects.toMatchObject({ retryAt: expect.any(Number) });
    await change({});
    expect(await translate('Hi')).toBe('HI');
  });

  test('takes effect for a translator that was given out before', async () => {
    const { services, google, change } = await setUp();
    await change({ providerConfig: { ...google.providerConfig, apiKey: 'wrong-key' } });
    const translator = await services.translator({ service: 'mt', project: 'p' });
    await change({ providerConfig: google.providerConfig });
    expect(await translator.translate({ value: 'Hi', from: 'en', to: 'es' })).toMatchObject({ value: 'HI' });
  });

  test('keeps what is already with the provider, and its memory', async () => {
    const { translate, google, change } = await setUp();
    google.hold();
    const first = translate('Paid for');
    await expect.poll(() => google.requests).toBe(1);
    await change({ concurrency: 2 });
    const second = translate('Other');
    await expect.poll(() => google.requests).toBe(2);
    google.release();
    expect([await first, await second, await translate('Paid for')]).toEqual(['PAID FOR', 'OTHER', 'PAID FOR']);
    expect(google.requests).toBe(2);
  });
});

test('a fallback takes over, unless it is disabled', async () => {
  const { services, translate, google, change } = await setUp();
  await services.descriptors.create({ key: 'spare', type: 'pseudo' });
  await change({ fallback: 'spare' });
  google.fail(503);
  const translator = await services.translator({ service: 'mt', project: 'p' });
  expect(await translator.translate({ value: 'Hi there', from: 'en', to: 'es' })).toMatchObject({
    ok: true,
    pseudo: true,
  });
  await change({ enabled: false }, 'spare');
  await expect(translate('Hi there')).rejects.toMatchObject({ fault: 'passing' });
});

test("a language model is told the descriptor's formality, and the project's terms that occur", async ({
  onTestFinished,
}) => {
  const [{ services, translate }, llm] = await Promise.all([setUp(), startLlm()]);
  onTestFinished(() => llm.stop());
  await services.descriptors.create(llm.descriptor('llm', { formality: 'informal' }));
  await services.glossaries.upsert('p', [{ term: 'cart', translation: 'carrito', locale: 'es' }, { term: 'Dragoman' }]);
  expect(await translate('<p>Fill the <b>cart</b> now</p>', { service: 'llm' })).toBe(
    '<p>FILL THE <b>CART</b> NOW</p>',
  );
  const request = JSON.stringify(llm.calls[0].body);
  expect(['informal', 'carrito', 'Dragoman'].map((word) => request.includes(word))).toEqual([true, true, false]);
});

test('closing does not wait for a service that hangs', async () => {
  const { services, translate, google } = await setUp();
  google.hold();
  const refused = expect(translate('Hi')).rejects.toMatchObject({ fault: 'passing' });
  await expect.poll(() => google.requests).toBe(1);
  await services.close();
  await refused;
});
