import { DragomanError } from '../../base/errors.ts';
import { type List, listRecords, type Page, scan } from '../../store/list.ts';
import type { Filter, Store } from '../../store/store.ts';
import type { Memory, SourceSegment } from '../../translate/memory.ts';
import type { Tagged } from '../../translate/tagged.ts';
import { approvedId, MEMORY, type MemoryEntry, type TranslatedSegment, toMemoryEntry, toPutWrite } from './entry.ts';
import type { FuzzyMatch } from './matches.ts';
import { filterOf, type MemoryCriteria, readApprovals, readMatchRequest } from './requests.ts';

const DELETES_AT_ONCE = 500;
const FEW_SENTENCES = 8;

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
        const made = { project, origin: 'machine', modified: Date.now() } as const;
        return this.#put(entries.map(({ key, service, ...it }) => ({ _doc: key, ...it, ...made, by: service })));
      },
    };
    this.#views.set(project, view);
    return view;
  }

  /** Stores approved translations, which take precedence over any service in this project. All are stored, or none. */
  async approve(project: string, entries: readonly TranslatedSegment[], by: string): Promise<MemoryEntry[]> {
    const made = { project, origin: 'approved', by, modified: Date.now() } as const;
    const latest = new Map(readApprovals(entries).map((entry) => [approvedId(project, entry), entry]));
    const approved = [...latest].map(([_doc, entry]) => ({ _doc, ...entry, ...made }));
    await this.#put(approved);
    return approved;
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
    const { fuzzyMatches: closeMatches } = await import('./matches.ts');
    return closeMatches(this.#store, project, readMatchRequest(request));
  }

  /** Streams the entries that match. Invalid criteria throw at once, before the first entry is read. */
  entries(project: string, criteria: MemoryCriteria = {}): AsyncGenerator<MemoryEntry> {
    return this.#scan(filterOf(project, criteria));
  }

  /**
   * Deletes the entries that match and resolves to their number. Approved entries are deleted only with `origin:
   * 'approved'`.
   */
  async prune(project: string, criteria: MemoryCriteria): Promise<number> {
    const ids: string[] = [];
    let deleted = 0;
    for await (const { _doc } of this.entries(project, { ...criteria, origin: criteria.origin ?? 'machine' })) {
      deleted++;
      if (ids.push(_doc) === DELETES_AT_ONCE) await this.#delete(ids.splice(0));
    }
    await this.#delete(ids);
    return deleted;
  }

  /** For many segments, first checks whether the project has any approved entry, which can save a lookup for each. */
  async #approved(project: string, sentences: readonly SourceSegment[]): Promise<(Tagged | undefined)[]> {
    const any = { filter: { project, origin: 'approved' }, limit: 1 };
    if (sentences.length > FEW_SENTENCES && (await this.#store.query(MEMORY, any)).length === 0) return [];
    return this.#targets(sentences.map((sentence) => approvedId(project, sentence)));
  }

  async *#scan(filter: Filter): AsyncGenerator<MemoryEntry> {
    for await (const { data } of scan(this.#store, MEMORY, filter)) yield toMemoryEntry(data);
  }

  async #targets(ids: readonly string[]): Promise<(Tagged | undefined)[]> {
    return (await this.#store.getMany(MEMORY, ids)).map((record) => record?.data.target);
  }

  async #put(entries: readonly MemoryEntry[]): Promise<void> {
    if (entries.length > 0) await this.#store.commit(entries.map(toPutWrite));
  }

  async #delete(ids: readonly string[]): Promise<void> {
    if (ids.length > 0) await this.#store.commit(ids.map((id) => ({ op: 'delete', collection: MEMORY, id })));
  }
}
