import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { spawnServer } from '../support/command.ts';
import { B, startServer } from '../support/server.ts';
import { testFolder, testStoreOptions } from '../support/store.ts';

/** Writes a `--features` folder from `{feature: {file: text}}`, and gives each feature a definition. */
function featuresFolder(features) {
  const root = testFolder();
  for (const [name, files] of Object.entries(features)) {
    mkdirSync(join(root, name));
    const definition = JSON.stringify({ _type: 'd:feature', _qname: `custom:${name}` });
    for (const [file, text] of Object.entries({ 'definition.json': definition, ...files }))
      writeFileSync(join(root, name, file), text);
  }
  return root;
}

test('a feature can import every entry point, the api of other features, and the deprecated names', async () => {
  const folder = featuresFolder({
    shout: { 'api.ts': 'export const shout = (text: string) => text.toUpperCase();' },
    probe: {
      'index.ts': `
        import { cutIntoSentences, giveWay, yieldToRequests } from 'dragoman-cms/feature';
        import { shout } from 'dragoman-cms/features/shout';
        import { masterIdOf } from 'dragoman-cms/features/translation';
        import { readXliff, segmentValue, translationServices } from 'dragoman-cms/translation';
        export default { routes: [{ method: 'GET', path: '/probe/:node', role: 'reader', summary: 'Probe',
          handle: async (request) => ({
            master: masterIdOf(await request.branch.get(request.param('node'))),
            shouted: shout('hello'),
            segments: (await segmentValue('One here. Two there.', 'text', { from: 'en', to: 'es' })).segments.length,
            translator: typeof translationServices(request).translator,
            aliases: [cutIntoSentences === segmentValue, giveWay === yieldToRequests, request.translation.readXliff === readXliff],
          }) }] };`,
    },
  });
  const api = await spawnServer(await testStoreOptions(), ['--features', folder]);
  const master = await api.create({ title: 'Hello' });
  const { _doc } = await api.ok('POST', `${B}/nodes/${master._doc}/i18n?locale=es`, { title: 'Hola' });

  expect(await api.ok('GET', `${B}/probe/${_doc}`)).toEqual({
    master: master._doc,
    shouted: 'HELLO',
    segments: 2,
    translator: 'function',
    aliases: [true, true, true],
  });
  expect(await api.ok('GET', `${B}/probe/${master._doc}`)).not.toHaveProperty('master');
  await api.stop();
});

const declaring = (parameters) =>
  featuresFolder({ units: { 'index.js': `export default ${JSON.stringify({ parameters })}` } });

test('/openapi.json lists the parameters that a feature declares, on the routes of that operation only', async () => {
  const api = await startServer({ features: declaring({ read: { units: { enum: ['metric'] } } }) });
  const { paths } = await api.ok('GET', '/openapi.json');
  const namesOn = (path) =>
    paths[`/repositories/{repository}/branches/{branch}${path}`].get.parameters.map(({ name }) => name);
  expect(namesOn('/nodes/{node}')).toEqual(expect.arrayContaining(['units', 'locale', 'path']));
  expect(namesOn('/nodes')).not.toContain('units');
});

test('parameters for an unknown operation stop the start', async () => {
  await expect(startServer({ features: declaring({ raed: {} }) })).rejects.toThrow(/parameters/);
});

test('f:multilingual still handles the job type that released versions have stored', async () => {
  const { default: multilingual } = await import('../../features/multilingual/index.ts');
  expect(Object.keys(multilingual.jobs)).toContain('regroup-translations');
});
