/** One locale's messages, flat or nested, as in its JSON file. */
export type Messages = { readonly [key: string]: unknown };

/** Values by placeholder name. A function is called; for a tag, it is given what the tag encloses. */
export type Params = { readonly [name: string]: unknown };

/** The files that `extract` prefers where an app has several, and whose keys therefore need no namespace. */
const DEFAULT_NAMESPACES = ['', 'translation.', 'common.'];

/** The value under a key that is flat (`"a.b"`), nested or a mix of both. Inherited properties are not keys. */
export function valueAtKey(root: unknown, key: string): unknown {
  if (typeof root !== 'object' || root === null) return undefined;
  if (Object.hasOwn(root, key)) return (root as Messages)[key];
  for (const { index } of key.matchAll(/[.:]/g)) {
    const head = key.slice(0, index);
    const value = Object.hasOwn(root, head) ? valueAtKey((root as Messages)[head], key.slice(index + 1)) : undefined;
    if (value !== undefined) return value;
  }
  return undefined;
}

/**
 * The message under a key. With a `count`, plural keys in the style of i18next (`item_one`) and Rails (`item.one`)
 * come first. An empty string counts as no message.
 */
export function findMessage(messages: Messages, key: string, locale: string, count?: unknown): string | undefined {
  const forms =
    typeof count === 'number'
      ? [...(count === 0 ? ['zero'] : []), new Intl.PluralRules(locale).select(count), 'other']
      : [];
  const keys = [...forms.flatMap((form) => [`${key}_${form}`, `${key}.${form}`]), key];
  for (const namespace of DEFAULT_NAMESPACES) {
    for (const name of keys) {
      const value = valueAtKey(messages, namespace + name);
      if (typeof value === 'number' || (typeof value === 'string' && value !== '')) return String(value);
    }
  }
  return undefined;
}
