import { readdir, readFile, stat } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { DragomanError, messageOf } from '../base/errors.ts';
import { parseJson } from '../base/text.ts';
import * as featureApi from '../feature.ts';
import { type Definition, isDefinitionKind } from '../repository/definitions/definition.ts';
import { isQName } from '../repository/node.ts';
import { isObject } from '../shared/json.ts';
import * as translationApi from '../translation.ts';
import { checkFeatureModule } from './check-feature-module.ts';

/** The folder of the built-in features. `bundle.js` keeps this relative path valid in `dist/` too. */
export const BUILT_IN_FEATURES = fileURLToPath(new URL('../../features', import.meta.url));

const MAIN_DEFINITION = 'definition.json';
const INDEX_MODULES = ['index.ts', 'index.mts', 'index.js', 'index.mjs'];

/** A feature's code together with its definitions. `qname` is that of its `definition.json`. */
export type LoadedFeature = featureApi.Feature & { qname: string; definitions: Definition[]; isBuiltIn: boolean };

/** Loads each subfolder of `directory` as a feature, in order of name. Skips names that start with `.` or `_`. */
export async function loadFeatures(directory: string): Promise<LoadedFeature[]> {
  const names = await readdir(directory).catch(() => refuse(`Cannot read the features folder ${directory}`));
  if (names.includes(MAIN_DEFINITION)) refuse(`${directory} is one feature; give the folder that holds it`);
  const candidates = names.filter((name) => !/^[._]/.test(name) && name !== 'node_modules').sort();
  const loading = candidates.map(async (name) => {
    const folder = resolve(directory, name);
    const entry = await stat(folder).catch(() => refuse(`Cannot read ${folder}`));
    return entry.isDirectory() ? loadFeature(folder, directory === BUILT_IN_FEATURES) : [];
  });
  return (await Promise.all(loading)).flat();
}

/** Loads one feature: its `definition.json`, any further `*.definition.json`, and its `index` module if it has one. */
async function loadFeature(folder: string, isBuiltIn: boolean): Promise<LoadedFeature> {
  const files = await readdir(folder).catch(() => refuse(`Cannot read ${folder}`));
  if (!files.includes(MAIN_DEFINITION))
    refuse(`${folder} has no ${MAIN_DEFINITION}; start its name with "_" if it is no feature`);
  const main = await readDefinition(join(folder, MAIN_DEFINITION));
  if (main._type !== 'd:feature') refuse(`${join(folder, MAIN_DEFINITION)} must have the _type "d:feature"`);
  const others = files.filter((file) => file.endsWith(`.${MAIN_DEFINITION}`) && !file.startsWith('.'));
  const definitions = [main, ...(await Promise.all(others.map((file) => readDefinition(join(folder, file)))))];
  const module = INDEX_MODULES.find((file) => files.includes(file));
  const behaviour = module ? await importFeatureModule(join(folder, module), isBuiltIn) : {};
  return { ...withDefinitionCheck(behaviour), qname: main._qname, definitions, isBuiltIn };
}

async function readDefinition(file: string): Promise<Definition> {
  const definition = parseJson(await readFile(file).catch(() => refuse(`Cannot read ${file}`)), file);
  if (isObject(definition) && isDefinitionKind(definition._type) && isQName(definition._qname))
    return definition as Definition;
  return refuse(`${file} needs a _type such as "d:feature" and a _qname such as "custom:seo"`);
}

async function importFeatureModule(file: string, isBuiltIn: boolean): Promise<featureApi.Feature> {
  if (isBuiltIn) return (await import(pathToFileURL(file).href)).default;
  // jiti loads a user's module: Node 20 cannot run TypeScript, and a folder outside a package could not resolve
  // `dragoman-cms`.
  const { createJiti } = await import('jiti');
  const virtualModules: Record<string, unknown> = {
    'dragoman-cms/feature': featureApi,
    'dragoman-cms/translation': translationApi,
  };
  for (const [name, api] of await findApiModules(BUILT_IN_FEATURES))
    virtualModules[name] = await import(pathToFileURL(api).href);
  const alias = Object.fromEntries(await findApiModules(dirname(dirname(file))));
  const module = await createJiti(file, { virtualModules, alias, fsCache: false, interopDefault: false })
    .import<{ default?: unknown }>(file)
    .catch((error) => refuse(`Cannot load ${file}: ${messageOf(error).split('\nRequire stack')[0]}`));
  return checkFeatureModule(module.default, file);
}

/** The `api` module of each feature in `directory` that has one, with the name that other features import it by. */
async function findApiModules(directory: string): Promise<[name: string, file: string][]> {
  const { glob } = await import('tinyglobby');
  const files = await glob('*/api.{ts,mts,js,mjs}', { cwd: directory, absolute: true });
  return files.map((file) => [`dragoman-cms/features/${basename(dirname(file))}`, file]);
}

/** Turns a feature's `checkDefinition` into an interceptor that checks all definitions whenever one is written. */
function withDefinitionCheck(feature: featureApi.Feature): featureApi.Feature {
  const { checkDefinition, interceptors = [] } = feature;
  if (!checkDefinition) return feature;
  const checkAll = featureApi.defineInterceptor({
    on: ['create', 'update', 'delete'],
    when: ({ node }) => isDefinitionKind(node._type),
    async run({ changes }, next) {
      await next();
      const dictionary = await changes.dictionary();
      for (const definition of dictionary.all()) checkDefinition(definition, dictionary);
    },
  });
  return { ...feature, interceptors: [...interceptors, checkAll] };
}

function refuse(message: string): never {
  throw new DragomanError('invalid', message);
}
