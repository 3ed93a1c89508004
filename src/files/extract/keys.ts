import { posix } from 'node:path';
import { canonicalLocale } from '../../base/locale.ts';
import type { Config } from '../config.ts';
import { messagesIn } from '../formats/catalog.ts';
import { isJsonOrYaml, syntaxOf } from '../formats/index.ts';
import type { SourceMatch } from '../sources.ts';
import type { FoundMessage } from './collector.ts';
import type { KeyScope } from './scopes.ts';

/** A JSON or YAML source file. It need not exist yet. */
export type CatalogFile = Omit<SourceMatch, 'pattern'>;

/** A message of the code, with its place in the source files. */
export interface PlacedMessage extends FoundMessage {
  file: CatalogFile;
  /** The keys that lead to it in that file. */
  path: string[];
  /** Its full key, after its namespace if that is not the default file. */
  name: string;
  isKnown: boolean;
  /** Its text in the file. Undefined if the key is new, or names something that the code's text must not replace. */
  oldText?: string;
}

/** The keys by which code can refer to a file's messages. Only a full key has a text; `nav` of `nav.home` has none. */
type FileKeys = Map<string, string | undefined>;

const PLURAL_SUFFIX = /(?:_ordinal)?_other$/;
const KEY_PATH = /^[\w-]+(?:\.[\w-]+)*$/;

/** The keys of the source files. A file is a namespace, named after it. */
export class KeyIndex {
  readonly #default: CatalogFile;
  readonly #files: Map<CatalogFile, FileKeys>;

  private constructor(catalog: CatalogFile, files: Map<CatalogFile, FileKeys>) {
    this.#default = catalog;
    this.#files = files;
  }

  /** `catalog` takes the keys that have no namespace. */
  static async read(config: Config, sources: readonly SourceMatch[], catalog: CatalogFile): Promise<KeyIndex> {
    const files = new Map<CatalogFile, FileKeys>();
    for (const file of [catalog, ...sources.filter(({ path, kind }) => path !== catalog.path && isJsonOrYaml(kind))]) {
      const keys: FileKeys = new Map();
      files.set(file, keys);
      const source = await config.folder.read(file.path);
      if (!source?.text.trim()) continue;
      for (const [steps, value] of messagesIn(source, canonicalLocale(config.sourceLocale), syntaxOf(file.kind))) {
        const name = steps.join('.');
        for (const alias of [...steps.map((_, at) => steps.slice(0, at).join('.')), name.replace(PLURAL_SUFFIX, '')])
          if (!keys.has(alias)) keys.set(alias, undefined);
        keys.set(name, String(value));
      }
    }
    return new KeyIndex(catalog, files);
  }

  /** Finds the message in the source files, or else the place where it belongs. */
  place(message: FoundMessage): PlacedMessage {
    const [, namespace = '', rest = ''] = /^([\w/-]+):(\S.*)$/s.exec(message.key) ?? [];
    const hasNamespace = this.#fileOf(namespace) !== undefined || this.#hasGroup(namespace);
    const isQualified = hasNamespace && !this.#files.get(this.#default)?.has(message.key);
    const own = isQualified ? { ...message, key: rest, namespaces: [namespace] } : message;
    const [wanted = { file: this.#default, path: [own.key] }, ...fallbacks] = this.#placesOf(own.key, own, true);
    const guesses = (own.possibleScopes ?? []).flatMap((scope) => this.#placesOf(own.key, scope, false));
    const elsewhere = own.namespaces?.length ? [] : this.#inOtherFiles(wanted.path);
    const known = [wanted, ...fallbacks, ...guesses, ...elsewhere].find(({ file, path }) =>
      this.#files.get(file)?.has(path.join('.')),
    );
    const { file, path } = known ?? wanted;
    const key = path.join('.');
    const oldText = known === wanted ? this.#files.get(file)?.get(key) : undefined;
    const name = file === this.#default ? key : `${posix.parse(file.path).name}:${key}`;
    return { ...own, file, path, name, isKnown: known !== undefined, oldText };
  }

  /** The place of a key in each namespace of a scope. */
  #placesOf(key: string, { namespaces = [], prefix }: KeyScope, mayCreate: boolean): CatalogKey[] {
    const under = (groups: string[]): string[] =>
      groups.length > 0 && KEY_PATH.test(key) ? [...groups, ...key.split('.')] : [...groups, key];
    const groups = prefix ? prefix.split('.') : [];
    if (namespaces.length === 0) return [{ file: this.#default, path: under(groups) }];
    return namespaces.map((namespace) => {
      const file = this.#fileOf(namespace);
      if (!file && this.#hasGroup(namespace)) return { file: this.#default, path: under([namespace, ...groups]) };
      return { file: file ?? (mayCreate ? this.#create(namespace) : undefined) ?? this.#default, path: under(groups) };
    });
  }

  /** A key with no namespace may be in any file, which `dragoman-cms/runtime` also reaches as `file.key`. */
  #inOtherFiles(path: string[]): CatalogKey[] {
    const [head = '', ...rest] = path.join('.').split('.');
    const named = rest.length > 0 ? this.#fileOf(head) : undefined;
    return [
      ...[...this.#files.keys()].map((file) => ({ file, path })),
      ...(named ? [{ file: named, path: rest }] : []),
    ];
  }

  #fileOf(namespace: string): CatalogFile | undefined {
    return [...this.#files.keys()].find(({ path }) => `/${path.replace(/\.\w+$/, '')}`.endsWith(`/${namespace}`));
  }

  /** Whether the default file has a group of keys by this name, as where one file holds all namespaces. */
  #hasGroup(name: string): boolean {
    const keys = this.#files.get(this.#default);
    return name !== '' && keys?.has(name) === true && keys.get(name) === undefined;
  }

  /** Plans a new file beside the default one, if a pattern such as `[locale]/*.json` will find it. */
  #create(namespace: string): CatalogFile | undefined {
    const { path, entry } = this.#default;
    if (!/^[\w-]+$/.test(namespace) || !entry.include.some((pattern) => /\/\*(?:\.[^/]+)?$/.test(pattern)))
      return undefined;
    const file = { ...this.#default, path: posix.join(posix.dirname(path), namespace + posix.extname(path)) };
    this.#files.set(file, new Map());
    return file;
  }
}

type CatalogKey = Pick<PlacedMessage, 'file' | 'path'>;
