/** Mixed load with a service that fails one request in five. Any error, or any save that is lost, ends the run. */
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { article, editOneSentence, LOCALES, seeded } from '../content.js';
import { percentile, report } from '../measure.js';
import { B, startTranslating } from '../server.js';
import { shout, startService } from '../service.js';

const CLIENTS = 4;
const NODES_EACH = 100;

export async function soak({ minutes }) {
  const random = seeded(1);
  const server = await startTranslating((await startService({ fails: () => random() < 0.2 })).descriptor('google'));
  const end = performance.now() + minutes * 60_000;
  let calls = 0;
  async function client() {
    const nodes = [];
    for (; performance.now() < end; await sleep(20)) {
      const [number, choice, index] = [calls++, random(), Math.floor(random() * nodes.length)];
      const path = `${B}/nodes/${nodes[index]?._doc}`;
      if (nodes.length < NODES_EACH && choice < 0.3) nodes.push(await server.create(article(number, 6)));
      else if (nodes.length === 0) continue;
      else if (choice < 0.55) await server.send('GET', `${path}?locale=de`);
      else if (choice < 0.65)
        await server.send('POST', `${B}/nodes/query?locale=es&limit=10`, { _type: 'bench:article' });
      else if (choice < 0.7)
        await server.send('POST', `${B}/nodes/search?locale=es&limit=10`, { search: `word${number % 1000}` });
      else if (choice < 0.93) {
        const change = { title: `Title ${number}`, body: editOneSentence(article(index, 6).body, `word${number}`) };
        nodes[index] = await server.call('PUT', path, { ...nodes[index], ...change });
      } else if (choice < 0.98) nodes[index] = await server.call('POST', `${path}/touch`);
      else await server.send('DELETE', `${B}/nodes/${nodes.splice(index, 1)[0]._doc}`);
    }
    return nodes;
  }
  const memory = [];
  const sampling = setInterval(async () => memory.push(await server.residentMb()), 1000);
  const nodes = (await Promise.all(Array.from({ length: CLIENTS }, client))).flat();
  clearInterval(sampling);
  await server.idle();
  for (const { _doc, title, body } of nodes) {
    const { rows } = await server.call('GET', `${B}/nodes/${_doc}/i18n/translations`);
    assert.deepEqual(
      rows.map((row) => [row.title, row.body]),
      LOCALES.map(() => shout([title, body])),
    );
  }
  assert.equal(
    (await server.call('POST', `${B}/nodes/query?limit=0`, { _type: 'bench:article' })).total_rows,
    nodes.length * (1 + LOCALES.length),
  );
  await server.stop();
  const fifth = (which) =>
    percentile(memory.slice(((which - 1) * memory.length) / 5, (which * memory.length) / 5), 0.5);
  report(`${minutes} minutes of mixed load, none failed or lost`, calls, 'calls');
  report('Memory in the last fifth', fifth(5), 'MB', { against: fifth(3), of: 'the third' });
}
