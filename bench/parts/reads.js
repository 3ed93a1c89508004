/** Localized reads a second, against bare Express sending the same objects from memory. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { percentile, report } from '../measure.js';
import { B, scratchFolder, send, startProgram, startTranslating } from '../server.js';
import { startService } from '../service.js';

const CONNECTIONS = 16;
const ROUND_MS = 3000;

/** `read` gets the number of reads so far. */
export async function readsPerSecond(read) {
  const end = performance.now() + ROUND_MS;
  let count = 0;
  async function connection() {
    while (performance.now() < end) await read(count++);
  }
  await Promise.all(Array.from({ length: CONNECTIONS }, connection));
  return (count * 1000) / ROUND_MS;
}

export async function reads({ articles }) {
  const server = await startTranslating((await startService({ isInstant: true })).descriptor('google'));
  const ids = (await Promise.all(articles.map(server.create))).map(({ _doc }) => _doc);
  await server.idle();
  const paths = ids.map((id) => `${B}/nodes/${id}?locale=es`);
  const file = join(scratchFolder(), 'nodes.json');
  const nodes = await Promise.all(paths.map(async (path, index) => [ids[index], await server.call('GET', path)]));
  writeFileSync(file, JSON.stringify(Object.fromEntries(nodes)));
  const bare = await startProgram([join(import.meta.dirname, '../bare-express.js'), file]);
  const readFrom =
    ({ url }) =>
    (count) =>
      send(url, 'GET', paths[count % paths.length]);
  const [ours, theirs] = [[], []];
  for (let round = 0; round < 5; round++) {
    ours.push(await readsPerSecond(readFrom(server)));
    theirs.push(await readsPerSecond(readFrom(bare)));
  }
  await Promise.all([server.stop(), bare.stop()]);
  report('Localized reads', percentile(ours, 0.5), 'a second', {
    against: percentile(theirs, 0.5),
    of: 'bare Express',
    atLeast: 0.5,
  });
}
