/** A store of many masters against one of a tenth as many, and reads while the larger one is busy. */
import { setTimeout as sleep } from 'node:timers/promises';
import { article, seeded } from '../content.js';
import { percentile, report, timed, timeEach } from '../measure.js';
import { B, CONNECTIONS } from '../server.js';
import { startService } from '../service.js';
import { bulkRun, startFilled } from './bulk.js';

const READ_EVERY_MS = 5;
const random = seeded(9);
const any = (items) => items[Math.floor(random() * items.length)];

async function fill(service, masters) {
  const server = await startFilled(service, masters);
  return { ...server, read: () => server.send('GET', `${B}/nodes/${any(server.ids)}?locale=es`) };
}

async function bulkRunWithMemory(server) {
  const samples = [];
  const sampling = setInterval(() => samples.push(server.residentMb()), 1000);
  const perSecond = await bulkRun(server).finally(() => clearInterval(sampling));
  return { perSecond, peakMb: Math.max(...(await Promise.all([...samples, server.residentMb()]))) };
}

/** Reads go out at a fixed rate, answered or not, so that a stall counts against every read that falls into it. */
async function readP99During(server, work) {
  await Promise.all(Array.from({ length: CONNECTIONS }, server.read));
  const times = [];
  const reading = setInterval(() => times.push(timed(server.read)), READ_EVERY_MS);
  await work().finally(() => clearInterval(reading));
  return percentile(await Promise.all(times), 0.99);
}

const OPERATIONS = {
  'Localized read': (server) => server.read(),
  Save: (server) =>
    server.send('PATCH', `${B}/nodes/${any(server.ids)}`, [{ op: 'add', path: '/price', value: random() }]),
  'A localized page of one type': (server) =>
    server.send('POST', `${B}/nodes/query?locale=es&limit=25`, { _type: 'bench:article' }),
  'A query on an indexed property': (server) =>
    server.send('POST', `${B}/nodes/query?locale=es`, { slug: `article-${any([...Array(1000).keys()])}` }),
  Coverage: (server) => server.send('GET', `${B}/i18n/coverage`),
  'A search for a rare word': (server) =>
    server.send('POST', `${B}/nodes/search`, { search: `rare${Math.floor(random() * 1000)}` }),
};

/** Each is timed after a save, so that no answer is simply the last one again. */
async function compare(small, large) {
  for (const [name, operation] of Object.entries(OPERATIONS)) {
    const times = new Map([small, large].map((server) => [server, []]));
    for (let round = 0; round < 100; round++) {
      for (const [server, taken] of times) {
        await OPERATIONS.Save(server);
        await server.idle();
        taken.push(await timed(() => operation(server)));
      }
    }
    const [against, time] = [...times.values()].map((taken) => percentile(taken, 0.5));
    report(`${name}, ${large.ids.length} masters`, time, 'ms', { against, of: 'a tenth as many', atMost: 1.5 });
  }
}

export async function scale({ masters }) {
  const service = await startService({ isInstant: true });
  const [small, large] = await Promise.all([fill(service, masters / 10), fill(service, masters)]);
  const smallRun = await bulkRunWithMemory(small);
  const running = bulkRunWithMemory(large);
  const duringRun = await readP99During(large, () => Promise.race([sleep(20_000), running]));
  const { peakMb, perSecond } = await running;
  report('Peak memory of a bulk run', peakMb, 'MB', { against: smallRun.peakMb, of: 'a tenth as many' });
  report('A bulk run', perSecond, 'masters a second');
  await compare(small, large);
  await small.stop();

  await sleep(5000);
  const idle = { against: await readP99During(large, () => sleep(10_000)), of: 'idle', atMost: 5 };
  const long = Buffer.from(JSON.stringify({ ...article(0, 4300), _type: 'n:node' }));
  const unindexed = () => large.send('POST', `${B}/nodes/query`, { code: 'nowhere' });
  report('Read p99 during a bulk run', duringRun, 'ms', idle);
  report(
    'Read p99 with a 1 MB save each second',
    await readP99During(large, () => timeEach([...Array(10)], () => large.send('POST', `${B}/nodes`, long), 1000)),
    'ms',
    idle,
  );
  report(
    'Read p99 during an unindexed query',
    await readP99During(large, () => timeEach([...Array(3)], unindexed)),
    'ms',
    idle,
  );
  const translated = { ...article(0, 4300), _type: 'bench:article' };
  report(
    'Read p99 while a 1 MB field is translated',
    await readP99During(large, () => large.send('POST', `${B}/nodes?wait=true`, translated)),
    'ms',
    { ...idle, atMost: 3 },
  );
  await large.stop();
}
