/**
 * `npm run bench -- [part…] [--corpus FILE] [--peer] [--masters N] [--minutes N] [--against FOLDER] [--keep FOLDER]`;
 * see docs/performance.md. `--against` names another built checkout, which the `bulk` part measures too. With `--keep`,
 * the `delivery` part keeps its filled stores there, and uses them again.
 */
import { cpus, loadavg } from 'node:os';
import { parseArgs } from 'node:util';
import { loadArticles } from './content.js';
import { bulk } from './parts/bulk.js';
import { delivery } from './parts/delivery.js';
import { latency } from './parts/latency.js';
import { longFields } from './parts/long-fields.js';
import { postgres } from './parts/postgres.js';
import { postgresPlans } from './parts/postgres-plans.js';
import { reads } from './parts/reads.js';
import { scale } from './parts/scale.js';
import { soak } from './parts/soak.js';
import { start } from './parts/start.js';
import { workload } from './parts/workload.js';
import { measurePeer } from './peer.js';

const PARTS = {
  workload,
  latency,
  bulk,
  start,
  reads,
  'long-fields': longFields,
  scale,
  delivery,
  soak,
  postgres,
  'postgres-plans': postgresPlans,
};
/** These take long or need PostgreSQL, so they run only when named. */
const OPTIONAL = ['delivery', 'soak', 'postgres', 'postgres-plans'];
/** These share one measurement of the peer. The delivery part starts a peer of its own. */
const AGAINST_PEER = ['workload', 'start'];

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    corpus: { type: 'string' },
    peer: { type: 'boolean' },
    masters: { type: 'string', default: '100000' },
    against: { type: 'string' },
    keep: { type: 'string' },
    minutes: { type: 'string', default: '10' },
  },
});
const chosen = positionals.length > 0 ? positionals : Object.keys(PARTS).filter((name) => !OPTIONAL.includes(name));
const unknown = chosen.find((name) => !(name in PARTS));
if (unknown) {
  console.error(`There is no part "${unknown}"; the parts are ${Object.keys(PARTS).join(', ')}`);
  process.exit(2);
}

process.setMaxListeners(0);
console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}, load ${loadavg()[0]}`);
const articles = loadArticles(values.corpus);
const withPeer = values.peer === true;
const peer = withPeer && chosen.some((name) => AGAINST_PEER.includes(name)) ? await measurePeer(articles) : undefined;
if (!withPeer) console.log('The peer is left out; --peer measures it too.');
const [masters, minutes] = [Number(values.masters), Number(values.minutes)];
const { against, keep } = values;
for (const name of chosen) await PARTS[name]({ articles, peer, withPeer, masters, minutes, against, keep });
process.exit();
