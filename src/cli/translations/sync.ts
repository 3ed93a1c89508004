import { createInterface } from 'node:readline/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { Command, Option } from 'commander';
import { DragomanError, type Problem } from '../../base/errors.ts';
import type { List } from '../../store/list.ts';
import { type Api, type ConnectFlags, withApi, withConnectFlags } from '../connect.ts';
import { commaList } from '../flags.ts';
import { startProgress } from '../progress.ts';
import { complain, counted, plain } from './output.ts';
import { type SelectionFlags, withSelectionFlags } from './selection.ts';

const POLL_MS = 200;
const FAILURES_SHOWN = 20;

type Flags = ConnectFlags &
  SelectionFlags & {
    locale?: string[];
    dryRun?: boolean;
    estimate: boolean;
    yes?: boolean;
    resume?: string;
    skip?: boolean;
    cancel?: string;
  };

type Estimate = Record<'nodes' | 'translations' | 'characters' | 'charactersInMemory', number> & {
  cost?: number;
  currency?: string;
  services: { problem?: string }[];
};

type Run = Record<'done' | 'failed' | 'skipped', number> & {
  _doc: string;
  state: string;
  total?: number;
  problem?: { message: string };
};

export function syncCommand(): Command {
  const selecting = ['locale', 'type', 'query', 'dryRun'];
  return withSelectionFlags(withConnectFlags(new Command('sync')))
    .description('translate all that is missing or behind, after an estimate')
    .option('--locale <locales>', 'only these locales, separated by commas', commaList)
    .option('--dry-run', 'print the estimate and stop')
    .addOption(new Option('--no-estimate', 'start at once, without an estimate or a question').conflicts('dryRun'))
    .option('-y, --yes', 'do not ask before starting')
    .addOption(new Option('--resume <run>', 'go on with a paused or blocked run').conflicts(selecting))
    .option('--skip', 'with --resume, go on without the service and languages that block the run')
    .addOption(new Option('--cancel <run>', 'end a run, and keep what it has done').conflicts([...selecting, 'resume']))
    .action((flags: Flags) => withApi(flags, (api) => sync(api, flags)));
}

async function sync(api: Api, flags: Flags): Promise<void> {
  const runs = `${api.branch}/i18n/runs`;
  const pathOf = (id: string): string => `${runs}/${encodeURIComponent(id)}`;
  if (flags.skip && !flags.resume) throw new DragomanError('invalid', '--skip needs --resume');
  if (flags.cancel) return console.log(describeRun(await api.call('POST', `${pathOf(flags.cancel)}/cancel`)));
  const started = flags.resume
    ? await api.call<Run>('POST', `${pathOf(flags.resume)}/resume`, { skip: flags.skip })
    : await start(api, runs, flags);
  if (!started) return;

  const path = pathOf(started._doc);
  const run = await follow(api, path);
  console.log(describeRun(run));
  type Failure = Problem & { master: string; locale: string };
  const { rows, total_rows } = await api.call<List<Failure>>('GET', `${path}/failures?limit=${FAILURES_SHOWN}`);
  for (const { master, locale, path, message } of rows) complain(`${master} ${locale} ${path}: ${message}`);
  if (total_rows > rows.length) complain(`The rest are at GET ${path}/failures`);
  if (run.problem) complain(run.problem.message);
  if (run.state === 'cancelled') process.exitCode = 1;
  else if (run.state !== 'finished') complain(`To go on: dragoman sync --resume ${run._doc}`);
}

async function start(api: Api, runs: string, flags: Flags): Promise<Run | undefined> {
  const { type, query, locale, dryRun, yes } = flags;
  const selection = { type, query, locales: locale };
  if (!flags.estimate) return api.call<Run>('POST', runs, selection);
  const estimate = await api.call<Estimate>('POST', `${runs}/estimate`, selection);
  console.log(describeEstimate(estimate));
  for (const { problem } of estimate.services) if (problem) complain(problem);
  if (dryRun) return undefined;
  if (estimate.characters > 0 && !yes && process.stdin.isTTY && !(await confirm())) return undefined;
  return api.call<Run>('POST', runs, selection);
}

async function confirm(): Promise<boolean> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const answer = await terminal.question('Start? [y/N] ').catch(() => '');
  terminal.close();
  return /^y(es)?$/i.test(answer.trim());
}

/** Until the run stops. Ctrl-C pauses it, so that nothing goes on being spent unseen. */
async function follow(api: Api, path: string): Promise<Run> {
  const progress = startProgress('Translating');
  let isInterrupted = false;
  let said: string | undefined;
  const interrupt = (): void => {
    isInterrupted = true;
  };
  process.once('SIGINT', interrupt);
  try {
    for (; ; await sleep(POLL_MS)) {
      const run = await api.call<Run>('GET', path);
      progress.update(run.done, run.total);
      if (run.state !== 'running') return run;
      if (isInterrupted) return await api.call<Run>('POST', `${path}/pause`);
      if (run.problem && run.problem.message !== said) console.error(`\n${plain(run.problem.message)}; trying again`);
      said = run.problem?.message ?? said;
    }
  } finally {
    process.off('SIGINT', interrupt);
    progress.finish();
  }
}

function describeEstimate({ nodes, translations, characters, charactersInMemory, cost, currency }: Estimate): string {
  if (translations === 0) return 'Nothing needs translating.';
  const amount = cost?.toLocaleString('en', { minimumFractionDigits: 2, maximumFractionDigits: cost < 0.01 ? 6 : 2 });
  const price = amount ? `, costing about ${[amount, currency].filter(Boolean).join(' ')}` : '';
  const text = `${counted(characters, 'character')} to send${price}; ${charactersInMemory.toLocaleString('en')} more are in memory`;
  return `${counted(translations, 'translation')} of ${counted(nodes, 'node')}: ${text}.`;
}

function describeRun({ _doc, state, done, total = done, failed, skipped }: Run): string {
  const rest = `${counted(failed, 'translation')} failed${skipped > 0 ? `, ${skipped} skipped` : ''}`;
  return `Run ${_doc} is ${state}: ${done.toLocaleString('en')} of ${counted(total, 'master')} done, ${rest}.`;
}
