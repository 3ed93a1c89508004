import { startReplicaSet } from './replica-set.ts';

/** Global setup of `npm run test:mongodb`: the replica set at MONGODB_URI, or else a throw-away one. */
export default async function setup(project) {
  if (process.env.MONGODB_URI) return project.provide('mongodbUri', process.env.MONGODB_URI);
  const replicaSet = await startReplicaSet();
  project.provide('mongodbUri', replicaSet.getUri());
  return () => replicaSet.stop();
}
