import { basename, join } from 'node:path';
import { DragomanError } from '../../base/errors.ts';
import { isLocale } from '../../base/locale.ts';
import type { Messages } from '../../runtime/catalog.ts';
import { isObject } from '../../shared/json.ts';
import { NO_KEYS } from '../formats/catalog.ts';
import { readJsonValue } from '../formats/json.ts';
import { errorAt } from '../text-file.ts';
import type { MailConfig } from './config.ts';
import { listFiles, readText } from './disk.ts';

/** One language's translation file. */
export type Catalog = { language: string; path: string; messages: Messages };

/** Reads the translations, the default language's first. Empty if the config has none. */
export async function readCatalogs(root: string, config: MailConfig): Promise<Catalog[]> {
  const { translationsPath, defaultLanguage } = config;
  if (!translationsPath || !defaultLanguage) return [];
  const paths = new Map(
    (await listFiles(root, translationsPath)).flatMap((path) => {
      const name = /^(.+)\.json$/i.exec(basename(path))?.[1];
      return name ? [[name, path] as const] : [];
    }),
  );
  // Dragoman's own files, such as `es-overrides.json`, may lie among them.
  const found = [...paths.keys()].filter((name) => isLocale(name) && !name.endsWith('-overrides'));
  const catalogs: Catalog[] = [];
  for (const language of new Set([defaultLanguage, ...(config.languages ?? found)])) {
    const path = paths.get(language) ?? join(translationsPath, `${language}.json`);
    const file = await readText(root, path);
    const hint = language === defaultLanguage ? '' : '; "dragoman translate" writes it';
    if (!file) throw new DragomanError('not-found', `There is no ${path}${hint}`);
    const messages = file.text.trim() ? readJsonValue(file) : {};
    if (!isObject(messages)) throw errorAt(file, 0, NO_KEYS);
    catalogs.push({ language, path, messages });
  }
  return catalogs;
}
