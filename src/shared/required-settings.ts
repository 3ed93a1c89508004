import { type JsonObject, type Path, valueAt } from './json.ts';

/**
 * The properties that a provider's config schema requires when no optional one is set. That includes those which an
 * option can replace, as `useDefaultCredentials` replaces Amazon's keys.
 */
export function requiredSettings(configSchema: JsonObject): string[] {
  const namesAt = (...path: Path): string[] => {
    const names = valueAt(configSchema, [...path, 'required']);
    return Array.isArray(names) ? names.map(String) : [];
  };
  return [...(namesAt('if').length > 0 ? namesAt('else') : []), ...namesAt()];
}
