/** A localized list of 20 with two references expanded: uncached against Payload, and repeated against bare Express. */
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { percentile, report, timeEach } from '../measure.js';
import { startPayload } from '../peer.js';
import { B, scratchFolder, startProgram, startTranslating } from '../server.js';
import { shout, startService } from '../service.js';
import { readsPerSecond } from './reads.js';

const AT_ONCE = 200;
const TARGETS = 100;
const PAGES = Array.from({ length: 25 }, (_, at) => at + 1);
const ROUNDS = 5;

const numbers = (count, from = 0) => Array.from({ length: count }, (_, at) => from + at);
const post = (rank) => ({
  title: `Notes from the valley, part ${rank}`,
  summary: 'The mill stands by the river.',
  rank,
});
const pathOf = (page) =>
  `/delivery/default/nodes?type=bench:post&locale=es&sort=-rank&expand=topic,author&limit=20&skip=${20 * (page - 1)}`;

/** Stores topics, authors and then posts. `store` gives the ids of its rows, and `refer` spells a reference. */
async function fill(masters, store, refer) {
  const targets = (kind) =>
    store(
      kind,
      numbers(TARGETS).map((at) => ({ title: `The ${kind} number ${at}` })),
    );
  const [topics, authors] = [await targets('topic'), await targets('author')];
  const linked = (at) => ({
    ...post(at),
    topic: refer(topics[at % TARGETS]),
    author: refer(authors[(7 * at) % TARGETS]),
  });
  for (let from = 0; from < masters; from += AT_ONCE)
    await store('post', numbers(Math.min(AT_ONCE, masters - from), from).map(linked));
}

async function startSite(masters) {
  const server = await startTranslating((await startService({ isInstant: true })).descriptor('google'), ['es']);
  await server.call('PUT', '/projects/default', { locales: ['es'], delivery: { public: true } });
  const translated = { 'f:multilingual': {}, 'f:locale': { locale: 'en' }, 'f:auto-translate': { service: 'mt' } };
  const reference = { type: 'object', _relator: {} };
  const ofPost = { rank: { type: 'number', indexed: true }, topic: reference, author: reference };
  for (const [kind, properties] of Object.entries({ topic: {}, author: {}, post: ofPost })) {
    const mandatoryFeatures = { ...translated, 'f:publishable': {} };
    await server.call('POST', `${B}/nodes`, {
      _type: 'd:type',
      _qname: `bench:${kind}`,
      properties,
      mandatoryFeatures,
    });
  }
  async function publish(kind, rows) {
    const created = await server.call(
      'POST',
      `${B}/nodes`,
      rows.map((row) => ({ _type: `bench:${kind}`, ...row })),
    );
    const nodes = created.rows.map(({ _doc }) => _doc);
    await server.idle();
    await server.call('POST', `${B}/publish`, { nodes });
    return nodes;
  }
  await fill(masters, publish, (id) => ({ id }));
  return { ...server, publish };
}

async function startPeer(masters) {
  const payload = await startPayload('payload-site.js');
  const inBoth = ([key, value]) => [key, typeof value === 'string' ? { en: value, es: shout(value) } : value];
  const localized = (row) => Object.fromEntries(Object.entries(row).map(inBoth));
  await fill(masters, (kind, rows) => payload.write({ collection: `${kind}s`, rows: rows.map(localized) }), Number);
  return payload;
}

const gist = (rows) => rows.map(({ title, summary, topic, author }) => [title, summary, topic.title, author.title]);

export async function delivery({ masters, withPeer }) {
  const server = await startSite(masters);
  const payload = withPeer && (await startPeer(masters));
  const visit = (page) => server.visit(pathOf(page));
  const [ours, theirs, firsts] = [[], [], []];
  // The first round warms both up. Each starts with a publication, after which no reply is in the cache.
  for (let round = 0; round <= ROUNDS; round++) {
    await server.publish('topic', [{ title: `Round ${round}` }]);
    const times = await timeEach(PAGES, visit);
    const found = payload ? await payload.write({ collection: 'posts', pages: PAGES }) : [];
    if (payload) assert.deepEqual(gist(JSON.parse(await visit(2)).rows), gist(found[1].docs));
    if (round === 0) continue;
    ours.push(...times);
    firsts.push(times[0]);
    theirs.push(...found.map(({ ms }) => ms));
  }
  if (payload) await payload.stop();
  const against = payload ? { against: percentile(theirs, 0.5), of: "Payload's find", atMost: 1 / 3 } : {};
  report(`Delivery list of ${masters} masters, uncached`, percentile(ours, 0.5), 'ms', against);
  report('  the first after a publication', percentile(firsts, 0.5), 'ms', { ...against, atMost: undefined });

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
