import { createRequire } from 'node:module';
import { Command } from 'commander';
import { exportCommand, importCommand } from './admin/archive.ts';
import { tokenCommand } from './admin/token.ts';
import { userCommand } from './admin/user.ts';
import { applyCommand } from './apply/command.ts';
import { filesCommands } from './files/commands.ts';
import { migrateCommand } from './migrate.ts';
import { serveCommand } from './serve.ts';
import { glossaryCommand, memoryCommand, xliffCommand } from './translations/exchange.ts';
import { statusCommand } from './translations/status.ts';
import { syncCommand } from './translations/sync.ts';
import { typesCommand } from './types/command.ts';

const manifest: { description: string; version: string } = createRequire(import.meta.url)('dragoman-cms/package.json');

/**
 * The `dragoman` command with all its subcommands. Each subcommand imports its heavy modules only when it runs, so that
 * start-up stays quick.
 */
export function createProgram(): Command {
  const program = new Command('dragoman').description(manifest.description).version(manifest.version);
  const commands = [
    serveCommand(),
    // These call the REST API; see connect.ts.
    applyCommand(),
    typesCommand(),
    migrateCommand(),
    statusCommand(),
    syncCommand(),
    xliffCommand(),
    memoryCommand(),
    glossaryCommand(),
    // These work on an app's locale files and need no server.
    ...filesCommands(),
    // These open the store directly, whether or not a server is running.
    userCommand(),
    tokenCommand(),
    exportCommand(),
    importCommand(),
  ];
  for (const command of commands) program.addCommand(command);
  return program;
}
