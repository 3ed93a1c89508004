import { expect, test } from 'vitest';
import { B } from '../support/server.ts';
import { startTranslating } from '../support/translating.ts';

const { ok, refusal, create, createMaster, defineType, save, read, status, draft, handEdit } = await startTranslating();

test('a stricter schema stops a translator or an upload only for a new problem', async () => {
  const type = await defineType('my:event', { title: { type: 'string' } });
  const feature = await create({ _type: 'd:feature', _qname: 'my:tagged', configSchema: {} });
  const node = await createMaster({ _type: 'my:event', title: 'Open day', seats: 900 });
  await save(node, (it) => Object.assign(it._features, { 'my:tagged': {} }));
  const properties = { title: { type: 'string', maxLength: 20 }, seats: { maximum: 100 } };
  await save(type, { properties, required: ['venue'] });
  await save(feature, { configSchema: { required: ['tag'] } });

  await handEdit(node, { title: 'Puertas abiertas' });
  expect((await read(node, 'es')).title).toBe('Puertas abiertas');
  await expect(handEdit(node, { title: 'Jornada de puertas abiertas' })).rejects.toThrow(
    /400.*valid: title must[^;]*"/,
  );
  for (const { _doc } of [node, await draft(node)]) await ok('POST', `${B}/nodes/${_doc}/attachments/map`, 'a map');
  await ok('DELETE', `${B}/nodes/${node._doc}/attachments/map?wait=true`);
  expect(await status(node)).toMatchObject([{ state: 'current' }]);
  expect(await refusal('PUT', `${B}/nodes/${node._doc}`, await read(node))).toMatch(/400.*tag.*venue.*seats/);
});

test('review is turned on by f:auto-translate and its heirs, and by no other feature', async () => {
  await create({ _type: 'd:feature', _qname: 'my:seo' });
  await create({ _type: 'd:feature', _qname: 'my:checked', _parent: 'f:auto-translate', config: { review: true } });
  const node = await createMaster({ title: 'Open day' });
  await save(node, (it) => Object.assign(it._features, { 'my:seo': { review: true } }));
  expect((await read(node, 'es')).title).toBe('OPEN DAY');
  await save(node, (it) => Object.assign(it._features, { 'my:checked': {} }));
  expect((await read(node, 'es')).title).toBe('Open day');
});
