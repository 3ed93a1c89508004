import { Validator } from '@seriousme/openapi-schema-validator';
import { Ajv } from 'ajv';
import { expect, test } from 'vitest';
import { B, client, startServer } from '../support/server.ts';

const server = await startServer();
const document = await server.ok('GET', '/openapi.json');

const operations = () =>
  Object.entries(document.paths).flatMap(([path, methods]) => Object.values(methods).map((it) => ({ path, ...it })));

test('is valid OpenAPI 3.1, with no dangling reference', async () => {
  const validator = new Validator();
  expect(await validator.validate(structuredClone(document))).toEqual({ valid: true });
  expect(validator.version).toBe('3.1');
  expect(() => validator.resolveRefs()).not.toThrow();
});

test('names each operation once, and declares each parameter of its path', () => {
  const ids = operations().map(({ operationId }) => operationId);
  expect(ids.filter((id, at) => ids.indexOf(id) !== at)).toEqual([]);
  for (const { path, parameters } of operations()) {
    const declared = parameters.filter((it) => it.in === 'path').map(({ name }) => `{${name}}`);
    expect(declared).toEqual(path.match(/\{.*?\}/g) ?? []);
  }
});

test("has features' routes, and says which need no token", () => {
  expect(Object.keys(document.paths)).toContainEqual(expect.stringMatching(/\/i18n\/status$/));
  expect(document.paths['/health'].get.security).toEqual([]);
  expect(document.paths['/users'].post.security).toEqual([{ token: ['admin'] }]);
});

test('its schemas fit real replies', async () => {
  const ajv = new Ajv({ strict: false, validateFormats: false });
  const faultsOf = (schema, reply) => ajv.validate({ ...schema, components: document.components }, reply) || ajv.errors;
  const named = (name) => ({ $ref: `#/components/schemas/${name}` });
  for (const path of ['/users', '/tokens']) {
    const { schema } = document.paths[path].get.responses[200].content['application/json'];
    expect(faultsOf(schema, await server.ok('GET', path))).toBe(true);
  }
  expect(faultsOf(named('Node'), await server.create({ title: 'A' }))).toBe(true);
  expect(faultsOf(named('Error'), (await server.call('POST', '/users', {})).body)).toBe(true);
  expect(faultsOf(named('Error'), (await client(server.url, '').call('GET', `${B}/nodes/a`)).body)).toBe(true);
});
