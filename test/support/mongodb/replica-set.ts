import { MongoMemoryReplSet } from 'mongodb-memory-server';
import { findProgram } from '../optional.ts';

/**
 * A real replica set on loopback, with one member unless `options` says otherwise. It runs the `mongod` on PATH, or else
 * one that mongodb-memory-server downloads.
 */
export function startReplicaSet(options = {}) {
  const systemBinary = findProgram('mongod');
  // Any version will do, not only the one that would be downloaded.
  if (systemBinary) process.env.MONGOMS_SYSTEM_BINARY_VERSION_CHECK ??= 'false';
  const { count = 1, ...replSet } = options;
  return MongoMemoryReplSet.create({
    binary: systemBinary ? { systemBinary } : {},
    instanceOpts: Array.from({ length: count }, () => ({ launchTimeout: 60_000 })),
    replSet: { count, storageEngine: 'wiredTiger', args: ['--wiredTigerCacheSizeGB', '1'], ...replSet },
  });
}
