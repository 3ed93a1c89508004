import { setTimeout as sleep } from 'node:timers/promises';
import { Command, InvalidArgumentError, Option } from 'commander';
import { DragomanError } from '../base/errors.ts';
import { type JsonValue, tryParseJson } from '../shared/json.ts';
import { type ApiClient, type ConnectFlags, withApi, withConnectFlags } from './connect.ts';
import { pluralize, reportFailure } from './output.ts';
import { startProgress } from './progress.ts';

const POLL_MS = 200;

type Assignment = [string, string];
type MigrateFlags = ConnectFlags & {
  rename?: Assignment[];
  fill?: Assignment[];
  drop?: string[];
  dryRun?: boolean;
  resume?: string;
};

type Migration = Record<'done' | 'changed' | 'failed', number> & {
  _doc: string;
  state: string;
  dryRun: boolean;
  failures: { node: string; message: string }[];
};

export function migrateCommand(): Command {
  return withConnectFlags(new Command('migrate'))
    .description('rename, fill or drop properties over all nodes of a type; each flag can be repeated')
    .argument('[type]', 'the QName of a type, which includes its subtypes')
    .option('--rename <old=new>', 'give a property another name', addAssignment)
    .option('--fill <property=value>', 'set it where it has no value; the value is JSON, or else text', addAssignment)
    .option('--drop <property>', 'remove a property', (path: string, paths: string[] = []) => [...paths, path])
    .option('--dry-run', 'count what would change and fail, and change nothing')
    .addOption(
      new Option('--resume <id>', 'wait for one that was started').conflicts(['rename', 'fill', 'drop', 'dryRun']),
    )
    .action((type: string | undefined, flags: MigrateFlags) => withApi(flags, (api) => migrate(api, type, flags)));
}

function addAssignment(text: string, earlier: Assignment[] = []): Assignment[] {
  const [, key, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (key === undefined || value === undefined) throw new InvalidArgumentError('It needs an = between its two parts.');
  if (earlier.some(([other]) => other === key)) throw new InvalidArgumentError(`"${key}" is given twice.`);
  return [...earlier, [key, value]];
}

function jsonOrText(text: string): JsonValue {
  const value = tryParseJson(text);
  return value === undefined ? text : value;
}

async function migrate(api: ApiClient, type: string | undefined, flags: MigrateFlags): Promise<void> {
  const { rename = [], fill = [], drop, dryRun, resume } = flags;
  if (!type && !resume)
    throw new DragomanError('invalid', 'Name a type, as in: dragoman migrate site:page --drop teaser');
  const values = Object.fromEntries(fill.map(([path, text]) => [path, jsonOrText(text)]));
  const plan = { type, rename: Object.fromEntries(rename), fill: values, drop, dryRun };
  const id = resume ?? (await api.call<Migration>('POST', `${api.branch}/migrations`, plan))._doc;
  if (!resume && !dryRun) console.error(`If this is interrupted: dragoman migrate --resume ${id}`);

  const ended = await waitFor(api, id);
  const [changed, failed] = ended.dryRun ? ['would change', 'would fail'] : ['changed', 'failed'];
  console.log(`Of ${pluralize(ended.done, 'node')}, ${ended.changed} ${changed} and ${ended.failed} ${failed}.`);
  for (const { node, message } of ended.failures) reportFailure(`${node}: ${message}`);
}

async function waitFor(api: ApiClient, id: string): Promise<Migration> {
  const progress = startProgress('Nodes');
  try {
    for (; ; await sleep(POLL_MS)) {
      const migration = await api.call<Migration>('GET', `${api.branch}/migrations/${encodeURIComponent(id)}`);
      progress.update(migration.done);
      if (migration.state !== 'running') return migration;
    }
  } finally {
    progress.finish();
  }
}
