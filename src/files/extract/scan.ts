import { glob } from 'tinyglobby';
import { DragomanError } from '../../base/errors.ts';
import { isObject } from '../../shared/json.ts';
import { type Config, projectPath } from '../config.ts';
import { readJsonValue } from '../formats/json.ts';
import { GENERATED } from '../project-folder.ts';
import type { TextFile } from '../text-file.ts';
import { type FoundMessage, MessageCollector } from './collector.ts';
import { RUNTIME_MODULE } from './jsx.ts';
import { SCOPE_MAKERS } from './scopes.ts';
import { type AppTraits, scanScript } from './script.ts';

const FUNCTIONS = ['t', '$t', 'i18n', 'msg'];
const COMPONENTS = ['T'];
const CODE = /\.(?:[cm]?[jt]sx?|vue|svelte)$/;
const NOT_THE_APP = ['**/*.d.ts', '**/*.min.js', '**/*.{test,spec}.*', '**/__tests__/**'];

/** Finds the messages in the project's code, in order. Throws one error that lists every unparsable file. */
export async function scanCode(config: Config, warnings: string[], hasPlugin: boolean): Promise<FoundMessage[]> {
  const { functions = FUNCTIONS, components = COMPONENTS } = config.extract ?? {};
  const names = [
    ...functions.map((name) => `${name}\\b\\s*[(\`<?]`),
    ...components.map((name) => `[<.]${name}\\b`),
    SCOPE_MAKERS.source,
    '<Plural\\b',
    RUNTIME_MODULE.source,
  ];
  const mention = new RegExp(names.join('|').replaceAll('$', '\\$'));
  const faults: string[] = [];
  const noteFault = (error: unknown): undefined => {
    if (!(error instanceof DragomanError)) throw error;
    faults.push(error.message);
  };
  const files: TextFile[] = [];
  for (const path of await findCode(config)) {
    const file = await config.folder.read(path).catch(noteFault);
    if (file && mention.test(file.text)) files.push(file);
  }
  const usesRuntime = files.some(({ text }) => RUNTIME_MODULE.test(text));
  const lacksPlugin = usesRuntime && !hasPlugin && !(await configuresPlugin(config));
  const app = { usesRuntime, lacksPlugin, libraries: usesRuntime ? await librariesOf(config) : [] };
  const collectors = files.map((file) => new MessageCollector(file, { functions, components }));
  for (const collector of collectors) await scanFile(collector, app).catch(noteFault);
  if (faults.length > 0) throw new DragomanError('invalid', faults.join('\n'));
  const findings = collectors.map((collector) => collector.finish());
  for (const warning of findings.flatMap((found) => found.warnings)) warnings.push(warning);
  return findings.flatMap((found) => found.messages);
}

async function scanFile(collector: MessageCollector, app: AppTraits): Promise<void> {
  const { path, text } = collector.file;
  if (path.endsWith('.vue')) (await import('./vue.ts')).scanVue(collector);
  else if (path.endsWith('.svelte')) (await import('./svelte.ts')).scanSvelte(collector);
  else scanScript(collector, text, path, 0, app);
}

/** Whether a build's config names the Vite plugin. */
async function configuresPlugin({ folder }: Config): Promise<boolean> {
  for (const path of await glob('**/*.config.{js,ts,mjs,mts,cjs}', { cwd: folder.root, ignore: GENERATED }))
    if ((await folder.read(path).catch(() => undefined))?.text.includes('dragoman-cms/vite')) return true;
  return false;
}

/**
 * The third-party packages that the app installs by version. A `<T>` imported from one of them is not ours. Workspace
 * packages are left out, because they may re-export ours.
 */
async function librariesOf({ folder }: Config): Promise<string[]> {
  const file = await folder.read('package.json');
  const manifest = file && readJsonValue(file);
  const lists = isObject(manifest) ? [manifest.dependencies, manifest.devDependencies].filter(isObject) : [];
  return lists
    .flatMap((list) => Object.entries(list))
    .filter(([name, version]) => name !== 'dragoman-cms' && /^(?:[~^>=]*\d|latest$)/.test(String(version)))
    .map(([name]) => name);
}

async function findCode({ folder, extract: { include, exclude = [] } = {} }: Config): Promise<string[]> {
  const ignore = [...(include ? ['**/node_modules/**'] : [...GENERATED, ...NOT_THE_APP]), ...exclude];
  const paths = await glob(include?.map(projectPath) ?? '**/*', {
    cwd: folder.root,
    ignore,
    followSymbolicLinks: false,
  });
  return paths.filter((path) => CODE.test(path)).sort();
}
