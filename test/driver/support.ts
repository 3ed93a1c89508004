import { readFileSync } from 'node:fs';
import { join } from 'node:path';

// The driver would send even loopback calls through a proxy.
for (const name of Object.keys(process.env)) if (/_proxy$/i.test(name)) delete process.env[name];

/** The `gitana.json` that the server's first start wrote. Without a `baseURL` the driver calls the vendor's host. */
export function driverConfig(server) {
  const config = JSON.parse(readFileSync(join(server.options.data, 'gitana.json'), 'utf8'));
  if (config.baseURL !== server.url || new URL(config.baseURL).hostname !== '127.0.0.1') {
    throw new Error(`gitana.json points at ${config.baseURL}, not at the test server`);
  }
  return config;
}
