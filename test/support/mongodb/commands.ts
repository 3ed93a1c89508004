import { isDeepStrictEqual } from 'node:util';
import { Long } from 'mongodb';
import { notImplemented, refuseRest, serverError } from './errors.ts';
import { itemsAt, projected, sorted } from './query.ts';
import { servesSort } from './sort-rules.ts';

const MAX_INDEXES = 64;
/** The comment by which the store admits that a query has no index for its sort. */
const UNINDEXED_SORT = 'may sort in memory';

/**
 * The commands on one collection. Each gets its own fields and `{ table, tableNamed, transaction, cursor }`, where
 * `table(true)` makes the collection if need be.
 */
export const collectionCommands = {
  find(
    { filter = {}, sort, projection, skip = 0, limit, batchSize, singleBatch, allowDiskUse, comment, ...rest },
    context,
  ) {
    refuseRest(rest, 'find');
    // MongoDB would sort in memory, which only shows on a large collection.
    if (sort && context.exists && comment !== UNINDEXED_SORT) {
      const { indexes, isMultikey } = context.table();
      if (!indexes.some((index) => servesSort(index, filter, sort, isMultikey))) {
        throw serverError(292, `No index serves the sort ${JSON.stringify(sort)} of ${JSON.stringify(filter)}`);
      }
    }
    const matches = context.transaction.find(context.table(), filter);
    // Without a sort MongoDB promises no order, so none may be relied on.
    const page = (sort ? sorted(matches, sort) : matches.reverse()).slice(skip, limit ? skip + limit : undefined);
    return context.cursor(projection ? page.map((document) => projected(document, projection)) : page, batchSize);
  },

  aggregate({ pipeline: [{ $match }, ...stages], cursor: { batchSize }, ...rest }, context) {
    refuseRest(rest, 'aggregate');
    const { table, tableNamed, transaction, cursor } = context;
    const matches = transaction.find(table(), $match);
    if (isDeepStrictEqual(stages, [{ $group: { _id: 1, n: { $sum: 1 } } }])) {
      return cursor(matches.length > 0 ? [{ _id: 1, n: matches.length }] : []);
    }
    const others = stages.flatMap(({ $unionWith }) => {
      const [{ $match } = {}, { $addFields } = {}, ...more] = $unionWith?.pipeline ?? [];
      if (!$match || !$addFields || more.length > 0) throw notImplemented('this pipeline');
      return transaction.find(tableNamed($unionWith.coll), $match).map((document) => ({ ...document, ...$addFields }));
    });
    return cursor([...matches, ...others], batchSize);
  },

  insert({ documents, ordered, ...rest }, { table, transaction }) {
    refuseRest(rest, 'insert');
    for (const document of documents) {
      for (const { key } of table(true).indexes.filter(({ unique, name }) => unique || name === '_id_')) {
        const same = Object.fromEntries(Object.keys(key).map((path) => [path, itemsAt(document, path)[0]]));
        if (transaction.find(table(), same).length > 0) throw serverError(11000, 'E11000 duplicate key error');
      }
      transaction.write(table(), document._id, document);
    }
    return { n: documents.length };
  },

  update({ updates, ordered, ...rest }, { table, transaction }) {
    refuseRest(rest, 'update');
    const reply = { n: 0, nModified: 0, upserted: [], writeErrors: [] };
    for (const [index, { q, u, upsert, ...options }] of updates.entries()) {
      refuseRest(options, 'an update');
      const [old] = transaction.find(table(upsert), q);
      if (!old && !upsert) continue;
      if (!old && transaction.find(table(), { _id: q._id }).length > 0) {
        if (ordered !== false) throw serverError(11000, 'E11000 duplicate key error');
        reply.writeErrors.push({ index, code: 11000, errmsg: 'E11000 duplicate key error' });
        continue;
      }
      const document = updated(old ?? { _id: q._id, ...u.$setOnInsert }, u);
      reply.n++;
      // An update that changes nothing takes no lock.
      if (isDeepStrictEqual(old, document)) continue;
      transaction.write(table(), document._id, document);
      if (old) reply.nModified++;
      else reply.upserted.push({ index, _id: document._id });
    }
    if (reply.writeErrors.length === 0) delete reply.writeErrors;
    return reply;
  },

  delete({ deletes, ordered, ...rest }, { table, transaction }) {
    refuseRest(rest, 'delete');
    let n = 0;
    for (const { q, limit, ...options } of deletes) {
      refuseRest(options, 'a delete');
      for (const { _id } of transaction.find(table(), q).slice(0, limit || undefined)) {
        transaction.write(table(), _id, undefined);
        n++;
      }
    }
    return { n };
  },

  create(rest, { table, exists }) {
    refuseRest(rest, 'create');
    if (exists) throw serverError(48, 'Collection already exists');
    table(true);
    return {};
  },

  createIndexes({ indexes, commitQuorum, ...rest }, { table }) {
    refuseRest(rest, 'createIndexes');
    const names = new Set([...table().indexes, ...indexes].map(({ name }) => name));
    if (names.size > MAX_INDEXES) throw serverError(67, 'add index fails, too many indexes');
    for (const index of indexes) {
      const { key, name, unique, background, partialFilterExpression, expireAfterSeconds, ...options } = index;
      refuseRest(options, 'an index');
      const known = table(true).indexes.find((other) => other.name === name);
      if (!known) table().addIndex(index);
      else if (!isDeepStrictEqual(known, index)) throw serverError(86, `Another index is named ${name}`);
    }
    return {};
  },

  listIndexes({ cursor: _, ...rest }, { table, exists, cursor }) {
    refuseRest(rest, 'listIndexes');
    if (!exists) throw serverError(26, 'ns does not exist');
    return cursor(table().indexes);
  },
};

