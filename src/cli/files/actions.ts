import { constants } from 'node:os';
import { DragomanError } from '../../base/errors.ts';
import { CONFIG_FILE, loadConfig } from '../../files/config.ts';
import { extractMessages } from '../../files/extract/extract.ts';
import { type InitOptions, writeConfig } from '../../files/init.ts';
import { buildMails } from '../../files/mail/build.ts';
import { loadMailConfig } from '../../files/mail/config.ts';
import { ProjectFolder } from '../../files/project-folder.ts';
import { translateFiles } from '../../files/run.ts';
import { formatReport } from '../../files/summary.ts';
import { startProgress } from '../progress.ts';

export type MailFlags = { config?: string; json?: boolean };
export type ExtractFlags = { config?: string; json?: boolean; dryRun?: boolean; check?: boolean };
export type TranslateFlags = ExtractFlags & { locale?: string[]; force?: boolean; accept?: boolean; prune?: boolean };

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

export async function init(flags: InitOptions): Promise<void> {
  const { config, notes } = await writeConfig(new ProjectFolder(process.cwd()), flags);
  const { $schema, ...shown } = config;
  print([
    `wrote ${CONFIG_FILE}`,
    ...Object.entries(shown).map(([name, value]) => `  ${name}: ${JSON.stringify(value)}`),
  ]);
  print([...notes, '"dragoman translate --dry-run" tells what translating would cost.']);
}

export function translate(flags: TranslateFlags): Promise<void> {
  return withJsonErrors(flags, async () => {
    const { force, accept, prune, locale: locales } = flags;
    const mode = flags.check ? 'check' : flags.dryRun ? 'dry-run' : 'write';
    const config = await loadConfig(flags.config);
    const progress = startProgress('Translating');
    const signal = mode === 'write' ? abortOnSignal() : undefined;
    const options = {
      mode,
      force,
      accept,
      prune,
      locales,
      signal,
      environment: process.env,
      onProgress: progress.update,
    } as const;
    const report = await translateFiles(config, options).finally(progress.finish);
    const { lines, faults } = formatReport(report, mode);
    warn(report.warnings);
    for (const fault of faults) console.error(fault);
    print(flags.json ? [JSON.stringify(report, null, 2)] : lines);
    if (!report.ok) process.exitCode ??= 1;
    // An SDK call that cannot be aborted would keep the process alive, so exit once the output is flushed.
    if (report.interrupted) process.stdout.write('', () => process.exit());
  });
}

export function extract(flags: ExtractFlags): Promise<void> {
  return withJsonErrors(flags, async () => {
    const dryRun = flags.dryRun || flags.check;
    const extraction = await extractMessages(await loadConfig(flags.config), { dryRun });
    if (!extraction)
      throw new DragomanError('invalid', 'Texts need a file to go to; add "locales/[locale].json" to "files"');
    const { file, added, changed, warnings } = extraction;
    const ok = !flags.check || added.length + changed.length === 0;
    const lines = [
      ...added.map((key) => `+ ${JSON.stringify(key)}`),
      ...changed.map((key) => `~ ${JSON.stringify(key)}`),
      `${file}: ${added.length} ${dryRun ? 'to add' : 'added'}, ${changed.length} ${dryRun ? 'to change' : 'changed'}.`,
    ];
    warn(warnings);
    print(flags.json ? [JSON.stringify({ ok, ...extraction }, null, 2)] : lines);
    if (!ok) process.exitCode = 1;
  });
}

export function mail(flags: MailFlags): Promise<void> {
  return withJsonErrors(flags, async () => {
    const report = await buildMails(process.cwd(), await loadMailConfig(process.cwd(), flags.config));
    const { written, unchanged, warnings } = report;
    const lines = [
      ...written.map((path) => `wrote ${path}`),
      `${written.length} written, ${unchanged.length} unchanged.`,
    ];
    warn(warnings);
    print(flags.json ? [JSON.stringify({ ok: true, ...report }, null, 2)] : lines);
  });
}

/**
 * Aborts on the first SIGINT or SIGTERM, which lets the run save its progress. A second signal exits at once; the
 * sentences already translated are in `dragoman.lock` even then.
 */
function abortOnSignal(): AbortSignal {
  const controller = new AbortController();
  for (const name of SIGNALS) {
    process.on(name, () => {
      process.exitCode = 128 + constants.signals[name];
      if (controller.signal.aborted) process.exit();
      controller.abort();
    });
  }
  return controller.signal;
}

/** With `--json`, also prints a `DragomanError` as JSON on standard output before rethrowing it. */
async function withJsonErrors({ json }: { json?: boolean }, action: () => Promise<void>): Promise<void> {
  try {
    await action();
  } catch (error) {
    if (json && error instanceof DragomanError)
      print([JSON.stringify({ ok: false, error: true, code: error.code, message: error.message }, null, 2)]);
    throw error;
  }
}

function print(lines: readonly string[]): void {
  for (const line of lines) console.log(line);
}

function warn(warnings: readonly string[]): void {
  for (const warning of warnings) console.error(`warning: ${warning}`);
}
