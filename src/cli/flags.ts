import { type Command, InvalidArgumentError, Option } from 'commander';
import { DragomanError } from '../base/errors.ts';

/** An option that can also be given as `DRAGOMAN_<FLAG>`. */
export function flag(flags: string, description: string): Option {
  const option = new Option(flags, description);
  return option.env(`DRAGOMAN_${option.name().toUpperCase().replaceAll('-', '_')}`);
}

/**
 * Reads a boolean flag. Commander treats its environment variable as true whatever the value; here an empty value,
 * `0`, `false`, `no` and `off` are false.
 */
export function isSwitchedOn(command: Command, name: string): boolean {
  const option = command.options.find((it) => it.attributeName() === name);
  if (command.getOptionValueSource(name) !== 'env') return command.getOptionValue(name) === true;
  return !/^(|0|false|no|off)$/i.test(process.env[option?.envVar ?? ''] ?? '');
}

/** Returns a parser for an option that takes an integer from `least` to `most`. */
export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(
      `Give a whole number from ${least}${most < Number.MAX_SAFE_INTEGER ? ` to ${most}` : ''}.`,
    );
  };
}

/** Parses a repeatable list option: `--locale es,fr --locale de` gives all three. */
export function commaList(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(/[\s,]+/).filter(Boolean)];
}

/** Reads `DRAGOMAN_<name>`. Secrets have no flag, because any user of the machine can read a command line. */
export function secretSetting(name: 'ADMIN_TOKEN' | 'SECRET_KEY' | 'TOKEN'): string | undefined {
  return process.env[`DRAGOMAN_${name}`]?.trim() || undefined;
}

export type StoreFlags = { data: string; postgres?: string; mongodb?: string };

/** Adds `--data`, `--postgres` and `--mongodb`. */
export function withStoreFlags(command: Command): Command {
  return command
    .addOption(flag('--data <folder>', 'where data and credentials are kept').default('./data'))
    .addOption(flag('--postgres <url>', 'keep the data in this PostgreSQL database'))
    .addOption(flag('--mongodb <url>', 'keep the data in this MongoDB replica set'));
}

/** The flag that names a database, or undefined for the embedded store. */
export function databaseFlag({ postgres, mongodb }: StoreFlags): string | undefined {
  return postgres ? '--postgres' : mongodb ? '--mongodb' : undefined;
}

export function noDataError(flags: StoreFlags): DragomanError {
  const database = databaseFlag(flags);
  const place = database ? `that database; check ${database}` : `${flags.data}; check --data`;
  return new DragomanError('not-found', `There is no Dragoman data in ${place}, or run "dragoman serve" first`);
}
