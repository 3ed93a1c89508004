/** What the React and Solid components have in common. `Child` is the framework's type of child. */
import { type Params, valueAtKey } from './catalog.ts';
import { type Content, composeMessage, PLURAL_FORMS } from './compose.ts';
import { formatWith } from './format.ts';
import { detectLocale, intlLocale, localeName } from './locale.ts';
import type { I18nOptions, LocaleStore } from './store.ts';
import type { Translate, Translator } from './translator.ts';

/** `fallback` is shown until the first locale's messages arrive; without it, the source texts are. */
export type ProviderProps<Child> = I18nOptions & { fallback?: Child; children?: Child };
/** `context` tells the translation service what the text is for. Only `extract` reads it. */
export type MessageProps = { id?: string; context?: string; params?: object };
/** `{{name}}` in JSX is an object. */
type TChild<Child> = Child | Params | readonly TChild<Child>[];
export type TProps<Child> = MessageProps & { children?: TChild<Child> };
export type VarProps<Child> = { name?: string; children?: Child };
export type NumProps = VarProps<number | bigint | string> & { options?: Intl.NumberFormatOptions };
export type CurrencyProps = NumProps & { currency: string };
export type DateTimeProps = VarProps<Date | number | string> & { options?: Intl.DateTimeFormatOptions };
export type PluralProps<Child> = MessageProps & { n: number; name?: string; other: Child } & {
  [Form in (typeof PLURAL_FORMS)[number]]?: Child;
};
export type SelectorProps = { locales?: readonly string[]; labels?: Readonly<Record<string, string>> };

export interface LocaleState {
  locale(): string;
  setLocale(locale: string): Promise<void>;
  sourceLocale: string;
  availableLocales(): string[];
}
export type TranslationState = LocaleState & { t: Translate };

/** The most keys that `translateContent` tries. Each number that may or may not be a plural's count doubles them. */
const MAX_READINGS = 256;

/**
 * Translates the content of a `<T>` and renders it with `join`.
 *
 * A form such as `${n} items` arrives as "3 items", with no sign of whether the 3 was written in the code. Each reading
 * is therefore tried as a key, until one has a message.
 */
export function translateContent<Joined>(
  join: (parts: unknown[]) => Joined,
  translator: Translator,
  content: readonly Content<unknown>[],
  { id, params }: MessageProps,
): Joined {
  for (let reading = 0, readings = 1; reading < Math.min(readings, MAX_READINGS); reading++) {
    let ambiguities = 0;
    const { message, before, after, values } = composeMessage(content, () => !((reading >> ambiguities++) & 1));
    readings = id ? 1 : 2 ** ambiguities;
    const all = { ...Object.fromEntries(values), ...params };
    const found = translator.find(id || message, valueAtKey(params, 'count'));
    if (found) return formatWith(join, before + found.message + after, all, found);
  }
  const { message, before, after, values } = composeMessage(params ? content : asValues(content));
  const all = { ...Object.fromEntries(values), ...params };
  return formatWith(join, before + (message || id || '') + after, all, translator.sourceLocales);
}

/** Makes each text a value, which is never read as syntax. Text with no message may have come from a user. */
function asValues(content: readonly Content<unknown>[], inPlural = false): Content<unknown>[] {
  return content.flatMap((node): Content<unknown>[] => {
    if (typeof node === 'string')
      return (inPlural ? node.split(/(#|\{count\})/) : [node]).map((text, at) =>
        at % 2 ? text : { kind: 'variable', value: text },
      );
    if (node.kind === 'element') return [{ ...node, children: asValues(node.children, inPlural) }];
    if (node.kind !== 'plural') return [node];
    return [{ ...node, forms: node.forms.map(([form, children]) => [form, asValues(children, true)]) }];
  });
}

/** The content of a `<Plural>`. `read` converts the children of one form. */
export function pluralContent<Child>(
  props: PluralProps<Child>,
  read: (children: unknown) => Content<unknown>[],
): Content<unknown> {
  const { n, name } = props;
  const number = new RegExp(`(?<![\\d.,])(${String(n).replace(/[.+]/g, '\\$&')})(?![.,]?\\d)`);
  const markCounts = (node: Content<unknown>): Content<unknown>[] => {
    if (typeof node === 'string')
      return node.split(number).map((text, at) => (at % 2 ? { kind: 'count', otherwise: text } : text));
    if (node.kind === 'element') return [{ ...node, children: node.children.flatMap(markCounts) }];
    return [node.kind === 'variable' && !node.name && node.shows?.() === n ? { kind: 'count', otherwise: node } : node];
  };
  const forms = PLURAL_FORMS.flatMap((form): [string, Content<unknown>[]][] => {
    const children = props[form];
    return children === undefined ? [] : [[form, read(children).flatMap(markCounts)]];
  });
  return { kind: 'plural', value: n, name, forms };
}

/** The content of a child that is neither an element nor a list. */
export function plainContent(child: unknown): Content<unknown>[] {
  if (child === null || child === undefined || typeof child === 'boolean') return [];
  if (typeof child !== 'object') return [String(child)];
  return Object.entries(child).map(([name, value]) => ({ kind: 'variable', name, value, isDouble: true }));
}

/** `current` must read the translator reactively, such as from a signal, so that the framework tracks each call. */
export function translationState(store: LocaleStore, current: () => Translator): TranslationState {
  return {
    t: (...message) => current().t(...message),
    locale: () => current().locale,
    setLocale: store.setLocale,
    sourceLocale: store.sourceLocale,
    // `current` is called only so that the framework tracks it.
    availableLocales: () => current() && store.locales,
  };
}

/** The options of a `<LocaleSelector>`, and the value of the one to select. */
export function selectorOptions(
  { locale, availableLocales, sourceLocale }: LocaleState,
  { locales = availableLocales(), labels }: SelectorProps,
): { selected: string; options: { value: string; lang?: string; children: string }[] } {
  return {
    selected: detectLocale(locales, [locale(), sourceLocale]) ?? '',
    options: locales.map((value) => ({
      value,
      lang: labels?.[value] ? undefined : intlLocale(value),
      children: labels?.[value] ?? localeName(value),
    })),
  };
}
