/** Global setup of `npm run test:mongodb`: the replica set at MONGODB_URI, or else a downloaded mongod. */
export default async function setup(project) {
  if (process.env.MONGODB_URI) return project.provide('mongodbUri', process.env.MONGODB_URI);
  const { MongoMemoryReplSet } = await import('mongodb-memory-server');
  const replicaSet = await MongoMemoryReplSet.create({ replSet: { count: 1, storageEngine: 'wiredTiger' } });
  project.provide('mongodbUri', replicaSet.getUri());
  return () => replicaSet.stop();
}
