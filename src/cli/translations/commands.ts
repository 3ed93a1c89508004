import type { Command } from 'commander';
import { glossaryCommand, memoryCommand, xliffCommand } from './exchange.ts';
import { statusCommand } from './status.ts';
import { syncCommand } from './sync.ts';

export function translationsCommands(): Command[] {
  return [statusCommand(), syncCommand(), xliffCommand(), memoryCommand(), glossaryCommand()];
}
