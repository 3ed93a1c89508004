import type { Path } from '../../../shared/json.ts';
import type { CopyReason } from '../../../shared/replies/translation.ts';
import { isNamed, isTextKey } from '../../../shared/text-keys.ts';
import { isMachineValue } from '../machine-value.ts';
import { findSetting } from './settings.ts';

export type { CopyReason };

/** What is known of a string besides its keys. */
interface StringOrigin {
  /**
   * `content` has no schema, so keys count in full. A `declared` string has a schema, and is never taken for a setting.
   * A `message` belongs to an app's locale file, whose keys say little.
   */
  kind?: 'content' | 'declared' | 'message';
  /** Keys that the user has named as text. */
  textKeys?: readonly string[];
}

/**
 * Keys that only wrap a value, so that the key above them says what it is: Sanity's `slug/current`, Drupal's
 * `status/value`, and locales, as in Contentful's `theme/en-US`. Codes that are also common keys, such as `id`, are left out.
 */
const WRAPPER_KEY =
  /^(?:current|value|iv|[a-z]{2}(?:[-_](?:[A-Z]{2}|[A-Z][a-z]{3}|419))+|(?:en|de|fr|es|pt|zh)[-_][a-z]{2}|ar|cs|da|de|en|es|fi|fr|he|hu|it|ja|ko|nb|nl|pl|pt|ro|ru|sv|th|tr|uk|vi|zh)$/;

/** Prismic's exports describe each field in one beside it, such as `title_TYPE`. */
const SYSTEM_KEY = /^(?:id$|_)|[a-z\d]_(?:TYPE|INTERNAL)$/;

/** Why the string at `path` is copied rather than translated, or undefined if it is prose. */
export function whyCopied(text: string, path: Path, { kind, textKeys }: StringOrigin = {}): CopyReason | undefined {
  if (!/\p{L}/u.test(text)) return { code: 'not-text', message: 'The value has no letters' };
  const written = path.filter((step) => typeof step === 'string');
  const keys = written.slice(0, written.findLastIndex((step) => !WRAPPER_KEY.test(step)) + 1);
  const key = kind === 'message' ? '' : (keys.at(-1) ?? '');
  const isUsersText = isNamed(key, textKeys) || (kind !== 'message' && isNamed(written.at(-1) ?? '', textKeys));
  if (!isUsersText && key === written.at(-1) && SYSTEM_KEY.test(key))
    return { code: 'machine-value', message: `The key "${key}" holds an id or a system value` };
  if (isMachineValue(text, key))
    return { code: 'machine-value', message: 'The value is an address, id, code, date or pattern' };
  const rule =
    kind === 'declared' || isUsersText
      ? undefined
      : findSetting(text, (kind === 'message' ? written : keys).slice(-4), kind === 'message');
  return rule && { code: 'setting', message: `The value is ${rule.name}` };
}

/** Keys whose values can read like sentences, and still are not for translation. */
const SOURCE_KEY = /code|command|cmd|script|query|sql|expression|pattern|example|value|name|author|^on[A-Z:-]/i;
const SENTENCE = /^\p{Lu}[^\s{}=;]*(?: [^\s{}=;]+){2,}(?<=[\p{L}\d)][.!?])$/u;

/**
 * Whether a property of a component, a shortcode or a block is text. Most properties are settings, so it takes a key
 * that names text, or a value that is a whole sentence.
 */
export function isTextProperty(key: string, value: string, textKeys?: readonly string[]): boolean {
  if (!/\p{L}/u.test(value) || isMachineValue(value)) return false;
  if (isTextKey(key, textKeys)) return !/^(?:true|false|null|[a-z]+(?:[A-Z][a-z]+)+)$/.test(value);
  return SENTENCE.test(value) && !SOURCE_KEY.test(key);
}
