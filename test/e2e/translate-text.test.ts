import { expect, it } from 'vitest';
import { UNKNOWN_LANGUAGE } from '../support/services/stand-in.ts';
import { startTranslating } from '../support/translating.ts';

const P = '/projects/default';
const api = await startTranslating();
const { google } = api;

const translate = (text, rest = {}) =>
  api.call('POST', `${P}/translate`, { service: 'mt', from: 'en', to: 'es', text, ...rest });

it('goes through the glossary and memory, and pays for a sentence once', async () => {
  await api.ok('POST', `${P}/glossary`, { term: 'cart', translation: 'carrito', locale: 'es' });
  await api.ok('POST', `${P}/memory`, { entries: [{ from: 'en', to: 'es', source: 'Thanks.', target: 'Gracias.' }] });
  const text = 'Fill <a href="/c">the cart</a>, {name}. Thanks.';
  const expected = { text: 'FILL <a href="/c">THE carrito</a>, {name}. Gracias.', pseudo: false };
  expect((await translate(text)).body).toEqual(expected);
  expect((await translate(text, { from: 'EN' })).body).toEqual(expected);
  expect((await api.draft(await api.createMaster({ text }))).text).toBe(expected.text);
  expect(google.sent).toHaveLength(1);
});

it('takes a format, and sends nothing when there is nothing to translate', async () => {
  expect((await translate('Run `ls` now', { format: 'markdown' })).body.text).toBe('RUN `ls` NOW');
  google.reset();
  for (const text of ['', ' 42 ']) expect((await translate(text)).body.text).toBe(text);
  expect((await translate('Stay', { to: 'en' })).body.text).toBe('Stay');
  expect(google.attempts).toBe(0);
});

it('counts towards the budget, and stops at it', async () => {
  await api.ok('POST', '/descriptors', google.descriptor('small', { budget: 10 }));
  expect((await translate('Seven 7', { service: 'small' })).status).toBe(200);
  expect(await translate('Eight 88', { service: 'small' })).toMatchObject({
    status: 429,
    body: { details: [{ code: 'budget' }] },
  });
  expect((await api.ok('GET', '/descriptors/small/usage')).budget.spent).toBe(7);
});

it.each([
  [{ text: 7 }, /^400 .*text/],
  [{ text: 'a'.repeat(100_001) }, /^400 .*text/],
  [{ to: 'Spanish' }, /^400 .*Spanish/],
  [{ format: 'pdf' }, /^400 .*format/],
  [{ to: UNKNOWN_LANGUAGE }, /^400 .*Klingon/],
  [{ service: 'none' }, /^404 .*"none"/],
])('refuses bad input %#', async (rest, expected) => {
  const { status, body } = await translate('Hello', rest);
  expect(`${status} ${body.message}`).toMatch(expected);
});

it('reports a service that is down, without its key', async () => {
  google.fail(500, { message: `No ${google.apiKey}` });
  const { status, text } = await translate('Is anyone there?');
  expect([status, text.includes('No [secret]')]).toEqual([503, true]);
});
