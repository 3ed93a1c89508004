import { once } from 'node:events';
import { createServer } from 'node:net';
import { Long, ObjectId } from 'mongodb';
import { Engine } from './engine.ts';
import { serveSocket } from './wire.ts';

/**
 * A one-member replica set in memory, for the real driver to talk to. It refuses what it does not implement. It runs
 * in the test's own process, so other processes can use it as long as the test does not block, as `spawnSync` does.
 *
 * MongoDB ends the transaction of a stalled client after 60 s; here that is `transactionLifetimeMs`. With a `version`
 * below 8, clients are told that it has no `bulkWrite` command.
 */
export async function startMongoStandIn({ standalone = false, version = 8, transactionLifetimeMs = 5000 } = {}) {
  const engine = new Engine(transactionLifetimeMs);
  const sockets = new Set();
  let isCut = false;

  const server = createServer({ noDelay: true }, (socket) => {
    if (isCut) return socket.destroy();
    sockets.add(socket);
    serveSocket(socket, run)
      .catch(() => socket.destroy())
      .finally(() => sockets.delete(socket));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const host = `127.0.0.1:${server.address().port}`;

  const hello = {
    helloOk: true,
    ismaster: true,
    isWritablePrimary: true,
    ...(!standalone && { setName: 'rs0', hosts: [host], primary: host, me: host }),
    // Without it the driver keeps a dead monitoring connection after an outage, and can wait on that for good.
    topologyVersion: { processId: new ObjectId(), counter: Long.ZERO },
    minWireVersion: 0,
    maxWireVersion: version >= 8 ? 25 : 21,
    maxBsonObjectSize: 16 * 1024 * 1024,
    maxMessageSizeBytes: 48_000_000,
    maxWriteBatchSize: 100_000,
    logicalSessionTimeoutMinutes: 30,
  };

  async function run(command) {
    const [name] = Object.keys(command);
    if (['hello', 'ismaster'].includes(name.toLowerCase())) return { ...hello, ok: 1 };
    try {
      return { ...(await standIn.intercept(name, () => engine.run(command), command)), ok: 1 };
    } catch ({ code = 8, message, errorLabels = [] }) {
      return { ok: 0, code, errmsg: message, errorLabels };
    }
  }

  const standIn = {
    /** The driver has to poll, as the stand-in does not stream its hellos. */
    url: `mongodb://${host}/dragoman?serverMonitoringMode=poll`,
    tables: engine.tables,
    /** Replace this to delay, fail or watch commands. Its third argument is the command. */
    intercept: (_name, proceed) => proceed(),
    /** Drops every connection, and each new one until `restore`. The data stays. */
    cut() {
      isCut = true;
      for (const socket of sockets) socket.destroy();
    },
    /** Drops each new connection until `restore`, and keeps those that are open, as a server does while it dies. */
    refuse() {
      isCut = true;
    },
    restore() {
      isCut = false;
    },
    async close() {
      standIn.cut();
      await once(server.close(), 'close');
    },
  };
  return standIn;
}
