/** One edited sentence, from its save until the last locale is stored, and what such an edit adds to the data folder. */
import assert from 'node:assert/strict';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { editOneSentence, LOCALES } from '../content.js';
import { percentile, report, timed } from '../measure.js';
import { B, startDragoman, startTranslating } from '../server.js';
import { startService } from '../service.js';

const MANY_LOCALES = [
  ...LOCALES,
  ...'fr it pt pl ru ja ko ar he tr sv da fi cs hu ro el uk vi th id hi bg sk sl hr lt'.split(' '),
];
const ARTICLES = 12;
const EDITS_ON_DISK = 200;

/** The limit for an edit is the slowest of the round trips to the service that it causes. */
async function editEach(articles, locales, { goal, isPublished }) {
  const service = await startService({ isInstant: true });
  const server = await startTranslating(service.descriptor('google'), locales, {
    features: isPublished && { 'f:publishable': {} },
  });
  const nodes = [];
  for (const article of articles) nodes.push(await server.create(article));
  await server.idle();
  for (const { _doc } of isPublished ? nodes : []) await server.send('POST', `${B}/nodes/${_doc}/publish`);
  service.isInstant = false;
  const edits = [];
  for (const node of nodes) {
    await sleep(200);
    service.takeCounts();
    const edited = { ...node, body: editOneSentence(node.body) };
    const ms = await timed(() => server.send('PUT', `${B}/nodes/${node._doc}?wait=true`, edited));
    assert.match((await server.call('GET', `${B}/nodes/${node._doc}?locale=${locales.at(-1)}`)).body, /THE REVISED/);
    const { slowestMs } = service.takeCounts();
    if (slowestMs > 0) edits.push({ ms, slowestMs });
  }
  await server.stop();
  const ratios = edits.map(({ ms, slowestMs }) => ms / slowestMs);
  const median = edits[ratios.indexOf(percentile(ratios, 0.5))];
  report(`An edit until ${locales.length} locales are stored${isPublished ? ', published' : ''}`, median.ms, 'ms', {
    against: median.slowestMs,
    of: 'one round trip',
    atMost: goal,
  });
}

/** The folder is measured while no server runs, because a stop empties the write-ahead log. */
async function diskPerEdit(article) {
  const service = await startService({ isInstant: true });
  const first = await startTranslating(service.descriptor('google'));
  const { _doc } = await first.create(article);
  await first.idle();
  await first.stop();
  const { data } = first;
  const size = () => readdirSync(data).reduce((sum, name) => sum + statSync(join(data, name)).size, 0);
  const before = size();
  const server = await startDragoman(data);
  for (let edit = 0; edit < EDITS_ON_DISK; edit++) {
    const value = `${article.body}<p>This is edition ${edit}.</p>`;
    await server.send('PATCH', `${B}/nodes/${_doc}?wait=true`, [{ op: 'replace', path: '/body', value }]);
  }
  await server.stop();
  report('Disk for each edit', (size() - before) / EDITS_ON_DISK, 'bytes', {
    against: (1 + LOCALES.length) * article.body.length,
    of: 'a copy in all locales',
    atMost: 0.25,
  });
}

export async function latency({ articles }) {
  const longest = articles.toSorted((a, b) => b.body.length - a.body.length).slice(0, ARTICLES);
  await editEach(longest, LOCALES, { goal: 1.25 });
  await editEach(longest, LOCALES, { goal: 1.25, isPublished: true });
  await editEach(longest, MANY_LOCALES, { goal: 2 });
  await diskPerEdit(longest[0]);
}
