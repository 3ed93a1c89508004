import type { Command } from 'commander';

export function translationsCommands(): Command[] {
  return [];
}
