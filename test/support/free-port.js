import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';

/** Below the ports that the system hands out, which another test's connection could take before the caller listens. */
const PORTS = [15_000, 32_000];

/** A loopback port that nothing listens on, for a program that cannot pick its own and report it. */
export async function freePort() {
  for (;;) {
    const [probe, port] = [createServer(), randomInt(...PORTS)];
    try {
      await once(probe.listen(port, '127.0.0.1'), 'listening');
      await once(probe.close(), 'close');
      return port;
    } catch (error) {
      if (error.code !== 'EADDRINUSE') throw error;
    }
  }
}