/** MongoDB 8's `bulkWrite`, which writes to any collections. It stops at an operation that fails, and reports that one. */
export function bulkWrite({ ops, nsInfo, errorsOnly, ordered, bypassDocumentValidation, ...rest }, contextFor) {
  refuseRest(rest, 'bulkWrite');
  if (!errorsOnly || !ordered) throw notImplemented('an unordered or verbose bulkWrite');
  const totals = { nErrors: 0, nInserted: 0, nMatched: 0, nModified: 0, nUpserted: 0, nDeleted: 0 };
  const failures = [];
  for (const [idx, op] of ops.entries()) {
    const { insert, update, delete: remove, document, filter: q, updateMods: u, upsert, multi, ...options } = op;
    refuseRest(options, 'an operation of bulkWrite');
    const context = contextFor(nsInfo[insert ?? update ?? remove].ns);
    try {
      if (insert !== undefined) totals.nInserted += collectionCommands.insert({ documents: [document] }, context).n;
      else if (remove !== undefined) {
        totals.nDeleted += collectionCommands.delete({ deletes: [{ q, limit: multi ? 0 : 1 }] }, context).n;
      } else {
        if (multi) throw notImplemented('an update of many documents');
        const { n, nModified, upserted } = collectionCommands.update({ updates: [{ q, u, upsert }] }, context);
        totals.nMatched += n - upserted.length;
        totals.nModified += nModified;
        totals.nUpserted += upserted.length;
      }
    } catch (error) {
      // An error that calls for a retry of the transaction fails the command as a whole.
      if (error.errorLabels?.length !== 0) throw error;
      failures.push({ ok: 0, idx, code: error.code, errmsg: error.message });
      context.transaction.end('aborted');
      break;
    }
  }
  return {
    ...totals,
    nErrors: failures.length,
    cursor: { id: Long.ZERO, ns: 'admin.$cmd.bulkWrite', firstBatch: failures },
  };
}

function updated(old, update) {
  if (!Object.keys(update).some((key) => key.startsWith('$'))) return { _id: old._id, ...update };
  const { $inc = {}, $setOnInsert, ...rest } = update;
  refuseRest(rest, 'an update');
  return { ...old, ...Object.fromEntries(Object.entries($inc).map(([key, by]) => [key, (old[key] ?? 0) + by])) };
}
