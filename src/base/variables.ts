import { own } from '../shared/json.ts';
import { DragomanError } from './errors.ts';

export type Environment = Record<string, string | undefined>;

interface ExpandOptions {
  environment: Environment;
  /** Gives the text for a variable that is unset or empty and has no default, or throws. */
  onUnset(name: string): string;
  /** Whether `$${` stands for `${`, and a `${` that starts no variable is refused. Otherwise both are plain text. */
  isStrict?: boolean;
}

const VARIABLE = /\$\{(\w+)(?::-([^}]*))?\}/g;
const STRICT_VARIABLE = new RegExp(`${VARIABLE.source}|\\$?\\$\\{`, 'g');

/** Fills in `${NAME}` and `${NAME:-default}`. As in a shell, an empty variable gets the default too. */
export function expandVariables(text: string, { environment, onUnset, isStrict }: ExpandOptions): string {
  return text.replace(isStrict ? STRICT_VARIABLE : VARIABLE, (match, name?: string, preset?: string) => {
    if (name) return (own(environment, name) || preset) ?? onUnset(name);
    if (match === '$${') return match.slice(1);
    throw new DragomanError('invalid', `Write a variable as \${NAME}, with only letters, digits and _ in its name`);
  });
}
