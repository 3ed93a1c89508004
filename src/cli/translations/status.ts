import { Command } from 'commander';
import type { Coverage } from '../../shared/replies/translation.ts';
import { type ConnectFlags, withApi, withConnectFlags } from '../connect.ts';
import { formatTable } from '../table.ts';

const COLUMNS = ['locale', 'type', 'total', 'current', 'pending', 'missing', 'stale', 'failed', 'approved'] as const;

/** `offer` describes the bulk run that would translate what is missing. */
type CoverageReply = Coverage & { offer?: { body: { locales: string[] } } };

export function statusCommand(): Command {
  return withConnectFlags(new Command('status'))
    .description('show how far each locale and type is translated')
    .option('--json', 'print the coverage as JSON')
    .option('--check', 'end with status 1 unless every translation is current')
    .action(async (flags: ConnectFlags & { json?: boolean; check?: boolean }) => {
      const coverage = await withApi(flags, (api) => api.call<CoverageReply>('GET', `${api.branch}/i18n/coverage`));
      console.log(flags.json ? JSON.stringify(coverage, null, 2) : describe(coverage));
      if (flags.check && coverage.rows.some(({ current, total }) => current < total)) process.exitCode = 1;
    });
}

function describe({ rows, counting, offer }: CoverageReply): string {
  const cells = rows.map((row) => COLUMNS.map((name) => row[name]));
  const advice = offer && `To translate what is missing: dragoman sync --locale ${offer.body.locales.join(',')}`;
  return [
    rows.length > 0 ? formatTable(COLUMNS, cells) : 'No master asks for a translation.',
    counting && 'A definition has just changed, and its nodes are still being counted.',
    advice,
  ]
    .filter(Boolean)
    .join('\n\n');
}
