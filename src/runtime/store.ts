import type { Messages } from './catalog.ts';
import { detectLocale, intlLocale } from './locale.ts';
import { fallbackChain, Translator } from './translator.ts';

/** Each locale's messages, or a function that fetches them, as the default export of `virtual:dragoman` has. */
export type Translations = Readonly<Record<string, Messages | (() => Promise<Messages>)>>;

export interface I18nOptions {
  translations?: Translations;
  /** The locale of the texts in the code; `en` by default. */
  sourceLocale?: string;
  /** The locale to start in. By default it is the reader's last choice, the browser's, or else the source locale. */
  locale?: string;
  /** The `localStorage` key that remembers the reader's choice. Without one, nothing is stored. */
  storageKey?: string;
}

type Storage = { getItem(key: string): string | null; setItem(key: string, value: string): void };

/** One reader's locale and loaded messages. Each provider has its own, so requests on a server share nothing. */
export class LocaleStore {
  readonly sourceLocale: string;
  /** Replaced whenever the locale or its messages change. */
  current: Translator;
  /** False until the first locale's messages have arrived, or have failed to. */
  isReady: boolean;
  #translations: Translations;
  /** The translations that `current` was made from. */
  #applied: Translations;
  /** The locale last asked for. It is ahead of `current` while its messages load. */
  #wanted: string;
  readonly #storageKey?: string;
  readonly #fetched = new Map<string, Messages>();
  readonly #requests = new Map<string, Promise<void>>();
  readonly #listeners = new Set<() => void>();

  constructor({ translations = {}, sourceLocale = 'en', locale, storageKey }: I18nOptions) {
    this.sourceLocale = sourceLocale;
    this.#translations = translations;
    this.#applied = translations;
    this.#storageKey = storageKey;
    const stored = this.#withStorage((storage, key) => storage.getItem(key)) ?? '';
    const wanted = locale ?? detectLocale(this.locales, [stored]) ?? detectLocale(this.locales);
    this.#wanted = wanted && this.#accepts(wanted) ? wanted : sourceLocale;
    this.current = this.#translator(this.#wanted);
    this.isReady = this.#missing(this.#wanted).length === 0;
  }

  /** The source locale, and then those that have translations. */
  get locales(): string[] {
    return [...new Set([this.sourceLocale, ...Object.keys(this.#translations)])];
  }

  /** Calls `listener` after each change, until the returned function is called. */
  readonly subscribe = (listener: () => void): (() => void) => {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  };

  /** Switches to the reader's choice, and remembers it. See `load`. */
  readonly setLocale = async (locale: string): Promise<void> => {
    if (!this.#accepts(locale)) throw new RangeError(`"${locale}" is not a locale`);
    await this.load(locale);
    if (this.current.locale === locale) this.#withStorage((storage, key) => storage.setItem(key, locale));
  };

  /**
   * Switches to a locale: at once if its messages are there, or else when they arrive. The last call wins. If they
   * cannot be fetched it rejects, the locale stays, and a later call tries again.
   */
  async load(locale = this.#wanted): Promise<void> {
    const wanted = this.#accepts(locale) ? locale : this.sourceLocale;
    this.#wanted = wanted;
    const missing = this.#missing(wanted);
    // Nothing changes, and a needless notice would make a framework render every text again.
    if (this.isReady && missing.length === 0 && wanted === this.current.locale && this.#applied === this.#translations)
      return;
    const results = missing.length > 0 ? await Promise.allSettled(missing.map((name) => this.#fetch(name))) : [];
    const failure = results.find((result) => result.status === 'rejected');
    if (this.#wanted === wanted) {
      if (failure) this.#wanted = this.current.locale;
      this.current = this.#translator(this.#wanted);
      this.#applied = this.#translations;
      this.isReady = true;
      for (const listener of [...this.#listeners]) listener();
    }
    if (failure) throw failure.reason;
  }

  /** Takes a provider's new `translations`. Messages that were fetched are kept. */
  setTranslations(translations: Translations = {}): Promise<void> {
    this.#translations = translations;
    return this.load();
  }

  #accepts(locale: string): boolean {
    return this.locales.includes(locale) || intlLocale(locale) !== undefined;
  }

  #missing(locale: string): string[] {
    return fallbackChain(locale, this.sourceLocale, Object.keys(this.#translations)).filter(
      (name) => typeof this.#translations[name] === 'function' && !this.#fetched.has(name),
    );
  }

  #fetch(locale: string): Promise<void> {
    const fetchMessages = async (): Promise<void> => {
      const result = await (this.#translations[locale] as () => Promise<Messages>)();
      // `() => import('./es.json')` gives a module, whose default export has the messages.
      const isModule = Symbol.toStringTag in result || Object.keys(result).join() === 'default';
      this.#fetched.set(locale, isModule && typeof result.default === 'object' ? (result.default as Messages) : result);
    };
    const request = this.#requests.get(locale) ?? fetchMessages().finally(() => this.#requests.delete(locale));
    this.#requests.set(locale, request);
    return request;
  }

  #translator(locale: string): Translator {
    const loaded = new Map(this.#fetched);
    for (const [name, messages] of Object.entries(this.#translations))
      if (typeof messages !== 'function') loaded.set(name, messages);
    return new Translator(locale, this.sourceLocale, loaded);
  }

  /** A browser may forbid storage, and a server's would be shared by all readers; both are passed over. */
  #withStorage<Result>(use: (storage: Storage, key: string) => Result): Result | undefined {
    if (!this.#storageKey || !('document' in globalThis)) return undefined;
    try {
      return use((globalThis as unknown as { localStorage: Storage }).localStorage, this.#storageKey);
    } catch {
      return undefined;
    }
  }
}
