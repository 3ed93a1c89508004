import type { Command } from 'commander';

export function contentCommands(): Command[] {
  return [];
}
