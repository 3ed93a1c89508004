/** A bulk run with a service that answers at once, beside another build if one is given. */
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { article } from '../content.js';
import { report, timed } from '../measure.js';
import { B, startTranslating } from '../server.js';
import { startService } from '../service.js';

/** Enough for the run not to be mostly the warming up of its code. */
const MAX_MASTERS = 10_000;
const AT_ONCE = 500;
const POLL_MS = 100;

/**
 * A server with this many masters of three short fields, none of them translated yet, whose project asks for Spanish.
 * `options` are those of `startTranslating`.
 */
export async function startFilled(service, masters, options) {
  const server = await startTranslating(service.descriptor('google'), ['es'], options);
  const { _system, ...type } = await server.call('GET', `${B}/nodes/bench:article`);
  // The type translates only once it is filled, which saves a job for each master.
  const { 'f:auto-translate': _, ...mandatoryFeatures } = type.mandatoryFeatures;
  await server.call('PUT', `${B}/nodes/${type._doc}`, { ...type, mandatoryFeatures });
  const ids = [];
  while (ids.length < masters) {
    const numbers = Array.from({ length: Math.min(AT_ONCE, masters - ids.length) }, (_, index) => ids.length + index);
    const nodes = numbers.map((number) => ({ _type: 'bench:article', ...article(number, 1), code: `rare${number}` }));
    ids.push(...(await server.call('POST', `${B}/nodes`, nodes)).rows.map(({ _doc }) => _doc));
  }
  await server.call('PUT', `${B}/nodes/${type._doc}`, type);
  await server.idle();
  return { ...server, ids };
}

/** Translates all masters of a filled server, and resolves to how many that were in a second. */
export async function bulkRun(server) {
  const ms = await timed(async () => {
    const { _doc } = await server.call('POST', `${B}/i18n/runs`, {});
    while ((await server.call('GET', `${B}/i18n/runs/${_doc}`)).state !== 'finished') await sleep(POLL_MS);
  });
  assert.equal((await server.call('GET', `${B}/i18n/coverage`)).locales[0].current, server.ids.length);
  return (server.ids.length * 1000) / ms;
}

export async function bulk({ masters: asked, against }) {
  const masters = Math.min(asked, MAX_MASTERS);
  const service = await startService({ isInstant: true });
  async function measure(build) {
    const server = await startFilled(service, masters, { build });
    return bulkRun(server).finally(server.stop);
  }
  const [ours, theirs] = [await measure(), against && (await measure(against))];
  report(`A bulk run of ${masters} masters`, ours, 'a second', { against: theirs, of: 'the other build', atLeast: 3 });
}
