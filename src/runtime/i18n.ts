import type { Messages } from './catalog.ts';
import { browserLocales, localeName } from './locale.ts';
import { type I18nOptions, LocaleStore } from './store.ts';
import type { Translate } from './translator.ts';

/** One reader's language. The functions need no `this`. */
export interface I18n {
  i18n: Translate;
  /** Resolves when the language's messages are in use. Rejects, and changes nothing, if they cannot be fetched. */
  setLanguage(code: string): Promise<void>;
  getLanguageCode(): string;
  /** Codes by language name, such as `{Español: 'es'}`. Resolves once the current language's messages are in use. */
  getSupportedLanguages(): Promise<Record<string, string>>;
  /** Calls `listener` when the language or its messages change, until the returned function is called. */
  onLanguageChange(listener: () => void): () => void;
}

/** Without `translations`, `languages.json` and each `<code>.json` are fetched from `baseUrl`, which is `/` by default. */
export type RuntimeOptions = I18nOptions & { baseUrl?: string };

/** Resolves when the first language's messages are in use. On a server, make one for each request. */
export async function createI18n(options: RuntimeOptions = {}): Promise<I18n> {
  const runtime = new Runtime(options);
  await runtime.start();
  return runtime;
}

/** An `I18n` that can be used before its messages arrive, and can be given new options. */
export class Runtime implements I18n {
  #options: RuntimeOptions;
  #store: LocaleStore;
  /** The content of `languages.json`. */
  #languages?: Record<string, string>;
  #listed?: Promise<void>;
  readonly #listeners = new Set<() => void>();

  constructor(options: RuntimeOptions) {
    this.#options = options;
    this.#store = this.#createStore(options);
  }

  /** Replaces the options, and keeps the listeners. */
  configure(options: RuntimeOptions): Promise<void> {
    [this.#options, this.#languages, this.#listed] = [options, undefined, undefined];
    this.#store = this.#createStore(options);
    return this.start();
  }

  /** Loads the current language's messages. */
  async start(): Promise<void> {
    await this.#list();
    await this.#store.load();
  }

  readonly i18n: Translate = (...message) => {
    // An app that was never configured starts fetching at its first text, and a listener can then render again.
    if (!this.#listed && 'document' in globalThis) this.start().catch(console.error);
    return this.#store.current.t(...message);
  };

  readonly setLanguage = async (code: string): Promise<void> => {
    if (!this.#options.translations) await this.#list(true);
    await this.#store.setLocale(code);
  };

  readonly getLanguageCode = (): string => {
    const { translations, locale } = this.#options;
    const isUnlisted = !translations && !this.#languages && !locale;
    return (isUnlisted && browserLocales()[0]?.split('-')[0]) || this.#store.current.locale;
  };

  readonly getSupportedLanguages = async (): Promise<Record<string, string>> => {
    await this.#list(true);
    if (!this.#store.isReady) await this.#store.load();
    return this.#languages ?? Object.fromEntries(this.#store.locales.map((code) => [localeName(code), code]));
  };

  readonly onLanguageChange = (listener: () => void): (() => void) => {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  };

  /** Fetches the list of languages once, or with `retry` again after a failure. */
  #list(retry = false): Promise<void> {
    const list = (): Promise<void> => this.#fetchLanguages(this.#options);
    this.#listed = retry && this.#listed ? this.#listed.catch(list) : (this.#listed ?? list());
    return this.#listed;
  }

  async #fetchLanguages(options: RuntimeOptions): Promise<void> {
    if (options.translations) return;
    const { baseUrl = '/', sourceLocale = 'en' } = options;
    const base = baseUrl.replace(/\/?$/, '/');
    const languages = (await fetchJson(`${base}languages.json`)) as Record<string, string>;
    if (options !== this.#options) return;
    const loaders = [...Object.values(languages), sourceLocale].map((code) => {
      // An app whose source texts are its keys needs no file for them.
      return [code, () => fetchJson(`${base}${encodeURIComponent(code)}.json`, code === sourceLocale)];
    });
    this.#languages = languages;
    this.#store = this.#createStore({ ...options, translations: Object.fromEntries(loaders) });
  }

  #createStore(options: RuntimeOptions): LocaleStore {
    const store = new LocaleStore(options);
    store.subscribe(() => {
      for (const listener of [...this.#listeners]) listener();
    });
    return store;
  }
}

async function fetchJson(url: string, isOptional = false): Promise<Messages> {
  const response = await fetch(url);
  // The server of a single-page app answers with its page where a file is missing.
  const isMissing = response.status === 404 || (response.ok && /html/.test(response.headers.get('content-type') ?? ''));
  if (isMissing && isOptional) return {};
  if (isMissing || !response.ok) throw new Error(`Cannot load ${url}: ${isMissing ? 'not found' : response.status}`);
  return (await response.json()) as Messages;
}
