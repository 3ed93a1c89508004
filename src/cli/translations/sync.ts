import { createInterface } from 'node:readline/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { Command, Option } from 'commander';
import { DragomanError, type Problem } from '../../base/errors.ts';
import type { BulkRun, RunEstimate } from '../../shared/replies/translation.ts';
import type { List } from '../../store/list.ts';
import { type ApiClient, type ConnectFlags, withApi, withConnectFlags } from '../connect.ts';
import { commaList } from '../flags.ts';
import { pluralize, printable, reportFailure } from '../output.ts';
import { startProgress } from '../progress.ts';
import { type SelectionFlags, withSelectionFlags } from './selection.ts';

const POLL_MS = 200;
const FAILURES_SHOWN = 20;

type SyncFlags = ConnectFlags &
  SelectionFlags & {
    locale?: string[];
    dryRun?: boolean;
    estimate: boolean;
    yes?: boolean;
    resume?: string;
    skip?: boolean;
    cancel?: string;
  };

export function syncCommand(): Command {
  const selectionOptions = ['locale', 'type', 'query', 'dryRun'];
  return withSelectionFlags(withConnectFlags(new Command('sync')))
    .description('translate all that is missing or behind, after an estimate')
    .option('--locale <locales>', 'only these locales, separated by commas', commaList)
    .option('--dry-run', 'print the estimate and stop')
    .addOption(new Option('--no-estimate', 'start at once, without an estimate or a question').conflicts('dryRun'))
    .option('-y, --yes', 'do not ask before starting')
    .addOption(new Option('--resume <run>', 'go on with a paused or blocked run').conflicts(selectionOptions))
    .option('--skip', 'with --resume, go on without the service and languages that block the run')
    .addOption(
      new Option('--cancel <run>', 'end a run, and keep what it has done').conflicts([...selectionOptions, 'resume']),
    )
    .action((flags: SyncFlags) => withApi(flags, (api) => sync(api, flags)));
}

async function sync(api: ApiClient, flags: SyncFlags): Promise<void> {
  const runs = `${api.branch}/i18n/runs`;
  const pathOf = (id: string): string => `${runs}/${encodeURIComponent(id)}`;
  if (flags.skip && !flags.resume) throw new DragomanError('invalid', '--skip needs --resume');
  if (flags.cancel) return console.log(describeRun(await api.call('POST', `${pathOf(flags.cancel)}/cancel`)));
  const started = flags.resume
    ? await api.call<BulkRun>('POST', `${pathOf(flags.resume)}/resume`, { skip: flags.skip })
    : await estimateAndStart(api, runs, flags);
  if (!started) return;

  const path = pathOf(started._doc);
  const run = await waitForRun(api, path);
  console.log(describeRun(run));
  type Failure = Problem & { master: string; locale: string };
  const { rows, total_rows } = await api.call<List<Failure>>('GET', `${path}/failures?limit=${FAILURES_SHOWN}`);
  for (const { master, locale, path, message } of rows) reportFailure(`${master} ${locale} ${path}: ${message}`);
  if (total_rows > rows.length) reportFailure(`The rest are at GET ${path}/failures`);
  if (run.problem) reportFailure(run.problem.message);
  if (run.state === 'cancelled') process.exitCode = 1;
  else if (run.state !== 'finished') reportFailure(`To go on: dragoman sync --resume ${run._doc}`);
}

/** Prints the estimate and starts a run. Returns undefined for a dry run, or if the user declines. */
async function estimateAndStart(api: ApiClient, runs: string, flags: SyncFlags): Promise<BulkRun | undefined> {
  const { type, query, locale, dryRun, yes } = flags;
  const selection = { type, query, locales: locale };
  if (!flags.estimate) return api.call<BulkRun>('POST', runs, selection);
  const estimate = await api.call<RunEstimate>('POST', `${runs}/estimate`, selection);
  console.log(describeEstimate(estimate));
  for (const { problem } of estimate.services) if (problem) reportFailure(problem);
  if (dryRun) return undefined;
  if (estimate.characters > 0 && !yes && process.stdin.isTTY && !(await confirm())) return undefined;
  return api.call<BulkRun>('POST', runs, selection);
}

async function confirm(): Promise<boolean> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const answer = await terminal.question('Start? [y/N] ').catch(() => '');
  terminal.close();
  return /^y(es)?$/i.test(answer.trim());
}

/**
 * Polls a run and shows its progress until it stops. Ctrl-C pauses the run, so that the server does not go on spending
 * after the command has ended.
 */
async function waitForRun(api: ApiClient, path: string): Promise<BulkRun> {
  const progress = startProgress('Translating');
  let isInterrupted = false;
  let lastProblem: string | undefined;
  const interrupt = (): void => {
    isInterrupted = true;
  };
  process.once('SIGINT', interrupt);
  try {
    for (; ; await sleep(POLL_MS)) {
      const run = await api.call<BulkRun>('GET', path);
      progress.update(run.done, run.total);
      if (run.state !== 'running') return run;
      if (isInterrupted) return await api.call<BulkRun>('POST', `${path}/pause`);
      if (run.problem && run.problem.message !== lastProblem)
        console.error(`\n${printable(run.problem.message)}; trying again`);
      lastProblem = run.problem?.message ?? lastProblem;
    }
  } finally {
    process.off('SIGINT', interrupt);
    progress.finish();
  }
}

function describeEstimate({
  nodes,
  translations,
  characters,
  charactersInMemory,
  cost,
  currency,
}: RunEstimate): string {
  if (translations === 0) return 'Nothing needs translating.';
  const amount = cost?.toLocaleString('en', { minimumFractionDigits: 2, maximumFractionDigits: cost < 0.01 ? 6 : 2 });
  const price = amount ? `, costing about ${[amount, currency].filter(Boolean).join(' ')}` : '';
  const text = `${pluralize(characters, 'character')} to send${price}; ${charactersInMemory.toLocaleString('en')} more are in memory`;
  return `${pluralize(translations, 'translation')} of ${pluralize(nodes, 'node')}: ${text}.`;
}

function describeRun({ _doc, state, done, total = done, failed, skipped }: BulkRun): string {
  const rest = `${pluralize(failed, 'translation')} failed${skipped > 0 ? `, ${skipped} skipped` : ''}`;
  return `Run ${_doc} is ${state}: ${done.toLocaleString('en')} of ${pluralize(total, 'master')} done, ${rest}.`;
}
