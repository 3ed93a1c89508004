import { expect, test } from 'vitest';
import { startServer } from '../support/server.ts';

const { ok, call, refusal } = await startServer();
const newGlossary = async () => `/projects/${(await ok('POST', '/projects', {}))._doc}/glossary`;
const termsOf = async (path) => (await ok('GET', path)).rows.map(({ term }) => term);

test('a term is added, read, replaced and deleted, in its own project only', async () => {
  const glossary = await newGlossary();
  const entry = await ok('POST', glossary, { term: ' gift \n card ', translation: 'vale', locale: 'es_mx' });
  expect(entry).toEqual({ _doc: expect.any(String), term: 'gift card', translation: 'vale', locale: 'es-MX' });
  await ok('PUT', `${glossary}/${entry._doc}`, { ...entry, note: 'Not a postcard' });
  expect(await ok('GET', `${glossary}/${entry._doc}`)).toEqual({ ...entry, note: 'Not a postcard' });
  expect((await call('DELETE', `/projects/default/glossary/${entry._doc}`)).status).toBe(404);
  await ok('DELETE', `${glossary}/${entry._doc}`);
  expect(await termsOf(glossary)).toEqual([]);
  expect(await refusal('GET', '/projects/nowhere/glossary')).toBe('404 There is no project "nowhere"');
});

test('a term has one entry for each locale', async () => {
  const glossary = await newGlossary();
  await ok('POST', glossary, { term: 'cart', translation: 'carrito', locale: 'es' });
  const german = await ok('POST', glossary, { term: 'cart', translation: 'Warenkorb', locale: 'de' });
  expect((await call('POST', glossary, { term: 'cart', locale: 'ES' })).status).toBe(409);
  expect((await call('PUT', `${glossary}/${german._doc}`, { ...german, locale: 'es' })).status).toBe(409);
});

test('many terms are stored at once or not at all, and are listed in order', async () => {
  const glossary = await newGlossary();
  const { _doc } = await ok('POST', glossary, { term: 'cart', translation: 'carro', locale: 'es' });
  const entries = [
    { term: 'cart', translation: 'carrito', locale: 'es' },
    { term: 'Dragoman' },
    { term: 'basket', translation: 'Korb', locale: 'de' },
    { term: 'Card' },
  ];
  expect(await refusal('POST', `${glossary}/bulk`, { entries: [...entries, {}] })).toMatch(
    /^400 .*\[4\]\/term is required/,
  );
  expect(await ok('POST', `${glossary}/bulk`, { entries })).toEqual({ created: 3, updated: 1 });
  expect((await ok('GET', `${glossary}/${_doc}`)).translation).toBe('carrito');
  expect(await termsOf(glossary)).toEqual(['basket', 'Card', 'cart', 'Dragoman']);
  expect(await termsOf(`${glossary}?text=CAR`)).toEqual(['Card', 'cart']);
  expect(await termsOf(`${glossary}?locale=de&limit=2&skip=1`)).toEqual(['Card', 'Dragoman']);
});

test.each([
  [{ term: ' \n' }, 'term'],
  [{ term: '\0' }, 'term'],
  [{ term: 'cart', translation: 'carrito' }, 'locale'],
  [{ term: 'cart', locale: 'Spanish' }, 'must be a locale'],
  [{ term: 'cart', translaton: 'carrito' }, 'translaton is not a known property'],
  [[], 'must be object'],
])('%j is refused', async (body, reason) => {
  expect(await refusal('POST', '/projects/default/glossary', body)).toMatch(new RegExp(`^400 .*${reason}`));
});
