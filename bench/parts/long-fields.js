/** One field of 100 KB against one of 1 MB, in each format: from the save until its translation is stored. */
import assert from 'node:assert/strict';
import { writer } from '../content.js';
import { percentile, report, timed } from '../measure.js';
import { B, startDragoman } from '../server.js';
import { startService } from '../service.js';

const lines = (parts) => parts.join('\n\n');
const leaf = (text, marks) => ({ type: 'text', text, marks });

/** How to write a paragraph, and how to make a value of many. */
const FORMATS = {
  text: [(sentence) => `${sentence()} ${sentence()}`, lines],
  html: [(sentence) => `<p>${sentence()} ${sentence((text) => `<b>${text}</b>`)}</p>`, lines],
  markdown: [(sentence) => `${sentence()} ${sentence((text) => `[${text}](/to)`)}`, lines],
  mdx: [(sentence) => `${sentence()} ${sentence((text) => `<Mark>${text}</Mark>`)}`, lines],
  icu: [(sentence) => `${sentence()} ${sentence((text) => `{name} ${text}`)}`, lines],
  'rich text': [
    (sentence) => ({ type: 'paragraph', content: [leaf(`${sentence()} `), leaf(sentence(), [{ type: 'bold' }])] }),
    (content) => ({ type: 'doc', content }),
  ],
};

function valueOfSize([paragraph, whole], bytes, seed) {
  const sentence = writer(seed);
  const parts = [];
  for (let size = 0; size < bytes; size += JSON.stringify(parts.at(-1)).length) parts.push(paragraph(sentence));
  return whole(parts);
}

/** The median time of three such saves, and how far they raise the resident memory of a warmed-up server. */
async function measure(service, format, bytes) {
  const server = await startDragoman();
  await server.call('POST', '/descriptors', service.descriptor('google'));
  const mandatoryFeatures = {
    'f:multilingual': {},
    'f:locale': { locale: 'en' },
    'f:auto-translate': { service: 'mt', locales: ['es'] },
  };
  await server.call('POST', `${B}/nodes`, {
    _type: 'd:type',
    _qname: 'bench:long',
    properties: { value: { format } },
    mandatoryFeatures,
  });
  async function save(size, seed) {
    const body = Buffer.from(
      JSON.stringify({
        _type: 'bench:long',
        _qname: `bench:n${seed}`,
        value: valueOfSize(FORMATS[format], size, seed),
      }),
    );
    const time = await timed(() => server.send('POST', `${B}/nodes?wait=true`, body));
    assert.equal((await server.call('GET', `${B}/nodes/bench:n${seed}/i18n/status`)).rows[0].state, 'current');
    return time;
  }
  await save(10_000, 0);
  const idleMb = await server.residentMb();
  const times = [];
  let peakMb = 0;
  for (const seed of [1, 2, 3]) {
    times.push(await save(bytes, seed));
    peakMb = Math.max(peakMb, await server.residentMb());
  }
  await server.stop();
  return { ms: percentile(times, 0.5), mb: peakMb - idleMb };
}

export async function longFields() {
  const service = await startService({ isInstant: true });
  for (const format of Object.keys(FORMATS)) {
    const [short, long] = [await measure(service, format, 100_000), await measure(service, format, 1_000_000)];
    report(`1 MB of ${format}: time`, long.ms, 'ms', { against: short.ms, of: '100 KB', atMost: 12 });
    report(`1 MB of ${format}: added memory`, long.mb, 'MB', { against: short.mb, of: '100 KB', atMost: 12 });
  }
}
