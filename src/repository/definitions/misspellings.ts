/** JSON Schema ignores a keyword that it does not know, so a misspelt one of ours would silently do nothing. */
import { isObject, type JsonObject, type JsonValue } from '../../shared/json.ts';
import { ONE_SCHEMA, SCHEMA_LISTS, SCHEMA_MAPS } from './normalize-schema.ts';

const ON_PROPERTIES = ['translatable', 'translationContext', 'perLocale', 'indexed', '_relator'];
const ON_DEFINITIONS = ['mandatoryFeatures', 'configSchema', '_parent', 'properties'];
const ON_RELATORS = ['nodeType', 'associationType'];

/** A warning for each key of a definition's schemas that is nearly one of Dragoman's keywords. */
export function misspellingsIn(definition: JsonObject): string[] {
  const check = (holder: JsonValue | undefined, known: string[], path: string): string[] =>
    Object.keys(isObject(holder) ? holder : {}).flatMap((key) => {
      const meant = known.includes(key) ? undefined : known.find((keyword) => isNear(key, keyword));
      return meant ? `${path}${key} is no keyword and has no effect; did you mean "${meant}"?` : [];
    });
  const visit = (schema: JsonValue | undefined, path: string): string[] => {
    if (!isObject(schema)) return [];
    const beneath = Object.entries(schema).flatMap(([key, value]) => {
      const isMany = Array.isArray(value) ? SCHEMA_LISTS.includes(key) : SCHEMA_MAPS.includes(key);
      if (isMany) return Object.entries(value ?? {}).flatMap(([step, it]) => visit(it, `${path}${key}/${step}/`));
      return ONE_SCHEMA.includes(key) ? visit(value, `${path}${key}/`) : [];
    });
    const own = check(schema, path ? ON_PROPERTIES : [...ON_DEFINITIONS, ...ON_PROPERTIES], path);
    return [...own, ...check(schema._relator, ON_RELATORS, `${path}_relator/`), ...beneath];
  };
  return visit(definition, '');
}

/** Whether two edits at most make one of the other, whatever their letter case, hyphens and underscores. */
function isNear(key: string, keyword: string): boolean {
  const bare = (text: string): string => text.toLowerCase().replace(/[-_]/g, '');
  const isWithin = (a: string, b: string, edits: number): boolean => {
    if (a === b) return true;
    if (a[0] === b[0]) return isWithin(a.slice(1), b.slice(1), edits);
    const rests = [
      [a.slice(1), b],
      [a, b.slice(1)],
      [a.slice(1), b.slice(1)],
    ] as const;
    return edits > 0 && rests.some(([x, y]) => isWithin(x, y, edits - 1));
  };
  return isWithin(bare(key), bare(keyword), 2);
}
