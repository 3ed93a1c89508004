/** Saves, reads, delivery and a bulk run on PostgreSQL, with one worker and with two, against the embedded store. */
import { newSchema, startPostgres } from '../../test/support/postgres/server.js';
import { percentile, report, timeEach } from '../measure.js';
import { B, scratchFolder, startDragoman } from '../server.js';
import { startService } from '../service.js';
import { bulkRun, startFilled } from './bulk.js';

const D = '/delivery/default';
const BULK_MASTERS = 1000;
const CONNECTIONS = 16;
const ROUNDS = 3;
const ROUND_MS = 1000;

async function perSecond(request) {
  const started = performance.now();
  let count = 0;
  async function connection() {
    while (performance.now() < started + ROUND_MS) await request(count++);
  }
  await Promise.all(Array.from({ length: CONNECTIONS }, connection));
  return (count * 1000) / (performance.now() - started);
}

/** One server on the embedded store, or with `database` one that only answers requests, and its workers. */
async function startSetup(name, service, { database, workers = 0 } = {}) {
  const url = database && newSchema(database.url).url;
  const inRole = (role) => ({ flags: url ? ['--postgres', url, '--role', role] : [] });
  const others = [];
  while (others.length < workers) others.push(await startDragoman(scratchFolder(), inRole('worker')));
  const server = await startFilled(service, BULK_MASTERS, inRole('api'));
  return { ...server, name, stop: () => Promise.all([server, ...others].map(({ stop }) => stop())) };
}

let edits = 0;
let reads = 0;
const save = (setup, at, query = '') =>
  setup.send('PATCH', `${B}/nodes/${setup.ids[at % BULK_MASTERS]}${query}`, [
    { op: 'replace', path: '/title', value: `Edit number ${edits++}` },
  ]);
const medianOf = async (count, work) => percentile(await timeEach([...Array(count).keys()], work, 30), 0.5);

const MEASURES = [
  ['A save', 'ms', (setup) => medianOf(20, (at) => save(setup, at))],
  ['A save until it is translated', 'ms', (setup) => medianOf(5, (at) => save(setup, at, '?wait=true'))],
  ['Saves', 'a second', (setup) => perSecond((at) => save(setup, at))],
  [
    'Localized reads',
    'a second',
    (setup) => perSecond((at) => setup.send('GET', `${B}/nodes/${setup.ids[at % BULK_MASTERS]}?locale=es`)),
  ],
  ['Delivery of a cached list', 'a second', (setup) => perSecond(() => setup.send('GET', `${D}/nodes?locale=es`))],
  // No two requests have the same URL, so the cache of replies answers none.
  [
    'Delivery of a node, uncached',
    'a second',
    (setup) =>
      perSecond((at) =>
        setup.send('GET', `${D}/nodes/${setup.ids[at % BULK_MASTERS]}?locale=es&fields=title,body,f${reads++}`),
      ),
  ],
];

function compare(what, unit, setups, values) {
  for (const [at, { name }] of setups.entries())
    report(`${what}, ${name}`, values[at], unit, at > 0 ? { against: values[0], of: setups[0].name } : {});
}

export async function postgres() {
  const [database, service] = await Promise.all([startPostgres(), startService()]);
  const setups = [
    await startSetup('SQLite', service),
    await startSetup('PostgreSQL, 1 worker', service, { database, workers: 1 }),
    await startSetup('PostgreSQL, 2 workers', service, { database, workers: 2 }),
  ];
  await database.sql('ANALYZE');
  const rates = [];
  for (const setup of setups) rates.push(await bulkRun(setup));
  compare('A bulk run', 'masters a second', setups, rates);
  for (const [what, unit, measure] of MEASURES) {
    // The set-ups take turns, so that a change in the machine's load meets them all.
    const results = setups.map(() => []);
    for (let round = 0; round < ROUNDS; round++) {
      for (const [at, setup] of setups.entries()) {
        results[at].push(await measure(setup));
        await setup.idle();
      }
    }
    const medians = results.map((values) => percentile(values, 0.5));
    compare(what, unit, setups, medians);
  }
  await Promise.all(setups.map(({ stop }) => stop()));
  await database.close();
}
