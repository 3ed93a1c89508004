import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { languageOf } from '../languages.ts';
import type { Pair } from '../provider.ts';

/** Such as `eng-spa.mode`, `en-es.mode` or `spa-eng_US.mode`. */
const MODE_FILE = /^([a-z]{2,3})-([a-z]{2,3})(?:_(\w+))?\.mode$/;

/** One direction of an installed language pair. */
interface Mode extends Pair {
  variant: string | undefined;
  file: string;
}

interface Installation {
  /** The program that turns a mode's file into a shell pipeline. */
  program: string;
  modes: Mode[];
}

/** Looks where Apertium itself does: in `APERTIUM_DATADIR`, or else beside the programs. */
export function findInstallation(): Installation | undefined {
  const { PATH = '', APERTIUM_DATADIR } = process.env;
  const program = PATH.split(delimiter)
    .filter(Boolean)
    .map((folder) => join(folder, 'apertium-wblank-mode'))
    .find(existsSync);
  if (!program) return undefined;

  const folder = join(APERTIUM_DATADIR || join(realpathSync(program), '../../share/apertium'), 'modes');
  const modes = (existsSync(folder) ? readdirSync(folder) : []).flatMap((name): Mode[] => {
    const [, from, to, variant] = MODE_FILE.exec(name) ?? [];
    return from && to ? [{ from: languageOf(from), to: languageOf(to), variant, file: join(folder, name) }] : [];
  });
  return { program, modes };
}

/** The mode for the target's region, or else the general one. */
export function findMode(modes: Mode[], { from, to }: Pair): Mode | undefined {
  const { language, region } = new Intl.Locale(to);
  const fitting = modes.filter((mode) => mode.from === languageOf(from) && mode.to === language);
  return fitting.find((mode) => mode.variant === region) ?? fitting.find((mode) => !mode.variant);
}
