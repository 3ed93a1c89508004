import { glob } from 'tinyglobby';
import { DragomanError } from '../../base/errors.ts';
import { type Config, projectPath } from '../config.ts';
import { GENERATED } from '../project-folder.ts';
import { type FoundMessage, MessageCollector } from './collector.ts';
import { scanScript } from './script.ts';

const FUNCTIONS = ['t', '$t', 'i18n', 'msg'];
const COMPONENTS = ['T'];
const CODE = /\.(?:[cm]?[jt]sx?|vue|svelte)$/;
const NOT_THE_APP = ['**/*.d.ts', '**/*.min.js', '**/*.{test,spec}.*', '**/__tests__/**'];

/** Finds the messages in the project's code, one per key. Throws one error that lists every unparsable file. */
export async function scanCode(config: Config, warnings: string[]): Promise<FoundMessage[]> {
  const { functions = FUNCTIONS, components = COMPONENTS } = config.extract ?? {};
  const names = [...functions.map((name) => `${name}\\b\\s*[(\`<?]`), ...components.map((name) => `[<.]${name}\\b`)];
  const mention = new RegExp(names.join('|').replaceAll('$', '\\$'));
  const collectors: MessageCollector[] = [];
  const faults: string[] = [];
  for (const path of await findCode(config)) {
    try {
      const file = await config.folder.read(path);
      if (!file || !mention.test(file.text)) continue;
      const collector = new MessageCollector(file, { functions, components });
      if (path.endsWith('.vue')) (await import('./vue.ts')).scanVue(collector);
      else if (path.endsWith('.svelte')) (await import('./svelte.ts')).scanSvelte(collector);
      else scanScript(collector, file.text, path);
      collectors.push(collector);
    } catch (error) {
      if (!(error instanceof DragomanError)) throw error;
      faults.push(error.message);
    }
  }
  if (faults.length > 0) throw new DragomanError('invalid', faults.join('\n'));
  for (const warning of collectors.flatMap((collector) => collector.warnings)) warnings.push(warning);
  const messages = collectors.flatMap((collector) => collector.messages);
  return mergeByKey(messages, warnings);
}

/** Merges messages that share a key. If their texts or contexts differ, the first wins and a warning is added. */
function mergeByKey(messages: readonly FoundMessage[], warnings: string[]): FoundMessage[] {
  const byKey = new Map<string, FoundMessage>();
  for (const message of messages) {
    const first = byKey.get(message.key) ?? message;
    byKey.set(message.key, first);
    for (const field of ['text', 'context'] as const) {
      first[field] ??= message[field];
      if (message[field] !== undefined && message[field] !== first[field])
        warnings.push(
          `${message.location}: "${message.key}" has another ${field} at ${first.location}; give each its own id`,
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
