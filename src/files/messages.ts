import { posix } from 'node:path';
import { parse } from 'yaml';
import { isLocale, writtenLanguage } from '../base/locale.ts';
import { isObject, type JsonObject } from '../shared/json.ts';
import type { Config } from './config.ts';
import { isJsonOrYaml, syntaxOf } from './formats/index.ts';
import { readJsonValue } from './formats/json.ts';
import { pathFor } from './locale-paths.ts';
import { findSources } from './sources.ts';
import { spellingFinder } from './spellings.ts';

/**
 * Reads one locale's JSON and YAML messages into one object, for `virtual:dragoman`, and lists the files read. A file
 * matched by a wildcard is nested under its name: `de/cart.json` becomes `cart`. A missing file falls back on its
 * source.
 */
export async function readMessages(config: Config, locale: string): Promise<{ messages: JsonObject; paths: string[] }> {
  const { sources } = await findSources(config);
  const entries: [string, JsonObject[string]][][] = [];
  const paths: string[] = [];
  const spellingFor = spellingFinder(config, sources);
  for (const source of sources.filter((it) => isJsonOrYaml(it.kind))) {
    const { path, pattern, kind, entry } = source;
    const own = locale === config.sourceLocale ? path : pathFor(pattern, await spellingFor(source, locale));
    const file = (await config.folder.read(own)) ?? (await config.folder.read(path));
    if (!file) continue;
    paths.push(file.path);
    // Parsed only for the error, which gives the line and column.
    syntaxOf(kind).parse(file);
    const value: JsonObject = kind.type === 'json' ? readJsonValue(file) : parse(file.text, { merge: true });
    const messages = unwrap(value ?? {}, file.path === own ? locale : config.sourceLocale);
    const namespace =
      posix.parse(pattern).name.replace(/[._-]?\[locale\][._-]?/, '') || posix.basename(posix.dirname(pattern));
    entries.push(entry.include.includes(pattern) ? Object.entries(messages) : [[namespace, messages]]);
  }
  return { messages: Object.fromEntries(entries.flat()), paths };
}

/** Removes the top-level locale key of a Rails-style file. */
function unwrap(value: JsonObject, locale: string): JsonObject {
  const [[key, inner] = [], second] = Object.entries(value);
  return !second && isLocale(key) && writtenLanguage(key) === writtenLanguage(locale) && isObject(inner)
    ? inner
    : value;
}
