import { z } from 'zod';
import { DragomanError } from '../base/errors.ts';
import { idOf, newId } from '../base/ids.ts';
import type { Collection, Store, Stored } from '../store/store.ts';
import { type Transaction, transact } from '../store/transaction.ts';
import { Glossary, type GlossaryTerm } from '../translate/glossary.ts';
import { type Page, type Paging, pageOf } from './page.ts';
import { locale, parse } from './parse.ts';

const MAX_TERMS_AT_ONCE = 10_000;

export type GlossaryEntry = GlossaryTerm & { _doc: string };

/** `identity` is the same for two entries that say what to do with one term in one language pair. */
type TermRecord = { project: string; identity: string; order: string; entry: GlossaryTerm };

export const TERMS: Collection<TermRecord> = {
  name: 'glossary-terms',
  indexes: [['project', 'order'], ['identity']],
};
/** One record a project, written with every change. It makes writers take turns, and tells servers to load anew. */
export const GLOSSARIES: Collection<{ change: string }> = { name: 'glossaries' };

const phrase = (max: number): z.ZodString =>
  z
    .string()
    .trim()
    .min(1)
    .max(max)
    .regex(/^\P{Cc}*$/u, 'must be one line of text');

const termBody = z
  .strictObject({
    _doc: z.string().optional(),
    term: phrase(200).normalize(),
    translation: phrase(500).optional(),
    locale: locale.optional(),
    sourceLocale: locale.optional(),
    caseSensitive: z.boolean().optional(),
    note: z.string().max(1000).optional(),
  })
  .refine((it) => it.translation === undefined || it.locale !== undefined, {
    path: ['locale'],
    message: 'is needed with a translation',
  })
  .transform(({ _doc, ...entry }): GlossaryTerm => entry);

const search = z.object({ text: z.string().max(200).optional(), locale: locale.optional() });

/** One glossary for each project. */
export class Glossaries {
  readonly #store: Store;
  readonly #loaded = new Map<string, { change: string | undefined; glossary: Promise<Glossary> }>();

  constructor(store: Store) {
    this.#store = store;
  }

  /** The glossary as it is now. It costs one read unless it has changed. */
  async load(project: string): Promise<Glossary> {
    const change = (await this.#store.get(GLOSSARIES, project))?.data.change;
    const loaded = this.#loaded.get(project);
    if (loaded && loaded.change === change) return loaded.glossary;
    const glossary = this.#all(project).then((records) => new Glossary(records.map(({ data }) => data.entry)));
    this.#loaded.set(project, { change, glossary });
    glossary.catch(() => this.#loaded.delete(project));
    return glossary;
  }

  /** In alphabetical order: the terms that begin with `text`, and that are for `locale` or for every locale. */
  async list(project: string, criteria: unknown = {}, paging: Paging = {}): Promise<Page<GlossaryEntry>> {
    const { text, locale } = parse(search, criteria, 'glossary search');
    const filter = {
      project,
      ...(text && { order: { $gte: text.toLowerCase(), $lt: `${text.toLowerCase()}\uffff` } }),
      ...(locale && { $or: [{ 'entry.locale': locale }, { 'entry.locale': { $exists: false } }] }),
    };
    return pageOf(this.#store, TERMS, { filter, sort: { order: 1 }, ...paging }, shown);
  }

  async read(project: string, id: string): Promise<GlossaryEntry> {
    const record = await this.#store.get(TERMS, id);
    if (record?.data.project !== project) throw new DragomanError('not-found', `There is no glossary entry "${id}"`);
    return shown(record);
  }

  create(project: string, body: unknown): Promise<GlossaryEntry> {
    return this.#change(project, (transaction) => this.#put(transaction, project, newId(), body));
  }

  update(project: string, id: string, body: unknown): Promise<GlossaryEntry> {
    return this.#change(project, async (transaction) => {
      await this.read(project, id);
      return this.#put(transaction, project, id, body);
    });
  }

  delete(project: string, id: string): Promise<void> {
    return this.#change(project, async (transaction) => {
      await this.read(project, id);
      transaction.delete(TERMS, id);
    });
  }

  /** Adds entries, and replaces those for the same term and locales; all of them or none. Of two alike, the last wins. */
  async upsert(project: string, bodies: unknown): Promise<{ created: number; updated: number }> {
    const entries = parse(z.array(termBody).max(MAX_TERMS_AT_ONCE), bodies, 'glossary entries');
    const records = new Map(entries.map((entry) => recordOf(project, entry)).map((it) => [it.identity, it]));
    return this.#change(project, async (transaction) => {
      const ids = new Map((await this.#all(project)).map(({ id, data }) => [data.identity, id]));
      for (const [identity, record] of records) transaction.put(TERMS, ids.get(identity) ?? newId(), record);
      const updated = [...records.keys()].filter((identity) => ids.has(identity)).length;
      return { created: records.size - updated, updated };
    });
  }

  #all(project: string): Promise<Stored<TermRecord>[]> {
    return this.#store.query(TERMS, { filter: { project } });
  }

  async #put(transaction: Transaction, project: string, id: string, body: unknown): Promise<GlossaryEntry> {
    const data = recordOf(project, parse(termBody, body, 'glossary entry'));
    const [twin] = await this.#store.query(TERMS, { filter: { identity: data.identity } });
    if (twin && twin.id !== id) {
      throw new DragomanError('conflict', `Entry ${twin.id} already has "${data.entry.term}" for these locales`);
    }
    transaction.put(TERMS, id, data);
    return shown({ id, data });
  }

  #change<T>(project: string, work: (transaction: Transaction) => Promise<T>): Promise<T> {
    return transact(this.#store, async (transaction) => {
      await transaction.get(GLOSSARIES, project);
      transaction.put(GLOSSARIES, project, { change: newId() });
      return work(transaction);
    });
  }
}

function recordOf(project: string, entry: GlossaryTerm): TermRecord {
  const identity = idOf(project, entry.term, entry.locale, entry.sourceLocale);
  return { project, identity, order: entry.term.toLowerCase(), entry };
}

function shown({ id, data }: { id: string; data: TermRecord }): GlossaryEntry {
  return { _doc: id, ...data.entry };
}
