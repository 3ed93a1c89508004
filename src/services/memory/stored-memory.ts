import { DragomanError } from '../../base/errors.ts';
import { yieldToRequests } from '../../base/scheduler.ts';
import { type Tagged, textOf, toPieces } from '../../shared/tagged.ts';
import { type List, listRecords, type Page, scan } from '../../store/list.ts';
import type { Filter, Store, Write } from '../../store/store.ts';
import { transact } from '../../store/transaction.ts';
import type { Memory, SegmentInField } from '../../translate/memory.ts';
import {
  approvedId,
  MEMORY,
  type MemoryEntry,
  type TranslatedSegment,
  toMemoryEntry,
  toMemoryRecord,
  toPutWrite,
} from './entry.ts';
import type { FuzzyMatch } from './matches.ts';
import { filterOf, type MemoryCriteria, readApprovals, readMatchRequest } from './requests.ts';

const WRITES_AT_ONCE = 500;
/** Finding the search words of this many entries takes about a millisecond. */
const ENTRIES_PER_STEP = 32;
/** Up to this many segments are looked up without first asking whether the project has any approved entry. */
const FEW_SENTENCES = 8;
/** A phrase of at most this many words keeps a translation for each of its latest `MAX_FIELDS` fields. */
const FEW_WORDS = 4;
const MAX_FIELDS = 50;

/**
 * The translation memory in the store: machine translations, which all projects share, and each project's approved
 * ones. Every argument but the project is validated, so it may come straight from a request.
 */
export class StoredMemory {
  readonly #store: Store;
  readonly #views = new Map<string, Memory>();

  constructor(store: Store) {
    this.#store = store;
  }

  /**
   * A project's view of the memory for translators. It is cached, because `rememberSoon` groups writes by object
   * identity.
   */
  of(project: string): Memory {
    const view: Memory = this.#views.get(project) ?? {
      recall: (keys) => this.#targets(keys),
      approved: (sentences) => this.#approved(project, sentences),
      forget: (keys) => this.#delete(keys),
      remember: (entries) => {
        const stamp = { project, origin: 'machine', modified: Date.now() } as const;
        return this.#put(entries.map(({ key, service, ...it }) => ({ _doc: key, ...it, ...stamp, by: service })));
      },
    };
    this.#views.set(project, view);
    return view;
  }

  /** Stores approved translations, which take precedence over any service in this project. All are stored, or none. */
  async approve(project: string, entries: readonly TranslatedSegment[], by: string): Promise<MemoryEntry[]> {
    const stamp = { project, origin: 'approved', by, modified: Date.now() } as const;
    const latest = new Map(readApprovals(entries).map((entry) => [approvedId(project, entry), entry]));
    const approved = [...latest].map(([_doc, entry]) => ({ _doc, ...entry, ...stamp }));
    await this.#put(approved);
    return approved;
  }

  /**
   * Like `approve`, for the sentences of an approved translation. A few words can mean one thing as a button and another
   * as a category, so their entry also keeps what each field had, and gives that field its own.
   */
  async approveInFields(
    project: string,
    sentences: readonly (TranslatedSegment & SegmentInField)[],
    by: string,
  ): Promise<void> {
    const stamp = { project, origin: 'approved', by, modified: Date.now() } as const;
    for (let start = 0; start < sentences.length; start += WRITES_AT_ONCE) {
      const given = sentences.slice(start, start + WRITES_AT_ONCE);
      await transact(this.#store, async (transaction) => {
        for (const [at, entry] of readApprovals(given).entries()) {
          const _doc = approvedId(project, entry);
          const field = isShort(entry.source) ? given[at]?.field : undefined;
          const others = field
            ? ((await transaction.get(MEMORY, _doc))?.byField ?? []).filter(([it]) => it !== field)
            : [];
          const byField = field ? [...others, [field, entry.target] as [string, Tagged]].slice(-MAX_FIELDS) : undefined;
          transaction.put(MEMORY, _doc, toMemoryRecord({ _doc, ...entry, ...stamp, byField }));
        }
      });
    }
  }

  async get(project: string, id: string): Promise<MemoryEntry> {
    const record = await this.#store.get(MEMORY, id);
    if (record?.data.project !== project) throw new DragomanError('not-found', `There is no memory entry "${id}"`);
    return toMemoryEntry(record.data);
  }

  async delete(project: string, id: string): Promise<void> {
    await this.get(project, id);
    await this.#delete([id]);
  }

  async search(project: string, criteria: MemoryCriteria, page: Page): Promise<List<MemoryEntry>> {
    return listRecords(this.#store, MEMORY, { filter: filterOf(project, criteria), ...page }, toMemoryEntry);
  }

  async matches(project: string, request: unknown): Promise<FuzzyMatch[]> {
    const { fuzzyMatches } = await import('./matches.ts');
    return fuzzyMatches(this.#store, project, readMatchRequest(request));
  }

  /** Streams the entries that match. Invalid criteria throw at once, before the first entry is read. */
  entries(project: string, criteria: MemoryCriteria = {}): AsyncGenerator<MemoryEntry> {
    return this.#scan(filterOf(project, criteria));
  }

  /**
   * Deletes the entries that match and resolves to their number. Approved entries are deleted only with
   * `origin: 'approved'`.
   */
  async prune(project: string, criteria: MemoryCriteria): Promise<number> {
    const ids: string[] = [];
    let deleted = 0;
    for await (const { _doc } of this.entries(project, { ...criteria, origin: criteria.origin ?? 'machine' })) {
      deleted++;
      if (ids.push(_doc) === WRITES_AT_ONCE) await this.#delete(ids.splice(0));
    }
    await this.#delete(ids);
    return deleted;
  }

  /** For many segments, first checks whether the project has any approved entry, which can save a lookup for each. */
  async #approved(project: string, sentences: readonly SegmentInField[]): Promise<(Tagged | undefined)[]> {
    const any = { filter: { project, origin: 'approved' }, limit: 1 };
    if (sentences.length > FEW_SENTENCES && (await this.#store.query(MEMORY, any)).length === 0) return [];
    const records = await this.#store.getMany(
      MEMORY,
      sentences.map((sentence) => approvedId(project, sentence)),
    );
    return records.map(
      (record, at) =>
        record?.data.byField?.find(([field]) => field === sentences[at]?.field)?.[1] ?? record?.data.target,
    );
  }

  async *#scan(filter: Filter): AsyncGenerator<MemoryEntry> {
    for await (const { data } of scan(this.#store, MEMORY, filter)) yield toMemoryEntry(data);
  }

  async #targets(ids: readonly string[]): Promise<(Tagged | undefined)[]> {
    if (this.#store.pluck) return this.#store.pluck(MEMORY, ids, 'target');
    return (await this.#store.getMany(MEMORY, ids)).map((record) => record?.data.target);
  }

  async #put(entries: readonly MemoryEntry[]): Promise<void> {
    const writes: Write[] = [];
    for (const entry of entries) if (writes.push(toPutWrite(entry)) % ENTRIES_PER_STEP === 0) await yieldToRequests();
    if (writes.length > 0) await this.#store.commit(writes);
  }

  async #delete(ids: readonly string[]): Promise<void> {
    if (ids.length > 0) await this.#store.commit(ids.map((id) => ({ op: 'delete', collection: MEMORY, id })));
  }
}

/** Scripts without spaces count a word for every two characters. */
function isShort(source: Tagged): boolean {
  const words = textOf(toPieces(source)).match(/[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}]{1,2}|\S+/gu);
  return (words?.length ?? 0) <= FEW_WORDS;
}
