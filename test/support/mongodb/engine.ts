import { BSON, Long, Timestamp } from 'mongodb';
import { bulkWrite, collectionCommands } from './commands.ts';
import { notImplemented, refuseRest, serverError } from './errors.ts';
import { Table, Transaction } from './storage.ts';

const MAX_BATCH_BYTES = 16 * 1024 * 1024;

/** Runs commands: keeps the collections, the sessions with their transactions, and the open cursors. */
export class Engine {
  tables = new Map();
  #clock = { now: 1 };
  #sessions = new Map();
  #cursors = new Map();
  #lastCursor = 0;
  #transactionLifetimeMs;

  constructor(transactionLifetimeMs) {
    this.#transactionLifetimeMs = transactionLifetimeMs;
  }

  run(command) {
    const [name] = Object.keys(command);
    const { [name]: target, $db, lsid, txnNumber, startTransaction, autocommit, readConcern, ...more } = command;
    const { writeConcern, $readPreference, $clusterTime, maxTimeMS, ...fields } = more;
    const isInTransaction = autocommit === false;
    const writes = isInTransaction ? name === 'commitTransaction' : ['insert', 'update', 'delete'].includes(name);
    if (writes && writeConcern?.w !== 'majority') throw notImplemented('writes that are not to a majority');
    if (isInTransaction && ((readConcern && !startTransaction) || (writeConcern && !name.endsWith('Transaction')))) {
      throw serverError(72, 'A read or write concern cannot be set inside a transaction');
    }
    const call = { name, target, database: $db, fields, isInTransaction, readConcern };
    if (txnNumber === undefined) return this.#runAlone(call);

    const key = lsid.id.toString('hex');
    let session = this.#sessions.get(key);
    if (txnNumber < session?.number) throw serverError(225, 'A newer transaction has begun on this session');
    if (session?.number !== txnNumber) {
      session?.transaction?.end('aborted');
      session = { number: txnNumber, transaction: startTransaction && this.#begin() };
      this.#sessions.set(key, session);
    }
    if (isInTransaction) return this.#runIn(session.transaction, call);
    // A write that the driver sends again gets the first answer.
    session.reply ??= this.#runAlone(call);
    return session.reply;
  }

  #begin() {
    const transaction = new Transaction(this.#clock);
    setTimeout(() => transaction.end('aborted'), this.#transactionLifetimeMs).unref();
    return transaction;
  }

  #runAlone(call) {
    const transaction = new Transaction(this.#clock, call.readConcern?.atClusterTime?.t);
    const reply = this.#runIn(transaction, call);
    transaction.end('committed');
    if (call.readConcern?.level === 'snapshot')
      reply.cursor.atClusterTime = new Timestamp({ t: transaction.time, i: 0 });
    return reply;
  }

  #runIn(transaction, call) {
    if (call.name === 'commitTransaction' && transaction?.state === 'committed') return {};
    if (transaction?.state !== 'open') throw serverError(251, 'No such transaction', 'TransientTransactionError');
    try {
      return this.#dispatch(transaction, call);
    } catch (error) {
      transaction.end('aborted');
      throw error;
    }
  }

  #dispatch(transaction, { name, target, database, fields, isInTransaction }) {
    const namespace = `${database}.${fields.collection ?? target}`;
    const cursor = (documents, size = 101) => this.#batch(++this.#lastCursor, namespace, documents, size, 'firstBatch');
    switch (name) {
      case 'commitTransaction':
      case 'abortTransaction':
        transaction.end(name === 'commitTransaction' ? 'committed' : 'aborted');
        return {};
      case 'ping':
      case 'endSessions':
        return {};
      case 'getMore':
        return this.#batch(target, namespace, this.#cursors.get(target), fields.batchSize ?? Infinity, 'nextBatch');
      case 'killCursors':
        return { cursorsKilled: fields.cursors.filter((id) => this.#cursors.delete(id)) };
      case 'listCollections': {
        refuseRest(fields.filter, 'the filter of listCollections');
        const names = [...this.tables.keys()].filter((it) => it.startsWith(`${database}.`));
        return cursor(names.map((it) => ({ name: it.slice(database.length + 1), type: 'collection' })));
      }
    }
    const contextFor = (namespace) => ({
      table: (make) => this.#table(namespace, make, isInTransaction),
      tableNamed: (other) => this.#table(`${database}.${other}`),
      exists: this.tables.has(namespace),
      transaction,
      cursor,
    });
    if (name === 'bulkWrite' && isInTransaction) return bulkWrite(fields, contextFor);
    if (!Object.hasOwn(collectionCommands, name)) throw notImplemented(`the command ${name}`);
    return collectionCommands[name](fields, contextFor(namespace));
  }

  #table(namespace, make, isInTransaction) {
    if (make && !this.tables.has(namespace)) {
      if (isInTransaction) throw notImplemented('making a collection in a transaction');
      this.tables.set(namespace, new Table());
    }
    return this.tables.get(namespace) ?? new Table();
  }

  #batch(id, ns, documents, size, field) {
    let [count, bytes] = [0, 0];
    while (count < Math.min(size, documents.length)) {
      bytes += BSON.calculateObjectSize(documents[count]);
      if (bytes > MAX_BATCH_BYTES) break;
      count++;
    }
    const isLast = count === documents.length;
    if (isLast) this.#cursors.delete(id);
    else this.#cursors.set(id, documents.slice(count));
    return { cursor: { id: Long.fromNumber(isLast ? 0 : id), ns, [field]: documents.slice(0, count) } };
  }
}
