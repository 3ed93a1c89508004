import { findMessage, type Messages, type Params } from './catalog.ts';
import { type FormatLocales, formatMessage } from './format.ts';
import { intlLocale, relatedLocales } from './locale.ts';

/** The messages of one locale and its fallbacks. It never changes, so frameworks can compare it by identity. */
export class Translator {
  /** The locale as the app spells it. */
  readonly locale: string;
  /** The locale as `Intl` spells it. */
  readonly tag: string;
  readonly #sourceTag: string;
  readonly #catalogs: { language: string; messages: Messages }[];

  constructor(locale: string, sourceLocale: string, loaded: ReadonlyMap<string, Messages>) {
    this.locale = locale;
    this.#sourceTag = intlLocale(sourceLocale) ?? 'en';
    this.tag = intlLocale(locale) ?? this.#sourceTag;
    this.#catalogs = fallbackChain(locale, sourceLocale, [...loaded.keys()]).map((name) => ({
      language: intlLocale(name) ?? this.#sourceTag,
      messages: loaded.get(name) ?? {},
    }));
  }

  /** The first message that the locale or a fallback has for the key. */
  find(key: string, count?: unknown): (FormatLocales & { message: string }) | undefined {
    for (const { language, messages } of this.#catalogs) {
      const message = findMessage(messages, key, language, count);
      if (message !== undefined) return { message, language, locale: this.tag };
    }
    return undefined;
  }

  /** The locales for formatting a text that comes from the code. */
  get sourceLocales(): FormatLocales {
    return { language: this.#sourceTag, locale: this.tag };
  }

  /** Translates a key. Where it has no message, the given text or else the key is the message. */
  readonly t: Translate = (key, textOrParams, paramsAfterText) => {
    const hasText = typeof textOrParams === 'string';
    const params = ((hasText ? paramsAfterText : textOrParams) ?? {}) as Params;
    const text = hasText ? textOrParams : params.defaultValue;
    const name = String(key ?? '');
    const found = this.find(name, params.count);
    return formatMessage(found?.message ?? String(text ?? name), params, found ?? this.sourceLocales);
  };
}

/** `t(key, params?)` or `t(key, text, params?)`. Params are any `object`, as an interface does not fit `Params`. */
export type Translate = (key: string | TemplateStringsArray, textOrParams?: string | object, params?: object) => string;

/** The locales whose messages serve `locale`, best first. None comes after the source, whose text may be in the code. */
export function fallbackChain(locale: string, sourceLocale: string, available: readonly string[]): string[] {
  const chain = [...relatedLocales(locale, [...new Set([sourceLocale, ...available])]), sourceLocale];
  return chain.slice(0, chain.indexOf(sourceLocale) + 1).filter((name) => available.includes(name));
}
