import { z } from 'zod';
import { DragomanError } from '../../base/errors.ts';
import type { Filter, Store, Write } from '../../store/store.ts';
import type { Memory, Sentence } from '../../translate/memory.ts';
import { type Tagged, textOf, tokensMatch, toPieces, toTagged } from '../../translate/tagged.ts';
import { wordsOf } from '../../translate/words.ts';
import { type Page, type Paging, pageOf, scan } from '../page.ts';
import { locale, parse } from '../parse.ts';
import { approvedId, MEMORY, type MemoryEntry, type MemoryRecord, recordOf, shown } from './entry.ts';
import { closeMatches, type Match } from './matches.ts';

const MAX_ENTRIES_AT_ONCE = 10_000;
const MAX_SEARCH_LENGTH = 2000;

/** In the one spelling that formats give, so that `Q&A` as typed finds `Q&amp;A`. */
const tagged = z
  .string()
  .trim()
  .refine((text) => textOf(toPieces(text)).trim() !== '', 'must have some text')
  .transform((text) => toTagged(toPieces(text.toWellFormed())));

const approval = z
  .object({ from: locale, to: locale, source: tagged, target: tagged, context: z.string().optional() })
  .refine(({ source, target }) => tokensMatch(toPieces(source), toPieces(target)), {
    path: ['target'],
    message: 'must have each token of the source once, properly nested, and no other',
  });

const criteria = z.strictObject({
  text: z.string().max(MAX_SEARCH_LENGTH).optional(),
  from: locale.optional(),
  to: locale.optional(),
  origin: z.enum(['machine', 'approved']).optional(),
  by: z.string().optional(),
  before: z.union([z.iso.date(), z.iso.datetime({ offset: true })], 'must be an ISO date or time').optional(),
});

const matchRequest = z.strictObject({
  from: locale,
  to: locale,
  source: z.string().max(MAX_SEARCH_LENGTH).pipe(tagged),
  minScore: z.number().min(0.1).max(1).default(0.6),
  limit: z.int().min(1).max(50).default(5),
});

export type MemoryCriteria = z.input<typeof criteria>;

/** The sentences that services have translated, and those that each project's people have approved. */
export class StoredMemory {
  readonly #store: Store;
  readonly #views = new Map<string, Memory>();

  constructor(store: Store) {
    this.#store = store;
  }

  /** The memory as a project's translators use it. It is always the same object, so that they share writes. */
  of(project: string): Memory {
    const view: Memory = this.#views.get(project) ?? {
      recall: (keys) => this.#targets(keys),
      approved: (sentences) => this.#targets(sentences.map((sentence) => approvedId(project, sentence))),
      forget: (keys) => this.#delete(keys),
      remember: async (entries) => {
        const put = ({ key, service: by, ...entry }: (typeof entries)[number]): Write =>
          putOf(key, recordOf({ ...entry, project, origin: 'machine', by }));
        await this.#store.commit(entries.map(put));
      },
    };
    this.#views.set(project, view);
    return view;
  }

  /** From now on these translations win over any service in this project. All are stored, or none. */
  async approve(
    project: string,
    entries: readonly (Sentence & { target: Tagged })[],
    by: string,
  ): Promise<MemoryEntry[]> {
    const approved = parse(z.array(approval).max(MAX_ENTRIES_AT_ONCE), entries, 'memory entries');
    const records = new Map(
      approved.map((it) => [approvedId(project, it), recordOf({ ...it, project, origin: 'approved', by })]),
    );
    if (records.size > 0) await this.#store.commit([...records].map(([id, data]) => putOf(id, data)));
    return [...records].map(([id, data]) => shown({ id, data }));
  }

  async read(project: string, id: string): Promise<MemoryEntry> {
    const record = await this.#store.get(MEMORY, id);
    if (record?.data.project !== project) throw new DragomanError('not-found', `There is no memory entry "${id}"`);
    return shown(record);
  }

  /** Approves another `target` for an entry's sentence. A machine entry stays, for other projects may be using it. */
  async correct(project: string, id: string, body: unknown, by: string): Promise<MemoryEntry> {
    const { target } = parse(z.object({ target: z.string() }), body, 'correction');
    const corrected = parse(approval, { ...(await this.read(project, id)), target }, 'correction');
    await this.approve(project, [corrected], by);
    return this.read(project, approvedId(project, corrected));
  }

  async delete(project: string, id: string): Promise<void> {
    await this.read(project, id);
    await this.#delete([id]);
  }

  /** `text` finds the entries that have all its words, in source or target. */
  async search(project: string, wanted: MemoryCriteria = {}, paging: Paging = {}): Promise<Page<MemoryEntry>> {
    return pageOf(this.#store, MEMORY, { filter: filterOf(project, wanted), ...paging }, shown);
  }

  async matches(project: string, request: z.input<typeof matchRequest>): Promise<Match[]> {
    return closeMatches(this.#store, project, parse(matchRequest, request, 'request for matches'));
  }

  /** Deletes what matches, and resolves to how many. Approved entries go only when `origin` names them. */
  async prune(project: string, wanted: MemoryCriteria = {}): Promise<number> {
    let deleted = 0;
    for await (const records of scan(this.#store, MEMORY, { origin: 'machine', ...filterOf(project, wanted) })) {
      await this.#delete(records.map(({ id }) => id));
      deleted += records.length;
    }
    return deleted;
  }

  /** Everything that matches, without holding it all at once. */
  async *entries(project: string, wanted: MemoryCriteria = {}): AsyncGenerator<MemoryEntry> {
    for await (const records of scan(this.#store, MEMORY, filterOf(project, wanted))) yield* records.map(shown);
  }

  async #delete(ids: readonly string[]): Promise<void> {
    await this.#store.commit(ids.map((id) => ({ op: 'delete', collection: MEMORY, id })));
  }

  async #targets(ids: readonly string[]): Promise<(Tagged | undefined)[]> {
    return (await this.#store.getMany(MEMORY, ids)).map((record) => record?.data.target);
  }
}

function putOf(id: string, data: MemoryRecord): Write {
  return { op: 'put', collection: MEMORY, id, data };
}

function filterOf(project: string, wanted: MemoryCriteria): Filter {
  const { text, before, ...equal } = parse(criteria, wanted, 'memory search');
  const words = [...new Set(wordsOf(text ?? ''))];
  return {
    project,
    ...Object.fromEntries(Object.entries(equal).filter(([, value]) => value !== undefined)),
    // Text without a word matches nothing, lest a prune for "?" take everything.
    ...(text && { words: words.length > 0 ? { $all: words } : { $in: [] } }),
    ...(before && { modified: { $lt: Date.parse(before) } }),
  };
}
