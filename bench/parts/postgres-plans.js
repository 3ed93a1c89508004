/** The plans that PostgreSQL chooses for real requests on many masters, as `auto_explain` logs them. */
import { setTimeout as sleep } from 'node:timers/promises';
import { startPostgres } from '../../test/support/postgres/server.js';
import { article } from '../content.js';
import { B, startTranslating } from '../server.js';
import { startService } from '../service.js';

const AT_ONCE = 500;
const TRANSLATED = 1000;

/** Only the last masters are translated, and only they have a job each, which would take most of the time. */
async function fill(server, masters) {
  const type = await server.call('GET', `${B}/nodes/bench:article`);
  const { 'f:auto-translate': config, ...mandatoryFeatures } = type.mandatoryFeatures;
  await server.call('PUT', `${B}/nodes/bench:article`, { ...type, mandatoryFeatures });
  const ids = [];
  while (ids.length < masters) {
    const nodes = Array.from({ length: Math.min(AT_ONCE, masters - ids.length) }, (_, index) => {
      const number = ids.length + index;
      const content = { ...article(number, 1), code: `rare${number}` };
      if (number % 1000 === 0) return content;
      return {
        ...content,
        _type: 'bench:article',
        _features: number >= masters - TRANSLATED ? { 'f:auto-translate': config } : {},
      };
    });
    ids.push(...(await server.call('POST', `${B}/nodes`, nodes)).rows.map(({ _doc }) => _doc));
    await server.idle();
  }
  return ids;
}

function requests(ids) {
  const query = (filter, sort) => [
    'POST',
    `${B}/nodes/query?locale=es&limit=25${sort ? `&sort=${encodeURIComponent(JSON.stringify(sort))}` : ''}`,
    filter,
  ];
  const search = (text) => ['POST', `${B}/nodes/search?limit=25`, { search: text }];
  return {
    'A localized read': ['GET', `${B}/nodes/${ids.at(-1)}?locale=es`],
    'The versions of a node': ['GET', `${B}/nodes/${ids[1]}/versions`],
    'A page of a common type': query({ _type: 'bench:article' }),
    'A page of a rare type': query({ _type: 'n:node' }),
    'An indexed property': query({ slug: 'article-777' }),
    'A range of an indexed property': query({ slug: { $gte: 'article-7770', $lt: 'article-7771' } }),
    'Sorted by an indexed property': query({ _type: 'bench:article' }, { slug: 1 }),
    'The same, descending': query({ _type: 'bench:article' }, { slug: -1 }),
    'Newest first': query({}, { '_system.modified_on.ms': -1 }),
    'A search for a rare word': search('rare777'),
    'A search for a rare and a common word': search('when rare777'),
    'A search for a common word': search('when'),
    'A property without an index': query({ code: 'rare777' }),
    'Delivery, newest first': ['GET', '/delivery/default/nodes?locale=es&sort=-_modified'],
    'Delivery, by an indexed property': [
      'GET',
      `/delivery/default/nodes?locale=es&filter=${encodeURIComponent('{"slug":"article-777"}')}`,
    ],
    'Delivery, by the start of a word': ['GET', '/delivery/default/nodes?locale=es&search=rare7777'],
    Coverage: ['GET', `${B}/i18n/coverage`],
  };
}

/** A line for each statement on nodes or versions in the log: what it does, how it reads, and how many pages. */
function plansIn(log) {
  return log
    .split(/^.*LOG: +duration:/m)
    .filter((plan) => /records:(nodes|versions)/.test(plan))
    .map((plan) => {
      const scans = [
        ...plan.matchAll(/(?:Scan(?: Backward)? using|Bitmap Index Scan on) (\S+)|(Seq Scan) on "records/g),
      ];
      const paths = new Set(scans.map(([, index, whole]) => index ?? whole));
      const [, buffers = ''] = /Buffers: shared ([^,\n]*)/.exec(plan) ?? [];
      const pages = [...buffers.matchAll(/(?:hit|read)=(\d+)/g)].reduce((sum, [, count]) => sum + Number(count), 0);
      const kind = /SELECT count/.test(plan) ? 'count' : /json_to_recordset/.test(plan) ? 'by id' : 'page';
      const ms = Number.parseFloat(plan).toFixed(1);
      return `  ${kind.padEnd(6)}${String(pages).padStart(7)} pages ${ms.padStart(8)} ms  ${[...paths].join(', ')}`;
    });
}

export async function postgresPlans({ masters }) {
  const settings = { shared_preload_libraries: 'auto_explain', fsync: 'off', max_wal_size: '4GB' };
  const explain = {
    'auto_explain.log_analyze': 'on',
    'auto_explain.log_buffers': 'on',
    'auto_explain.log_timing': 'off',
  };
  const database = await startPostgres({ settings: { ...settings, ...explain } });
  const service = await startService({ isInstant: true });
  const server = await startTranslating(service.descriptor('google'), ['es'], { flags: ['--postgres', database.url] });
  const ids = await fill(server, masters);
  for (const statement of [
    'VACUUM ANALYZE',
    'ALTER SYSTEM SET auto_explain.log_min_duration = 0',
    'SELECT pg_reload_conf()',
  ])
    await database.sql(statement);
  await sleep(200);
  console.log(`Plans at ${masters} masters`);
  for (const [name, request] of Object.entries(requests(ids))) {
    database.log = '';
    await server.send(...request);
    await sleep(200);
    console.log([name, ...plansIn(database.log)].join('\n'));
  }
  await server.stop();
  await database.close();
}
