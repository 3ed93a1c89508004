import type { Command } from 'commander';
import { parseJson } from '../../base/text.ts';

export type SelectionFlags = { type?: string; query?: unknown };

/** Adds `--type` and `--query`, which narrow a command to some masters. */
export function withSelectionFlags(command: Command): Command {
  return command
    .option('--type <qname>', 'only masters of this type and its subtypes')
    .option('--query <json>', 'only masters that match this MongoDB query', (text) =>
      parseJson(Buffer.from(text), '--query'),
    );
}
