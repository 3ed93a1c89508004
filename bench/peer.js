/** Measures Payload, with and without `@pigment/auto-translate`, on the same articles and the same service. */
import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { COPIED, editOneSentence, LOCALES } from './content.js';
import { percentile } from './measure.js';
import { scratchFolder } from './server.js';
import { shout, startService } from './service.js';

const FOLDER = join(import.meta.dirname, 'peer');

async function launch(script, settings, mode) {
  const env = { PATH: process.env.PATH, NODE_ENV: mode, DISABLE_PAYLOAD_HMR: 'true' };
  const child = fork(join(FOLDER, script), [JSON.stringify(settings)], {
    env,
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  });
  const exited = once(child, 'exit');
  const next = async () =>
    (await Promise.race([once(child, 'message'), exited.then(() => assert.fail('The peer ended'))]))[0];
  return {
    ...(await next()),
    write: (writes) => child.send(writes) !== undefined && next(),
    stop: () => child.kill() && exited,
  };
}

/** Payload makes its tables only in development mode, so it is started twice. */
export async function startPayload(script, { endpoint, folder = scratchFolder() } = {}) {
  assert(existsSync(join(FOLDER, 'node_modules')), 'Install the peer first: npm install --prefix bench/peer');
  const settings = { file: join(folder, 'payload.db'), locales: LOCALES, copied: COPIED, endpoint };
  if (!existsSync(settings.file)) await (await launch(script, settings, 'development')).stop();
  return launch(script, settings, 'production');
}

async function createAndEdit(payload, articles, summarize) {
  const created = await payload.write(articles.map((data) => ({ data })));
  const cold = summarize(created);
  const edits = created.map(({ id }, index) => ({ id, data: { body: editOneSentence(articles[index].body) } }));
  return { cold, edit: summarize(await payload.write(edits)) };
}

export async function measurePeer(articles) {
  const middle = (done) =>
    percentile(
      done.map(({ ms }) => ms),
      0.5,
    );
  const bare = await startPayload('payload.js');
  await createAndEdit(bare, articles, middle);
  const { edit: updateMs } = await createAndEdit(bare, articles, middle);
  await bare.stop();

  const service = await startService();
  const translating = await startPayload('payload.js', { endpoint: service.endpoint });
  const phases = await createAndEdit(translating, articles, (done) => {
    assert.deepEqual(
      done.map(({ title }) => title),
      articles.map(({ title }) => shout(title)),
    );
    return { saveMs: middle(done), storedMs: done.reduce((sum, { ms }) => sum + ms, 0), ...service.takeCounts() };
  });
  await translating.stop();
  return { ...phases, updateMs, startMs: bare.startMs, residentMb: bare.residentMb };
}
