import { Command, Option } from 'commander';
import type { InitOptions } from '../../files/init.ts';
import { commaList } from '../flags.ts';
import type { ExtractFlags, MailFlags, TranslateFlags } from './actions.ts';

/** `init`, `translate`, `extract` and `mail`, which work on an app's locale files. */
export function filesCommands(): Command[] {
  const actions = (): Promise<typeof import('./actions.ts')> => import('./actions.ts');
  const init = new Command('init')
    .description("look for an app's locale files here, and write dragoman.config.json")
    .option('--source-locale <locale>', 'the locale that people write in')
    .option('--locales <locales>', 'the locales to translate into, with commas between', commaList)
    .option('--service <type>', 'the translation service', 'google')
    .option('--force', 'replace a config that exists')
    .action(async (flags: InitOptions) => (await actions()).init(flags));
  const translate = projectCommand('translate')
    .description("bring the translations of an app's files up to date")
    .option('--locale <locales>', 'only these locales, with commas between', commaList)
    .option('--dry-run', 'give the characters and the cost, and send and write nothing')
    .addOption(
      new Option('--check', 'exit with 1 if anything is missing or stale; needs no key').conflicts([
        'dryRun',
        'force',
        'accept',
      ]),
    )
    .option('--force', 'translate everything again, replacing hand edits')
    .addOption(new Option('--accept', 'take stale hand edits for up to date').conflicts('force'))
    .option('--prune', 'also remove the keys that only a translation has')
    .action(async (flags: TranslateFlags) => (await actions()).translate(flags));
  const extract = projectCommand('extract')
    .description("add the texts in an app's code to its source locale file")
    .option('--dry-run', 'list them, and write nothing')
    .option('--check', 'exit with 1 if the file lacks any, and write nothing')
    .action(async (flags: ExtractFlags) => (await actions()).extract(flags));
  const mail = new Command('mail')
    .description('compile MJML and plain-text mails, with their translations, to Kratos or Razor templates')
    .option('-c, --config <file>', 'the config, if not .mail-translationrc.json or another of the usual names')
    .option('--json', 'print the result as JSON')
    .action(async (flags: MailFlags) => (await actions()).mail(flags));
  return [init, translate, extract, mail];
}

function projectCommand(name: string): Command {
  return new Command(name)
    .option('--config <file>', 'the config, if not ./dragoman.config.json')
    .option('--json', 'print the result as JSON');
}
