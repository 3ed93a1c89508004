import { appendFile } from 'node:fs/promises';
import pLimit from 'p-limit';
import { idOf } from '../base/ids.ts';
import { isObject, type JsonObject, type JsonValue, tryParseJson } from '../shared/json.ts';
import type { Tagged } from '../shared/tagged.ts';
import type { Scalar } from './formats/format.ts';
import type { ProjectFolder } from './project-folder.ts';
import { errorAt, type TextFile } from './text-file.ts';

export const LOCK_FILE = 'dragoman.lock';

/** Who produced a value: a service, pseudo-localization, a copy of the source, an overrides file, or a person. */
const AUTHORS = ['machine', 'pseudo', 'copy', 'override', 'person'] as const;
/** Git's conflict markers are skipped, so both sides are read. `RenameTracker` picks the one that matches the files. */
const CONFLICT_MARKER = /^(?:<{7}|\|{7}|={7}|>{7})/;

/** A segment's machine translation, kept so that it is paid for once. `terms` fingerprints its glossary entries. */
export type StoredSegment = { locale: string; id: string; text: Tagged; terms?: string };

/** How one value of a target file was made: from which source text, and by whom. */
export interface Origin {
  source: Scalar;
  context?: string;
  author: (typeof AUTHORS)[number];
  /** Of the value when it was last written or accepted. A mismatch means that a person has edited it. */
  textFingerprint: string;
  /** Of the glossary entries (and, for pseudo-localization, the service) used. A mismatch causes retranslation. */
  settingsFingerprint?: string;
  /** Set on a hand edit that was reported as stale: the `sourceFingerprint` of the newer source. */
  staleFor?: string;
  /** The segments of a page or a multi-sentence value, so that changing one sentence retranslates only that one. */
  sentences?: readonly StoredSegment[];
}

/** The origin of one key in one locale. `file` is the path pattern, with `[locale]` in it. */
export type LockEntry = Origin & { file: string; key: string; locale: string };

/** `spare` holds segments that were paid for but belong to no saved value yet, as after an interrupted run. */
type LockContent = { entries: LockEntry[]; spare: StoredSegment[] };

/** A short, stable hash. It is stored in the lock, so the algorithm must not change. */
export function fingerprint(...parts: (JsonValue | undefined)[]): string {
  return idOf(...parts).slice(0, 12);
}

/** `dragoman.lock`, with one JSON object per line. A run appends as it goes, and rewrites it sorted at the end. */
export class Lock {
  readonly content: LockContent;
  readonly #folder: ProjectFolder;
  readonly #file: TextFile | undefined;
  readonly #writeQueue = pLimit(1);
  #hasAppended = false;

  static async read(folder: ProjectFolder): Promise<Lock> {
    return new Lock(folder, await folder.read(LOCK_FILE));
  }

  private constructor(folder: ProjectFolder, file: TextFile | undefined) {
    this.#folder = folder;
    this.#file = file;
    this.content = file ? parse(file) : { entries: [], spare: [] };
  }

  /** Adds records to the file at once, so that they survive if the run is killed. `this.content` is not updated. */
  append(content: Partial<LockContent>): Promise<void> {
    return this.#writeQueue(async () => {
      const lines = print({ entries: [], spare: [], ...content });
      if (this.#hasAppended) await appendFile(await this.#folder.locate(LOCK_FILE), lines);
      else await this.#folder.write(LOCK_FILE, print(this.content) + lines);
      this.#hasAppended = true;
    });
  }

  /** Rewrites the whole file, unless that would change nothing. */
  replace(content: LockContent): Promise<void> {
    return this.#writeQueue(async () => {
      const text = print(content);
      if (this.#hasAppended || text.trim() !== (this.#file?.text.trim() ?? ''))
        await this.#folder.write(LOCK_FILE, text, { lineEnd: this.#file?.style.lineEnd });
    });
  }
}

/**
 * Prints one sorted block per key. Each locale's state is `author:textFingerprint:settingsFingerprint:staleFor`. Blocks
 * are separated by a blank line, without which git could not merge changes to neighbouring keys.
 */
function print({ entries, spare }: LockContent): string {
  const blocks = new Map<string, { sources: Map<string, string[]>; sentences: Set<string> }>();
  for (const entry of entries) {
    const { file, key, locale, source, context, sentences = [] } = entry;
    const name = JSON.stringify({ file, key });
    const block = blocks.get(name) ?? { sources: new Map<string, string[]>(), sentences: new Set<string>() };
    blocks.set(name, block);
    const line = JSON.stringify({ file, key, source, context }).slice(0, -1);
    const fields = [entry.author, entry.textFingerprint, entry.settingsFingerprint, entry.staleFor];
    const state = `"${locale}":"${fields.join(':').replace(/:+$/, '')}"`;
    block.sources.set(line, [...(block.sources.get(line) ?? []).filter((it) => !it.startsWith(`"${locale}"`)), state]);
    for (const sentence of sentences) block.sentences.add(printSegment(sentence, { file, key }));
  }
  const texts = [...blocks.values()].map(({ sources, sentences }) => {
    const lines = [...sources].map(([line, states]) => `${line},"locales":{${states.sort().join()}}}`);
    return [...lines, ...sentences].sort().join('\n');
  });
  const spareLines = [...new Set(spare.map((sentence) => printSegment(sentence)))];
  return [...texts, ...spareLines]
    .sort()
    .map((text) => `${text}\n`)
    .join('\n');
}

function printSegment({ locale, id, text, terms }: StoredSegment, owner?: { file: string; key: string }): string {
  return JSON.stringify({ ...owner, locale, sentence: id, text, terms });
}

function parse(file: TextFile): LockContent {
  const entries: LockEntry[] = [];
  const spare: StoredSegment[] = [];
  const owned = new Map<string, StoredSegment[]>();
  const sentencesOf = (...owner: (JsonValue | undefined)[]): StoredSegment[] => {
    const name = JSON.stringify(owner);
    return owned.get(name) ?? owned.set(name, []).get(name) ?? [];
  };
  for (const { 0: line, index } of file.text.matchAll(/[^\n]+/g)) {
    if (!line.trim() || CONFLICT_MARKER.test(line)) continue;
    const { file: path, key, source, context, locales, locale, sentence, text, terms } = readLine(line);
    if (typeof sentence === 'string' && typeof locale === 'string' && typeof text === 'string') {
      const kept = { locale, id: sentence, text, terms: terms?.toString() };
      (path === undefined ? spare : sentencesOf(path, key, locale)).push(kept);
    } else if (typeof path === 'string' && typeof key === 'string' && source !== undefined && isObject(locales)) {
      for (const [locale, state] of Object.entries(locales)) {
        const [name, textFingerprint = '', settingsFingerprint, staleFor] = String(state).split(':');
        const author = AUTHORS.find((it) => it === name) ?? 'person';
        const made = {
          source: source as Scalar,
          context: context?.toString(),
          author,
          textFingerprint,
          settingsFingerprint: settingsFingerprint || undefined,
          staleFor,
        };
        entries.push({ ...made, file: path, key, locale, sentences: sentencesOf(path, key, locale) });
      }
    } else if (index === 0 || index + line.length < file.text.length) {
      // A killed run may leave the last line truncated. Damage anywhere else is an error.
      throw errorAt(file, index, 'this line is damaged; restore the file from version control, or delete the line');
    }
  }
  return { entries, spare };
}

/** A damaged line has no properties. */
function readLine(line: string): JsonObject {
  const value = tryParseJson(line);
  return isObject(value) ? value : {};
}
