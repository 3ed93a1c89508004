/** Payload in a process of its own. It reports its start, then times each list of writes that it is sent. */
import { sqliteAdapter } from '@payloadcms/db-sqlite';
import { buildConfig, getPayload } from 'payload';

const { file, locales, copied, endpoint } = JSON.parse(process.argv[2]);
const collection = 'articles';
const plugins = [];
if (endpoint) {
  const { autoTranslate } = await import('@pigment/auto-translate');
  const provider = { type: 'openai', apiKey: 'bench-key', baseURL: endpoint };
  plugins.push(autoTranslate({ collections: { [collection]: true }, excludeFields: copied, provider }));
}
const fields = [
  ...['title', 'summary', 'body'].map((name) => ({ name, type: 'textarea', localized: true, maxLength: 1e6 })),
  ...copied.map((name) => ({ name, type: 'text' })),
];
const config = buildConfig({
  secret: 'bench',
  telemetry: false,
  typescript: { autoGenerate: false },
  db: sqliteAdapter({ client: { url: `file:${file}` }, wal: true }),
  localization: { defaultLocale: 'en', locales: ['en', ...locales] },
  collections: [{ slug: collection, fields }],
  plugins,
});
const payload = await getPayload({ config });
process.send({ startMs: performance.now(), residentMb: process.memoryUsage.rss() / 2 ** 20 });

process.on('message', async (writes) => {
  const done = [];
  for (const { id, data } of writes) {
    const started = performance.now();
    const saved = await payload[id ? 'update' : 'create']({ collection, locale: 'en', id, data });
    done.push({ id: saved.id, ms: performance.now() - started });
  }
  for (const it of done) {
    it.title = (await payload.findByID({ collection, id: it.id, locale: locales.at(-1), fallbackLocale: false })).title;
  }
  process.send(done);
});
