import type { Command } from 'commander';

export function filesCommands(): Command[] {
  return [];
}
