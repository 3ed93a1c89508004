/** Start-up and idle memory, on a data folder that has been started before. */
import { setTimeout as sleep } from 'node:timers/promises';
import { percentile, report } from '../measure.js';
import { startDragoman } from '../server.js';

export async function start({ peer }) {
  const first = await startDragoman();
  await first.stop();
  const runs = [];
  for (let run = 0; run < 5; run++) {
    const server = await startDragoman(first.data);
    await sleep(1000);
    runs.push({ ms: server.startMs, mb: await server.residentMb() });
    await server.stop();
  }
  const middle = (key) =>
    percentile(
      runs.map((it) => it[key]),
      0.5,
    );
  report('Start-up', middle('ms'), 'ms', { against: peer?.startMs, of: 'the peer', atMost: 1 / 3 });
  report('Idle memory', middle('mb'), 'MB', { against: peer?.residentMb, of: 'the peer', atMost: 1 / 2 });
}
