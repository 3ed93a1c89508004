/** A localized list of 20 with two references expanded: uncached against Payload, and repeated against bare Express. */
import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { percentile, report, timeEach } from '../measure.js';
import { startPayload } from '../peer.js';
import { B, scratchFolder, startDragoman, startProgram } from '../server.js';
import { shout, startService } from '../service.js';
import { readsPerSecond } from './reads.js';

const AT_ONCE = 200;
const TARGETS = 100;
const PAGES = Array.from({ length: 25 }, (_, at) => at + 1);
/** Payload's `find` takes seconds at full size, so it gets only an early and a late page in each round. */
const PEER_PAGES = [2, 24];
const ROUNDS = 5;

const numbers = (count, from = 0) => Array.from({ length: count }, (_, at) => from + at);
const post = (rank) => ({
  title: `Notes from the valley, part ${rank}`,
  summary: 'The mill stands by the river.',
  rank,
});
const pathOf = (page, sort = '-rank') =>
  `/delivery/default/nodes?type=bench:post&locale=es&sort=${sort}&expand=topic,author&limit=20&skip=${20 * (page - 1)}`;

const targets = (kind) => numbers(TARGETS).map((at) => ({ title: `The ${kind} number ${at}` }));
/** The post of this rank. `topics` and `authors` are references, as the product spells them. */
const linked = (rank, topics, authors) => ({
  ...post(rank),
  topic: topics[rank % TARGETS],
  author: authors[(7 * rank) % TARGETS],
});

async function defineModel(server) {
  await server.call('PUT', '/projects/default', { locales: ['es'], delivery: { public: true } });
  const mandatoryFeatures = {
    'f:multilingual': {},
    'f:locale': { locale: 'en' },
    'f:auto-translate': { service: 'mt' },
    'f:publishable': {},
  };
  const reference = { type: 'object', _relator: {} };
  const ofPost = { rank: { type: 'number', indexed: true }, topic: reference, author: reference };
  const definitions = Object.entries({ topic: {}, author: {}, post: ofPost }).map(([kind, properties]) => ({
    _type: 'd:type',
    _qname: `bench:${kind}`,
    properties,
    mandatoryFeatures,
  }));
  for (const definition of definitions) await server.call('POST', `${B}/nodes`, definition);
}

/** Every post is saved, translated and published through the API. A fill that was stopped goes on where it was. */
async function startSite(masters, folder) {
  const descriptor = (await startService({ isInstant: true })).descriptor('google');
  const server = await startDragoman(folder);
  const isNew = (await server.call('GET', '/descriptors')).rows.every(({ key }) => key !== descriptor.key);
  await (isNew ? server.call('POST', '/descriptors', descriptor) : server.call('PUT', '/descriptors/mt', descriptor));
  if (isNew) await defineModel(server);

  const idsOf = ({ rows }) => rows.map(({ _doc }) => _doc);
  const create = async (kind, rows) =>
    idsOf(
      await server.call(
        'POST',
        `${B}/nodes`,
        rows.map((row) => ({ _type: `bench:${kind}`, ...row })),
      ),
    );
  async function publish(nodes) {
    while ((await server.busyJobs()) > 0) await sleep(100);
    await server.call('POST', `${B}/publish`, { nodes });
    return nodes;
  }
  const list = async (query) => JSON.parse(await server.visit(`/delivery/default/nodes?${query}`));
  async function referencesTo(kind) {
    const known = idsOf(await list(`type=bench:${kind}&search=number&sort=title&limit=${TARGETS}`));
    if (known.length === TARGETS) return known.map((id) => ({ id }));
    await publish(await create(kind, targets(kind)));
    return referencesTo(kind);
  }
  const [topics, authors] = [await referencesTo('topic'), await referencesTo('author')];

  let filled = (await list('type=bench:post&limit=0')).total_rows;
  assert(filled <= masters, `${folder} has ${filled} posts already`);
  const isDraft = { _type: 'bench:post', rank: { $gte: filled }, '_features.f:translation': { $exists: false } };
  filled += (await publish(idsOf(await server.call('POST', `${B}/nodes/query?limit=${AT_ONCE}`, isDraft)))).length;
  for (; filled < masters; filled += AT_ONCE) {
    const ranks = numbers(Math.min(AT_ONCE, masters - filled), filled);
    const rows = ranks.map((rank) => linked(rank, topics, authors));
    await publish(await create('post', rows));
    if (filled % 5000 === 0) console.error(`${filled + rows.length} of ${masters} posts are published`);
  }
  return { ...server, publishOne: async (title) => publish(await create('topic', [{ title }])) };
}

