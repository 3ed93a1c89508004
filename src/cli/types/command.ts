import { Command } from 'commander';
import { type ConnectFlags, withConnectFlags } from '../connect.ts';

export function typesCommand(): Command {
  const command = new Command('types')
    .description('write TypeScript for the content types, for dragoman-cms/client')
    .argument('[folder]', "read the definitions of a folder that `apply` takes, instead of a server's")
    .option('--out <file>', 'the file to write', 'dragoman-types.ts')
    .option('--check', 'write nothing, and exit with 1 if the file is out of date');
  return withConnectFlags(command).action(
    async (folder: string | undefined, flags: ConnectFlags & { out: string; check?: boolean }) =>
      (await import('./write-types.ts')).writeTypes(folder, flags),
  );
}
