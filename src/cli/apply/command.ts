import { Command } from 'commander';
import { type ConnectFlags, withApi, withConnectFlags } from '../connect.ts';

export function applyCommand(): Command {
  const command = new Command('apply')
    .description('load a folder of definitions, nodes, descriptors, webhooks and project settings')
    .argument('<folder>', 'JSON and YAML files, at any depth')
    .option('--dry-run', 'show what would change, and write nothing');
  return withConnectFlags(command).action(async (folder: string, flags: ConnectFlags & { dryRun?: boolean }) => {
    const [{ readItems }, { apply }] = await Promise.all([import('./read-items.ts'), import('./apply.ts')]);
    const items = await readItems(folder);
    await withApi(flags, (api) => apply(api, items, { isDryRun: flags.dryRun === true, print: console.log }), {
      mayCreate: true,
    });
  });
}
