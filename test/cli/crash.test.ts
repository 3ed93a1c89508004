import { expect, onTestFinished, test } from 'vitest';
import { spawnServer } from '../support/command.ts';
import { B, master } from '../support/server.ts';
import { startGoogle } from '../support/services/google.ts';
import { testFolder } from '../support/store.ts';

const WRITERS = 4;

test('kill -9 amid saves loses none that was acknowledged, and each is translated after the next start', async () => {
  const store = { data: testFolder() };
  const [server, google] = await Promise.all([spawnServer(store), startGoogle()]);
  onTestFinished(google.stop);
  await server.ok('POST', '/descriptors', google.descriptor('mt'));

  const acknowledged = [];
  async function keepSaving(_, writer) {
    for (let count = 0; ; count++) {
      acknowledged.push(await server.create(master({ title: `Page ${count} of writer ${writer}` }), ''));
      if (acknowledged.length === 40) server.child.kill('SIGKILL');
    }
  }
  await Promise.allSettled(Array.from({ length: WRITERS }, keepSaving));
  expect(acknowledged.length).toBeGreaterThanOrEqual(40);
  await server.ended;

  const next = await spawnServer(store);
  for (const node of acknowledged) expect(await next.read(node)).toEqual(node);
  await expect.poll(next.busyJobs).toBe(0);
  // A save that was cut off before its reply may be there too, but never without its translation.
  const { rows } = await next.ok('POST', `${B}/nodes/query`, { '_features.f:auto-translate': { $exists: true } });
  expect(rows.length).toBeGreaterThanOrEqual(acknowledged.length);
  for (const node of rows) expect(await next.translations(node)).toMatchObject([{ title: node.title.toUpperCase() }]);
  await next.stop();
});
