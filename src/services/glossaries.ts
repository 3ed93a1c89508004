import { DragomanError } from '../base/errors.ts';
import { idOf, newId } from '../base/ids.ts';
import { canonicalLocale } from '../base/locale.ts';
import { checker } from '../base/validation.ts';
import { Glossary, type GlossaryTerm } from '../shared/glossary.ts';
import type { GlossaryEntry } from '../shared/replies/services.ts';
import { type List, listRecords, type Page } from '../store/list.ts';
import type { Collection, Store, Stored } from '../store/store.ts';
import { type Transaction, transact } from '../store/transaction.ts';
import { closedObject, LOCALE, optionalLocale, text } from './schemas.ts';

export const MAX_TERMS_AT_ONCE = 10_000;

/** `identity` hashes the project, term and locales, to detect duplicates. `order` is the term in lower case. */
type TermRecord = { project: string; identity: string; order: string; entry: GlossaryEntry };

export const TERMS: Collection<TermRecord> = {
  name: 'glossary-terms',
  indexes: [['project', 'order'], ['identity']],
};
/**
 * One record for each project, whose `change` is a new id after every write to its glossary. That makes concurrent
 * writes conflict and retry, and tells other servers that their cached glossary is outdated.
 */
export const GLOSSARIES: Collection<{ change: string }> = { name: 'glossaries' };

const PHRASE = { pattern: '[^\\s\\x00-\\x1f\\x7f-\\x9f]' };
export const TERM_SCHEMA = {
  ...closedObject(
    {
      _doc: text(100),
      term: { ...text(200), ...PHRASE },
      translation: { ...text(500), ...PHRASE },
      locale: LOCALE,
      sourceLocale: LOCALE,
      caseSensitive: { type: 'boolean' },
      note: text(1000),
    },
    ['term'],
  ),
  dependencies: { translation: ['locale'] },
};
const checkTerm = checker<GlossaryTerm>('The glossary entry', TERM_SCHEMA);
const checkTerms = checker<GlossaryTerm[]>('The list of glossary entries', {
  type: 'array',
  items: TERM_SCHEMA,
  maxItems: MAX_TERMS_AT_ONCE,
});

/** One glossary for each project. */
export class Glossaries {
  readonly #store: Store;
  readonly #loaded = new Map<string, { change: string | undefined; glossary: Promise<Glossary> }>();

  constructor(store: Store) {
    this.#store = store;
  }

  /** The project's current glossary. It is cached, so this costs one read unless the glossary has changed. */
  async load(project: string): Promise<Glossary> {
    const change = (await this.#store.get(GLOSSARIES, project))?.data.change;
    const loaded = this.#loaded.get(project);
    if (loaded && loaded.change === change) return loaded.glossary;
    const glossary = this.#all(project).then((records) => new Glossary(records.map(({ data }) => data.entry)));
    this.#loaded.set(project, { change, glossary });
    glossary.catch(() => this.#loaded.delete(project));
    return glossary;
  }

  /** Lists, in alphabetical order, the terms that begin with `text` and apply to `locale` or to every locale. */
  async list(project: string, criteria: { text?: string; locale?: string }, page: Page): Promise<List<GlossaryEntry>> {
    const start = criteria.text?.toLowerCase();
    const locales = criteria.locale ? [{ 'entry.locale': canonicalLocale(criteria.locale) }] : [];
    const filter = {
      project,
      ...(start && { order: { $gte: start, $lt: `${start}\u{10ffff}` } }),
      ...(locales.length > 0 && { $or: [...locales, { 'entry.locale': { $exists: false } }] }),
    };
    return listRecords(this.#store, TERMS, { filter, ...page, sort: { order: 1 } }, ({ entry }) => entry);
  }

  async get(project: string, id: string): Promise<GlossaryEntry> {
    const record = await this.#store.get(TERMS, id);
    if (record?.data.project !== project) throw new DragomanError('not-found', `There is no glossary entry "${id}"`);
    return record.data.entry;
  }

  create(project: string, body: unknown): Promise<GlossaryEntry> {
    return this.#change(project, (transaction) => this.#save(transaction, project, newId(), body));
  }

  update(project: string, id: string, body: unknown): Promise<GlossaryEntry> {
    return this.#change(project, async (transaction) => {
      await this.get(project, id);
      return this.#save(transaction, project, id, body);
    });
  }

  delete(project: string, id: string): Promise<void> {
    return this.#change(project, async (transaction) => {
      await this.get(project, id);
      transaction.delete(TERMS, id);
    });
  }

  /**
   * Adds entries, replacing those with the same term and locales. All are stored, or none. Among duplicates, the last
   * wins.
   */
  async upsert(project: string, bodies: unknown): Promise<{ created: number; updated: number }> {
    const terms = new Map(
      checkTerms(bodies)
        .map(normalizeTerm)
        .map((term) => [identityOf(project, term), term]),
    );
    return this.#change(project, async (transaction) => {
      const ids = new Map((await this.#all(project)).map(({ id, data }) => [data.identity, id]));
      for (const [identity, term] of terms) put(transaction, project, { ...term, _doc: ids.get(identity) ?? newId() });
      const updated = [...terms.keys()].filter((identity) => ids.has(identity)).length;
      return { created: terms.size - updated, updated };
    });
  }

  #all(project: string): Promise<Stored<TermRecord>[]> {
    return this.#store.query(TERMS, { filter: { project } });
  }

  async #save(transaction: Transaction, project: string, _doc: string, body: unknown): Promise<GlossaryEntry> {
    const entry = { ...normalizeTerm(checkTerm(body)), _doc };
    const [duplicate] = await this.#store.query(TERMS, { filter: { identity: identityOf(project, entry) } });
    if (duplicate && duplicate.id !== _doc) {
      throw new DragomanError('conflict', `Entry ${duplicate.id} already has "${entry.term}" for these locales`);
    }
    put(transaction, project, entry);
    return entry;
  }

  #change<T>(project: string, work: (transaction: Transaction) => Promise<T>): Promise<T> {
    return transact(this.#store, async (transaction) => {
      await transaction.get(GLOSSARIES, project);
      transaction.put(GLOSSARIES, project, { change: newId() });
      return work(transaction);
    });
  }
}

function put(transaction: Transaction, project: string, entry: GlossaryEntry): void {
  transaction.put(TERMS, entry._doc, {
    project,
    identity: identityOf(project, entry),
    order: entry.term.toLowerCase(),
    entry,
  });
}

function identityOf(project: string, { term, locale, sourceLocale }: GlossaryTerm): string {
  return idOf(project, term, locale, sourceLocale);
}

function normalizeTerm({ term, translation, locale, sourceLocale, caseSensitive, note }: GlossaryTerm): GlossaryTerm {
  const oneLine = (phrase: string): string =>
    phrase
      .toWellFormed()
      .replace(/[ \p{Cc}]+/gu, ' ')
      .trim()
      .normalize();
  return {
    term: oneLine(term),
    translation: translation && oneLine(translation),
    locale: optionalLocale(locale),
    sourceLocale: optionalLocale(sourceLocale),
    caseSensitive,
    note,
  };
}
