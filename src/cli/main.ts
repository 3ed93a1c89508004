#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command } from 'commander';
import { DragomanError } from '../base/errors.ts';
import { adminCommands } from './admin/commands.ts';
import { contentCommands } from './content/commands.ts';
import { filesCommands } from './files/commands.ts';
import { serveCommand } from './serve.ts';
import { translationsCommands } from './translations/commands.ts';

const manifest: { description: string; version: string } = createRequire(import.meta.url)('dragoman-cms/package.json');

const program = new Command('dragoman').description(manifest.description).version(manifest.version);
const commands = [
  serveCommand(),
  ...contentCommands(),
  ...translationsCommands(),
  ...filesCommands(),
  ...adminCommands(),
];
for (const command of commands) program.addCommand(command);

try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof DragomanError)) throw error;
  console.error(`dragoman: ${error.message}`);
  process.exitCode = 1;
}
