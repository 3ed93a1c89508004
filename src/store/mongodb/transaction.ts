import {
  type AnyBulkWriteOperation,
  type AnyClientBulkWriteModel,
  type ClientSession,
  type Db,
  type Document,
  MongoClientBulkWriteError,
  MongoError,
  MongoServerError,
  MongoServerSelectionError,
} from 'mongodb';
import { DUPLICATE_KEY, hasServerCode, isFailover, repeatOnFailover, translateError } from './errors.ts';

/** One write to a collection of the database. An insert must not find its `_id` taken, and an update must find a match. */
export type Operation = { collection: string } & (
  | { name: 'insertOne'; document: Document }
  | { name: 'replaceOne'; filter: Document; replacement: Document; upsert: boolean }
  | { name: 'updateOne'; filter: Document; update: Document; upsert: boolean }
  | { name: 'deleteOne' | 'deleteMany'; filter: Document }
);

/** The driver starts a new command at each change of kind, so operations are sent in this order. */
const ORDER = { insertOne: 0, replaceOne: 1, updateOne: 1, deleteOne: 2, deleteMany: 2 };

/** CommandNotFound, CommandNotSupported (MongoDB 8 that is still compatible with 7), and a refusal by Atlas. */
const UNSUPPORTED = new Set<unknown>([59, 115, 8000]);

/** The answer to a commit whose transaction was lost with its server, and so wrote nothing. */
const NO_SUCH_TRANSACTION = 251;

/** Runs lists of operations as transactions. Their preconditions are in their filters, so a transaction reads nothing. */
export class TransactionRunner {
  readonly #database: Db;
  #hasBulkWrite: boolean;

  /** `hasBulkWrite` says that the server has the command of that name, which writes to many collections at once. */
  constructor(database: Db, hasBulkWrite: boolean) {
    this.#database = database;
    this.#hasBulkWrite = hasBulkWrite;
  }

  /**
   * Applies all the operations, inserts first and deletes last. Resolves to false, with nothing written, if an insert or
   * update fails its precondition. The driver retries after a write conflict or an election, until `signal` aborts.
   */
  async run(operations: Operation[], signal: AbortSignal): Promise<boolean> {
    const ordered = operations.toSorted((a, b) => ORDER[a.name] - ORDER[b.name]);
    const updates = operations.filter(({ name }) => ORDER[name] === ORDER.updateOne).length;
    const attempt = async (session: ClientSession): Promise<boolean> => {
      signal.throwIfAborted();
      const matches = await this.#send(ordered, session);
      signal.throwIfAborted();
      if (matches !== updates) await session.abortTransaction();
      return matches === updates;
    };
    try {
      return await this.#database.client.withSession((session) =>
        session.withTransaction(attempt, { readConcern: { level: 'snapshot' } }).catch(async (error) => {
          if (!isFailover(error)) throw error;
          // The driver has given up on the commit without learning its result. To send it again is safe, and tells.
          await repeatOnFailover(() => session.commitTransaction(), signal);
          return true;
        }),
      );
    } catch (error) {
      if (hasServerCode(error, NO_SUCH_TRANSACTION) && error.hasErrorLabel('TransientTransactionError'))
        return this.run(operations, signal);
      if (error instanceof MongoServerError && error.code === DUPLICATE_KEY) return false;
      if (!(error instanceof BulkWriteRefused)) throw error;
      this.#hasBulkWrite = false;
      return this.run(operations, signal);
    }
  }

  /** Resolves to the number of documents that the updates matched or inserted. */
  async #send(operations: Operation[], session: ClientSession): Promise<number> {
    try {
      return await (this.#hasBulkWrite
        ? this.#sendAtOnce(operations, session)
        : this.#sendByCollection(operations, session));
    } catch (error) {
      // Nothing is committed yet, so it is safe to start again. The driver does not say so of every such error.
      if (error instanceof MongoError && isFailover(error)) error.addErrorLabel('TransientTransactionError');
      // The driver has waited long enough for a primary. Given its own error, it would start to wait again.
      throw error instanceof MongoServerSelectionError ? translateError(error) : error;
    }
  }

  async #sendAtOnce(operations: Operation[], session: ClientSession): Promise<number> {
    const { client, databaseName } = this.#database;
    const models = operations.map(({ collection, ...model }) => ({
      ...model,
      namespace: `${databaseName}.${collection}`,
    }));
    try {
      const result = await client.bulkWrite(models as AnyClientBulkWriteModel<Document>[], { session });
      return result.matchedCount + result.upsertedCount;
    } catch (error) {
      if (!(error instanceof MongoClientBulkWriteError)) throw error;
      // The driver's wrapper has neither the server's code nor the label that makes it retry a transaction.
      const [writeError] = error.writeErrors.values();
      const cause = writeError ? new MongoServerError({ ...writeError }) : (error.cause ?? error);
      throw cause instanceof MongoServerError && UNSUPPORTED.has(cause.code) ? new BulkWriteRefused() : cause;
    }
  }

  async #sendByCollection(operations: Operation[], session: ClientSession): Promise<number> {
    let matches = 0;
    for (const target of new Set(operations.map(({ collection }) => collection))) {
      const models = operations
        .filter(({ collection }) => collection === target)
        .map(({ collection: _, name, ...model }) => ({ [name]: model }));
      const result = await this.#database
        .collection(target)
        .bulkWrite(models as unknown as AnyBulkWriteOperation[], { session });
      matches += result.matchedCount + result.upsertedCount;
    }
    return matches;
  }
}

/** The server does not take the `bulkWrite` command after all. */
class BulkWriteRefused extends Error {}
