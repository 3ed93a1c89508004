import type { Command } from 'commander';

export function adminCommands(): Command[] {
  return [];
}
