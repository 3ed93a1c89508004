import { Ajv } from 'ajv';
import { expect, test } from 'vitest';
import { B, startServer } from '../support/server.ts';

const { ok, call, refusal, create, defineType } = await startServer();
const names = ({ rows }) => rows.map(({ _qname }) => _qname);

await create({ _type: 'd:feature', _qname: 'my:seo', properties: { slug: { type: 'string', required: true } } });
await create({ _type: 'd:feature', _qname: 'my:priced', properties: { price: { type: 'number' } } });
await defineType('my:place', { city: { type: 'string' } });
await defineType('my:address', { inside: { $ref: '#' } }, { _parent: 'my:place' });
const base = await defineType(
  'my:base',
  { title: { type: 'string', required: true }, tag: { $ref: '#/definitions/tag' } },
  { title: 'Base', definitions: { tag: { enum: ['a'] } }, not: { required: ['banned'] } },
);
await defineType(
  'my:shop',
  { title: { maxLength: 5 }, address: { $ref: 'qname://my/address' } },
  { _parent: 'my:base', mandatoryFeatures: { 'my:seo': {} } },
);

test('built-in definitions are listed beside stored ones, which have a _doc', async () => {
  const types = await ok('GET', `${B}/definitions?filter=type`);
  expect(names(types)).toEqual(['my:address', 'my:base', 'my:place', 'my:shop', 'n:node', 'n:root']);
  expect(types.rows.filter(({ _doc }) => _doc)).toHaveLength(4);
  expect(names(await ok('GET', `${B}/definitions?filter=feature`))).toContain('f:auto-translate');
  expect(names(await ok('POST', `${B}/definitions/query`, { title: 'Base' }))).toEqual(['my:base']);
  expect(names(await ok('GET', `${B}/definitions/my:base/children`))).toEqual(['my:shop']);
  expect(await ok('GET', `${B}/definitions/my:base`)).toEqual(base);
  expect(await refusal('GET', `${B}/definitions/my:none`)).toMatch(/^404 /);
  expect(await refusal('GET', `${B}/definitions?filter=kind`)).toMatch(/^400 /);
});

test('a merged schema has every property at its top', async () => {
  const schema = await ok('GET', `${B}/schemas/my:shop?features=my:priced`);
  expect(Object.keys(schema.properties)).toEqual(['title', 'tag', 'address', 'slug', 'price']);
  expect(schema).toMatchObject({
    required: ['title', 'slug'],
    properties: { title: { type: 'string', maxLength: 5 } },
  });
  for (const row of (await ok('GET', `${B}/schemas`)).rows) new Ajv({ strict: false, logger: false }).compile(row);
});

test.each([
  [{}, true],
  [{ tag: 'a', address: { city: 'x', inside: { city: 'y' } } }, true],
  [{ tag: 'b' }, false],
  [{ title: 'Too long' }, false],
  [{ slug: undefined }, false],
  [{ banned: 1 }, false],
  [{ address: { inside: { city: 1 } } }, false],
])('a merged schema on its own judges %j as the server does', async (change, isValid) => {
  const content = { title: 'Shop', slug: 'shop', ...change };
  const accepts = new Ajv({ strict: false }).compile(await ok('GET', `${B}/schemas/my:shop`));
  const { status } = await call('POST', `${B}/nodes`, { _type: 'my:shop', ...content });
  expect([accepts(content), status]).toEqual([isValid, isValid ? 200 : 400]);
});
