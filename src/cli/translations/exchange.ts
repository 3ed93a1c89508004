import { Command } from 'commander';
import type { XliffImportReport } from '../../shared/replies/translation.ts';
import { type ApiClient, type ConnectFlags, withApi, withConnectFlags } from '../connect.ts';
import { commaList } from '../flags.ts';
import { pluralize, printable } from '../output.ts';
import { type SelectionFlags, withSelectionFlags } from './selection.ts';
import { type ImportReport, queryString, saveReply, upload } from './transfer.ts';

type ExchangeFlags = ConnectFlags &
  SelectionFlags &
  Partial<Record<'locale' | 'sourceLocale' | 'xliff' | 'origin' | 'encoding', string>> & {
    state?: string[];
    fillTargets?: boolean;
    machine?: boolean;
    exactLocales?: boolean;
  };

/** An `export` subcommand that saves the reply to `request` in a file, or prints it. */
function exportSubcommand(
  description: string,
  request: (api: ApiClient, flags: ExchangeFlags) => Promise<Response>,
): Command {
  return withConnectFlags(new Command('export'))
    .description(description)
    .argument('[file]', 'the file to write', '-')
    .action((file: string, flags: ExchangeFlags) =>
      withApi(flags, async (api) => saveReply(await request(api, flags), file)),
    );
}

/** An `import` subcommand. `send` uploads the file and returns the summary to print. */
function importSubcommand(
  description: string,
  send: (api: ApiClient, file: string, flags: ExchangeFlags) => Promise<string>,
): Command {
  return withConnectFlags(new Command('import'))
    .description(description)
    .argument('<file>', 'the file to read, or - for standard input')
    .option('--encoding <name>', 'the encoding of a file that is not Unicode, such as windows-1250')
    .action(async (file: string, flags: ExchangeFlags) =>
      console.log(await withApi(flags, (api) => send(api, file, flags))),
    );
}

async function projectPath(api: ApiClient, { repository }: ExchangeFlags): Promise<string> {
  const { projectId } = await api.call<{ projectId: string }>('GET', `/repositories/${encodeURIComponent(repository)}`);
  return `/projects/${projectId}`;
}

export function xliffCommand(): Command {
  const exporting = exportSubcommand('write the sentences of masters and their translations', (api, flags) => {
    const { locale, sourceLocale, type, query, xliff: version, state: states, fillTargets } = flags;
    return api.send('POST', `${api.branch}/i18n/xliff/export`, {
      locale,
      sourceLocale,
      type,
      query,
      version,
      states,
      fillTargets,
    });
  })
    .requiredOption('--locale <locale>', 'the locale to translate into')
    .option('--source-locale <locale>', 'only masters in this locale')
    .option(
      '--state <states>',
      'only masters with a sentence that is untranslated, stale, machine, person or approved',
      commaList,
    )
    .option('--fill-targets', 'give each untranslated sentence its source as the target, as OmegaT needs')
    .option('--xliff <version>', '1.2 or 2.0', '1.2');
  const importing = importSubcommand(
    'apply a file that has come back from a translator',
    async (api, file, { encoding }) => {
      const path = `${api.branch}/i18n/xliff/import${queryString({ encoding })}`;
      const { imported, unchanged, refused, approved, notApproved } = await upload<XliffImportReport>(api, path, file);
      for (const { master } of notApproved)
        console.error(
          printable(`${file}: ${master} is not approved, as not every sentence of it is final and current`),
        );
      const units = `${pluralize(imported, 'unit')} imported, ${unchanged} unchanged, ${refused.length} refused`;
      return `${units}; ${pluralize(approved, 'translation')} approved.`;
    },
  );
  return new Command('xliff')
    .description('exchange translations with CAT tools')
    .addCommand(withSelectionFlags(exporting))
    .addCommand(importing);
}

export function memoryCommand(): Command {
  const exporting = exportSubcommand('write translation memory as TMX', async (api, flags) => {
    const { sourceLocale: from, locale: to, origin } = flags;
    return api.send('GET', `${await projectPath(api, flags)}/memory/tmx${queryString({ from, to, origin })}`);
  })
    .option('--locale <locale>', 'only translations into this locale')
    .option('--source-locale <locale>', 'only translations from this locale')
    .option('--origin <origin>', 'only machine or approved entries');
  const importing = importSubcommand('approve the translations of a TMX file', async (api, file, flags) => {
    const { encoding, machine, exactLocales } = flags;
    const path = `${await projectPath(api, flags)}/memory/tmx${queryString({ encoding, machine, exactLocales })}`;
    const { imported, skipped, refused } = await upload<ImportReport & { imported: number; skipped: number }>(
      api,
      path,
      file,
    );
    const left = skipped > 0 ? `, ${skipped} skipped as machine output (--machine takes them)` : '';
    return `${pluralize(imported, 'sentence')} imported, ${refused.length} refused${left}.`;
  })
    .option('--machine', 'also approve what an export marked as machine output')
    .option('--exact-locales', "keep the file's locales, rather than fit them to the project's");
  return new Command('memory')
    .description('exchange translation memory as TMX')
    .addCommand(exporting)
    .addCommand(importing);
}

export function glossaryCommand(): Command {
  const exporting = exportSubcommand('write the glossary as CSV', async (api, flags) =>
    api.send('GET', `${await projectPath(api, flags)}/glossary/csv${queryString({ locale: flags.locale })}`),
  ).option('--locale <locale>', 'only the terms for this locale, and those for all');
  const importing = importSubcommand(
    'add or replace the terms of a CSV, xlsx or TBX file',
    async (api, file, flags) => {
      const { encoding, locale, sourceLocale, exactLocales } = flags;
      const path = `${await projectPath(api, flags)}/glossary/csv${queryString({ encoding, locale, sourceLocale, exactLocales })}`;
      const { created, updated, refused } = await upload<ImportReport & { created: number; updated: number }>(
        api,
        path,
        file,
      );
      return `${pluralize(created, 'term')} added, ${updated} replaced, ${refused.length} refused.`;
    },
  )
    .option('--locale <locale>', 'the locale of rows that name none')
    .option('--source-locale <locale>', 'the source locale of rows that name none, or of a TBX file')
    .option('--exact-locales', "keep the file's locales, rather than fit them to the project's");
  return new Command('glossary')
    .description('export the glossary as CSV, or import it from CSV, xlsx or TBX')
    .addCommand(exporting)
    .addCommand(importing);
}
