import { readdir, readFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { DragomanError, messageOf } from '../base/errors.ts';
import { isObject } from '../base/json.ts';
import { parseJson } from '../base/text.ts';
import type { Feature } from '../feature.ts';
import { type Definition, isDefinitionKind } from '../repository/definitions/definition.ts';
import { OPERATIONS } from '../repository/interceptor.ts';
import { isQName } from '../repository/node.ts';

export const BUILT_IN_FEATURES = fileURLToPath(new URL('../../features', import.meta.url));

export type LoadedFeature = Feature & { qname: string; definitions: Definition[] };

/** Loads each folder of `directory` as a feature, in order of name. */
export async function loadFeatures(directory: string): Promise<LoadedFeature[]> {
  const entries = await readdir(directory, { withFileTypes: true }).catch(() => {
    throw new DragomanError('invalid', `Cannot read the features folder ${directory}`);
  });
  const folders = entries.filter((it) => !it.isFile() && !it.name.startsWith('.') && it.name !== 'node_modules');
  return Promise.all(
    folders
      .map(({ name }) => name)
      .sort()
      .map((name) => loadFeature(resolve(directory, name))),
  );
}

/** A folder has `definition.json`, any `*.definition.json` that the feature brings along, and maybe an `index` module. */
async function loadFeature(folder: string): Promise<LoadedFeature> {
  const files = await readdir(folder);
  const main = await readDefinition(join(folder, 'definition.json'));
  const others = files
    .filter((file) => file.endsWith('.definition.json'))
    .map((file) => readDefinition(join(folder, file)));
  const module = ['index.js', 'index.ts'].find((file) => files.includes(file));
  const behaviour = module ? await importBehaviour(join(folder, module)) : {};
  return { ...behaviour, qname: main._qname, definitions: [main, ...(await Promise.all(others))] };
}

async function readDefinition(file: string): Promise<Definition> {
  const bytes = await readFile(file).catch(() => {
    throw new DragomanError('invalid', `Cannot read ${file}`);
  });
  const definition = parseJson(bytes, file);
  if (isObject(definition) && isDefinitionKind(definition._type) && isQName(definition._qname))
    return definition as Definition;
  throw new DragomanError('invalid', `${file} needs a _type such as "d:feature" and a _qname such as "custom:seo"`);
}

async function importBehaviour(file: string): Promise<Feature> {
  const module: { default?: Feature } = await import(pathToFileURL(file).href).catch((error) => {
    throw new DragomanError('invalid', `Cannot load ${file}: ${messageOf(error)}`);
  });
  if (!module.default) throw new DragomanError('invalid', `${file} must have "export default defineFeature({…})"`);
  const unknown = module.default.interceptors?.flatMap(({ on }) => on).find((name) => !OPERATIONS.includes(name));
  if (unknown)
    throw new DragomanError('invalid', `${file} intercepts "${unknown}", which is none of ${OPERATIONS.join(', ')}`);
  return module.default;
}
