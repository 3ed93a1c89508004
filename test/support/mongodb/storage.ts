import { BSON } from 'mongodb';
import { serverError } from './errors.ts';
import { equalitiesOf, holdsArray, itemsAt, matcherOf } from './query.ts';

const MAX_DOCUMENT_BYTES = 16 * 1024 * 1024;
const MAX_DEPTH = 100;

/** A collection that keeps every version of each document, so that it can be read as of any moment. */
export class Table {
  indexes = [{ v: 2, key: { _id: 1 }, name: '_id_' }];
  /** For each id, the versions `{ time, document }`, oldest first. */
  versions = new Map();
  /** For each id, the open transaction that has written it. */
  locks = new Map();
  /** For each indexed path and value, the ids that have ever had it. */
  #postings = new Map();

  isMultikey = (path) =>
    [...this.versions.values()].some((all) => all.some(({ document }) => document && holdsArray(document, path)));

  addIndex(index) {
    this.indexes.push(index);
    for (const path of Object.keys(index.key)) {
      if (path !== '_id' && !this.#postings.has(path)) this.#postings.set(path, new Map());
    }
    for (const [id, versions] of this.versions) for (const { document } of versions) this.#post(id, document);
  }

  add(id, time, document) {
    if (!this.versions.has(id)) this.versions.set(id, []);
    this.versions.get(id).push({ time, document });
    this.#post(id, document);
  }

  /** The fewest ids that an index can narrow a filter to. */
  candidates(filter) {
    const choices = equalitiesOf(filter).flatMap(([path, values]) => {
      if (path === '_id') return [[new Set(values.map(String))]];
      const postings = this.#postings.get(path);
      return postings ? [values.map((value) => postings.get(String(value)) ?? new Set())] : [];
    });
    const sizeOf = (sets) => sets.reduce((sum, set) => sum + set.size, 0);
    const [best] = choices.sort((a, b) => sizeOf(a) - sizeOf(b));
    return best ? best.flatMap((set) => [...set]) : [...this.versions.keys()];
  }

  #post(id, document) {
    for (const [path, postings] of document ? this.#postings : []) {
      for (const key of itemsAt(document, path).map(String))
        postings.set(key, (postings.get(key) ?? new Set()).add(id));
    }
  }
}

/** Snapshot isolation as MongoDB has it: reads take no locks, and the second to write a document fails at once. */
export class Transaction {
  state = 'open';
  #clock;
  #writes = new Map();

  constructor(clock, time = clock.now) {
    this.#clock = clock;
    this.time = time;
  }

  find(table, filter) {
    const own = this.#writes.get(table) ?? new Map();
    const read = (id) =>
      own.has(id) ? own.get(id) : table.versions.get(id)?.findLast(({ time }) => time <= this.time)?.document;
    const ids = typeof filter._id === 'string' ? [filter._id] : new Set([...table.candidates(filter), ...own.keys()]);
    return [...ids].map(read).filter(Boolean).filter(matcherOf(filter));
  }

  /** Deletes when there is no document. */
  write(table, _id, document) {
    const id = String(_id);
    if (document && BSON.calculateObjectSize(document) > MAX_DOCUMENT_BYTES) throw serverError(10334, 'too large');
    if (depthOf(document) > MAX_DEPTH) throw serverError(15, 'exceeds the maximum nesting depth');
    if ((table.locks.get(id) ?? this) !== this || table.versions.get(id)?.at(-1).time > this.time) {
      throw serverError(112, 'Write conflict', 'TransientTransactionError');
    }
    table.locks.set(id, this);
    this.#writes.set(table, (this.#writes.get(table) ?? new Map()).set(id, document));
  }

  end(state) {
    if (this.state !== 'open') return;
    this.state = state;
    if (state === 'committed' && this.#writes.size > 0) this.#clock.now++;
    for (const [table, writes] of this.#writes) {
      for (const [id, document] of writes) {
        table.locks.delete(id);
        if (state === 'committed') table.add(id, this.#clock.now, document);
      }
    }
  }
}

function depthOf(value) {
  if (typeof value !== 'object' || value === null || value._bsontype) return 0;
  return 1 + Object.values(value).reduce((most, child) => Math.max(most, depthOf(child)), 0);
}
