/** `dragoman-cms/runtime`: translation with no framework. The plain functions share one language, as a page does. */
import { type I18n, Runtime, type RuntimeOptions } from './i18n.ts';

export type { Messages, Params } from './catalog.ts';
export { createI18n, type I18n, type RuntimeOptions } from './i18n.ts';
export { detectLocale } from './locale.ts';
export { msg } from './msg.ts';
export type { Translations } from './store.ts';

const page = new Runtime({});

/** Sets the options of the plain functions. Resolves when the first language's messages are in use. */
export function configure(options: RuntimeOptions): Promise<void> {
  return page.configure(options);
}

export const i18n: I18n['i18n'] = page.i18n;
export const setLanguage: I18n['setLanguage'] = page.setLanguage;
export const getLanguageCode: I18n['getLanguageCode'] = page.getLanguageCode;
export const getSupportedLanguages: I18n['getSupportedLanguages'] = page.getSupportedLanguages;
export const onLanguageChange: I18n['onLanguageChange'] = page.onLanguageChange;