/** Payload stores the first `TARGETS` posts, and the others are copies of their rows: see `payload-site.js`. */
async function startPeer(masters, folder) {
  const payload = await startPayload('payload-site.js', { folder });
  const inBoth = ([key, value]) => [key, typeof value === 'string' ? { en: value, es: shout(value) } : value];
  const store = (collection, rows) =>
    payload.write({ collection, rows: rows.map((row) => Object.fromEntries(Object.entries(row).map(inBoth))) });
  if (payload.posts === 0) {
    // In the order in which Dragoman lists them, so that both give a post the same topic and author.
    const sorted = (kind) => targets(kind).sort((a, b) => a.title.localeCompare(b.title, 'en'));
    const [topics, authors] = [await store('topics', sorted('topic')), await store('authors', sorted('author'))];
    const posts = numbers(TARGETS).map((rank) => linked(rank, topics, authors));
    await store('posts', posts);
  }
  await payload.write({ copies: { originals: TARGETS, total: masters } });
  return payload;
}

/** A folder for one product's data: temporary, or a lasting one under `keep`. */
function folderFor(name, keep) {
  if (!keep) return scratchFolder();
  mkdirSync(resolve(keep, name), { recursive: true });
  return resolve(keep, name);
}

const gist = (rows) => rows.map(({ title, summary, topic, author }) => [title, summary, topic.title, author.title]);

export async function delivery({ masters, withPeer, keep }) {
  const server = await startSite(masters, folderFor('dragoman', keep));
  const payload = withPeer && (await startPeer(masters, folderFor('payload', keep)));
  const visit = (page) => server.visit(pathOf(page));
  const [ours, theirs, firsts] = [[], [], []];
  // The first round warms both up. Each starts with a publication, after which no reply is in the cache.
  for (let round = 0; round <= ROUNDS; round++) {
    await server.publishOne(`Round ${round}`);
    const times = await timeEach(PAGES, visit);
    const found = payload ? await payload.write({ collection: 'posts', pages: PEER_PAGES }) : [];
    if (payload) assert.deepEqual(gist(JSON.parse(await visit(PEER_PAGES[0])).rows), gist(found[0].docs));
    if (round === 0) continue;
    ours.push(...times);
    firsts.push(times[0]);
    theirs.push(...found.map(({ ms }) => ms));
  }
  if (payload) await payload.stop();
  const against = payload ? { against: percentile(theirs, 0.5), of: "Payload's find", atMost: 1 / 3 } : {};
  report(`Delivery list of ${masters} masters, uncached`, percentile(ours, 0.5), 'ms', against);
  report('  the first after a publication', percentile(firsts, 0.5), 'ms', { ...against, atMost: undefined });

  const newest = await timeEach(PAGES, (page) => server.visit(pathOf(page, '-_published')));
  report('  sorted by -_published', percentile(newest, 0.5), 'ms');
  const filtered = (rank) => server.visit(`${pathOf(1)}&filter=${encodeURIComponent(`{"rank":{"$gte":${rank}}}`)}`);
  report('  with a new filter that nearly all match', percentile(await timeEach([1, 2, 3], filtered), 0.5), 'ms');

  const list = JSON.parse(await visit(1));
  assert.deepEqual([list.total_rows, list.rows[0].title], [masters, shout(post(masters - 1).title)]);
  const file = join(scratchFolder(), 'list.json');
  writeFileSync(file, JSON.stringify({ list }));
  const bare = await startProgram([join(import.meta.dirname, '../bare-express.js'), file]);
  const [repeated, plain] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    repeated.push(await readsPerSecond(() => visit(1)));
    plain.push(await readsPerSecond(() => bare.visit(`${B}/nodes/list`)));
  }
  await Promise.all([server.stop(), bare.stop()]);
  const yardstick = { against: percentile(plain, 0.5), of: 'bare Express', atLeast: 1 };
  report('Delivery list, repeated', percentile(repeated, 0.5), 'a second', yardstick);
}
