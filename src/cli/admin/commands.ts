import type { Command } from 'commander';
import { exportCommand, importCommand } from './archive.ts';
import { tokenCommand } from './token.ts';
import { userCommand } from './user.ts';

/** They work straight on the store, beside a running server or with none. */
export function adminCommands(): Command[] {
  return [userCommand(), tokenCommand(), exportCommand(), importCommand()];
}
