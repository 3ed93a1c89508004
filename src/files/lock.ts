import { appendFile } from 'node:fs/promises';
import pLimit from 'p-limit';
import { idOf } from '../base/ids.ts';
import { isObject, type JsonValue } from '../base/json.ts';
import type { Tagged } from '../translate/tagged.ts';
import type { Scalar } from './formats/format.ts';
import type { ProjectFolder } from './project-folder.ts';
import { faultAt, type TextFile } from './text-file.ts';

export const LOCK_FILE = 'dragoman.lock';

const AUTHORS = ['machine', 'pseudo', 'copy', 'override', 'person'] as const;
/** What git leaves in a file that it could not merge. Both sides are read, and the files tell which is right. */
const CONFLICT_MARKER = /^(?:<{7}|\|{7}|={7}|>{7})/;

/** A paid sentence. `terms` stands for the glossary entries that shaped it. */
export type KeptSentence = { locale: string; id: string; text: Tagged; terms?: string };

/** What one value of a target file was made from. */
export interface Origin {
  source: Scalar;
  context?: string;
  by: (typeof AUTHORS)[number];
  /** The fingerprint of the value as it was written or last seen. Any other value is a hand edit. */
  seen: string;
  /** Stands for whatever else shaped a machine's translation. */
  recipe?: string;
  /** The fingerprint of the newer source for which a person's text has been reported as stale. */
  staleFor?: string;
  /** Of a value with several sentences, so that a change to one costs one. */
  sentences?: readonly KeptSentence[];
}

export type Entry = Origin & { file: string; key: string; locale: string };

/** `spare` are sentences that were paid for by a run that could not finish their value. */
type LockContent = { entries: Entry[]; spare: KeptSentence[] };

export function fingerprint(...parts: (JsonValue | undefined)[]): string {
  return idOf(...parts).slice(0, 12);
}

/** `dragoman.lock`: one JSON object a line. A run appends to it as it goes, and sorts it at its end. */
export class Lock {
  readonly content: LockContent;
  readonly #folder: ProjectFolder;
  readonly #file: TextFile | undefined;
  readonly #inTurn = pLimit(1);
  #hasGrown = false;

  static async read(folder: ProjectFolder): Promise<Lock> {
    return new Lock(folder, await folder.read(LOCK_FILE));
  }

  private constructor(folder: ProjectFolder, file: TextFile | undefined) {
    this.#folder = folder;
    this.#file = file;
    this.content = file ? parse(file) : { entries: [], spare: [] };
  }

  /** What is appended outlives a run that is killed. */
  append(content: Partial<LockContent>): Promise<void> {
    return this.#inTurn(async () => {
      const lines = print({ entries: [], spare: [], ...content });
      if (this.#hasGrown) await appendFile(await this.#folder.locate(LOCK_FILE), lines);
      else await this.#folder.write(LOCK_FILE, print(this.content) + lines);
      this.#hasGrown = true;
    });
  }

  replace(content: LockContent): Promise<void> {
    return this.#inTurn(async () => {
      const text = print(content);
      if (this.#hasGrown || text.trim() !== (this.#file?.text.trim() ?? ''))
        await this.#folder.write(LOCK_FILE, text, { lineEnd: this.#file?.style.lineEnd });
    });
  }
}

/** Git merges changes to two keys only when a line that neither touches is between them: the blank one. */
function print({ entries, spare }: LockContent): string {
  const blocks = new Map<string, { sources: Map<string, string[]>; sentences: Set<string> }>();
  for (const { file, key, locale, source, context, by, seen, recipe, staleFor, sentences = [] } of entries) {
    const name = JSON.stringify({ file, key });
    const block = blocks.get(name) ?? { sources: new Map<string, string[]>(), sentences: new Set<string>() };
    blocks.set(name, block);
    const line = JSON.stringify({ file, key, source, context }).slice(0, -1);
    const state = `"${locale}":"${[by, seen, recipe, staleFor].join(':').replace(/:+$/, '')}"`;
    block.sources.set(line, [...(block.sources.get(line) ?? []).filter((it) => !it.startsWith(`"${locale}"`)), state]);
    for (const sentence of sentences) block.sentences.add(spellSentence(sentence, { file, key }));
  }
  const texts = [...blocks.values()].map(({ sources, sentences }) => {
    const lines = [...sources].map(([line, states]) => `${line},"locales":{${states.sort().join()}}}`);
    return [...lines, ...sentences].sort().join('\n');
  });
  const spareLines = [...new Set(spare.map((sentence) => spellSentence(sentence)))];
  return [...texts, ...spareLines]
    .sort()
    .map((text) => `${text}\n`)
    .join('\n');
}

function spellSentence({ locale, id, text, terms }: KeptSentence, owner?: { file: string; key: string }): string {
  return JSON.stringify({ ...owner, locale, sentence: id, text, terms });
}

function parse(file: TextFile): LockContent {
  const entries: Entry[] = [];
  const spare: KeptSentence[] = [];
  const owned = new Map<string, KeptSentence[]>();
  const sentencesOf = (...owner: (JsonValue | undefined)[]): KeptSentence[] => {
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
        const [author, seen = '', recipe, staleFor] = String(state).split(':');
        const by = AUTHORS.find((it) => it === author) ?? 'person';
        const made = {
          source: source as Scalar,
          context: context?.toString(),
          by,
          seen,
          recipe: recipe || undefined,
          staleFor,
        };
        entries.push({ ...made, file: path, key, locale, sentences: sentencesOf(path, key, locale) });
      }
    } else if (index === 0 || index + line.length < file.text.length) {
      // Only the last line may be cut short, by a run that was killed.
      throw faultAt(file, index, 'this line is damaged; restore the file from version control, or delete the line');
    }
  }
  return { entries, spare };
}

function readLine(line: string): Record<string, JsonValue | undefined> {
  try {
    const value: unknown = JSON.parse(line);
    return isObject(value) ? value : {};
  } catch {
    return {};
  }
}
