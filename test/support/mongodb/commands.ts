import { isDeepStrictEqual } from 'node:util';
import { notImplemented, refuseRest, serverError } from './errors.ts';
import { itemsAt, projected, sorted } from './query.ts';

/**
 * The commands on one collection. Each gets its own fields and `{ table, transaction, cursor }`, where `table(true)`
 * makes the collection if need be.
 */
export const collectionCommands = {
  find({ filter = {}, sort, projection, skip = 0, limit, batchSize, singleBatch, allowDiskUse, ...rest }, context) {
    refuseRest(rest, 'find');
    const matches = context.transaction.find(context.table(), filter);
    // Without a sort MongoDB promises no order, so none may be relied on.
    const page = (sort ? sorted(matches, sort) : matches.reverse()).slice(skip, limit ? skip + limit : undefined);
    return context.cursor(projection ? page.map((document) => projected(document, projection)) : page, batchSize);
  },

  aggregate({ pipeline: [{ $match }, ...stages], cursor: _, ...rest }, { table, transaction, cursor }) {
    refuseRest(rest, 'aggregate');
    if (!isDeepStrictEqual(stages, [{ $group: { _id: 1, n: { $sum: 1 } } }])) throw notImplemented('this pipeline');
    const n = transaction.find(table(), $match).length;
    return cursor(n > 0 ? [{ _id: 1, n }] : []);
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
    const reply = { n: 0, nModified: 0, upserted: [] };
    for (const [index, { q, u, upsert, ...options }] of updates.entries()) {
      refuseRest(options, 'an update');
      const [old] = transaction.find(table(upsert), q);
      if (!old && !upsert) continue;
      const document = updated(old ?? { _id: q._id }, u);
      reply.n++;
      // An update that changes nothing takes no lock.
      if (isDeepStrictEqual(old, document)) continue;
      transaction.write(table(), document._id, document);
      if (old) reply.nModified++;
      else reply.upserted.push({ index, _id: document._id });
    }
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

  createIndexes({ indexes, ...rest }, { table }) {
    refuseRest(rest, 'createIndexes');
    for (const index of indexes) {
      const { key, name, unique, background, partialFilterExpression, ...options } = index;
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

function updated(old, update) {
  if (!Object.keys(update).some((key) => key.startsWith('$'))) return { _id: old._id, ...update };
  const { $inc, ...rest } = update;
  refuseRest(rest, 'an update');
  return { ...old, ...Object.fromEntries(Object.entries($inc).map(([key, by]) => [key, (old[key] ?? 0) + by])) };
}
