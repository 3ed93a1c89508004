import { DragomanError } from '../base/errors.ts';
import { type JsonObject, own, valueAt } from '../base/json.ts';

export type Environment = Record<string, string | undefined>;

const VARIABLE = /\$\{(\w+)(?::-([^}]*))?\}/g;

/**
 * Fills `${NAME}` and `${NAME:-default}` into a provider's config. A variable that is not set is refused, unless
 * `standInsFor` gives the config's schema: then it gets a value that passes, and is good for nothing else.
 */
export function withVariables(config: JsonObject, environment: Environment, standInsFor?: JsonObject): JsonObject {
  const fill = (field: string, text: string): string =>
    text.replace(VARIABLE, (_, name: string, preset?: string) => {
      const value = own(environment, name) || preset;
      if (value !== undefined) return value;
      if (!standInsFor) {
        const message = `The environment variable ${name} is not set, and the service's ${field} needs it`;
        throw new DragomanError('invalid', message);
      }
      if (field === 'endpoint' && text.startsWith('$')) return 'http://unset.invalid';
      return String(valueAt(standInsFor, ['properties', field, 'enum', 0]) ?? 'unset');
    });
  return Object.fromEntries(
    Object.entries(config).map(([field, value]) => [field, typeof value === 'string' ? fill(field, value) : value]),
  );
}
