import { glob } from 'tinyglobby';
import { DragomanError } from '../../base/errors.ts';
import { type Config, projectPath } from '../config.ts';
import { GENERATED } from '../project-folder.ts';
import { Finder, type Finding } from './finder.ts';
import { scanScript } from './script.ts';

const FUNCTIONS = ['t', '$t', 'i18n', 'msg'];
const COMPONENTS = ['T'];
const CODE = /\.(?:[cm]?[jt]sx?|vue|svelte)$/;
const NOT_THE_APP = ['**/*.d.ts', '**/*.min.js', '**/*.{test,spec}.*', '**/__tests__/**'];

/** The messages in the project's code, one a key. Throws one error that names every file that cannot be parsed. */
export async function scanCode(config: Config, warnings: string[]): Promise<Finding[]> {
  const { functions = FUNCTIONS, components = COMPONENTS } = config.extract ?? {};
  const names = [...functions.map((name) => `${name}\\b\\s*[(\`<?]`), ...components.map((name) => `[<.]${name}\\b`)];
  const mention = new RegExp(names.join('|').replaceAll('$', '\\$'));
  const finders: Finder[] = [];
  const faults: string[] = [];
  for (const path of await findCode(config)) {
    try {
      const file = await config.folder.read(path);
      if (!file || !mention.test(file.text)) continue;
      const finder = new Finder(file, { functions, components });
      if (path.endsWith('.vue')) (await import('./vue.ts')).scanVue(finder);
      else if (path.endsWith('.svelte')) (await import('./svelte.ts')).scanSvelte(finder);
      else scanScript(finder, file.text, path);
      finders.push(finder);
    } catch (error) {
      if (!(error instanceof DragomanError)) throw error;
      faults.push(error.message);
    }
  }
  if (faults.length > 0) throw new DragomanError('invalid', faults.join('\n'));
  for (const warning of finders.flatMap((finder) => finder.warnings)) warnings.push(warning);
  const findings = finders.flatMap((finder) => finder.findings);
  return merge(findings, warnings);
}

/** One finding a key. Where two places disagree, the first wins. */
function merge(findings: readonly Finding[], warnings: string[]): Finding[] {
  const byKey = new Map<string, Finding>();
  for (const finding of findings) {
    const first = byKey.get(finding.key) ?? finding;
    byKey.set(finding.key, first);
    for (const field of ['text', 'context'] as const) {
      first[field] ??= finding[field];
      if (finding[field] !== undefined && finding[field] !== first[field])
        warnings.push(
          `${finding.place}: "${finding.key}" has another ${field} at ${first.place}; give each its own id`,
        );
    }
  }
  return [...byKey.values()];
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
