/** Payload with posts that refer to a topic and an author. It stores the rows that it is sent, and times `find`. */
import { sqliteAdapter } from '@payloadcms/db-sqlite';
import { buildConfig, getPayload } from 'payload';

const { file } = JSON.parse(process.argv[2]);
const text = (name) => ({ name, type: 'textarea', localized: true });
const reference = (name) => ({ name, type: 'relationship', relationTo: `${name}s` });
const post = [text('title'), text('summary'), { name: 'rank', type: 'number', index: true }];
const config = buildConfig({
  secret: 'bench',
  telemetry: false,
  typescript: { autoGenerate: false },
  db: sqliteAdapter({ client: { url: `file:${file}` }, wal: true }),
  localization: { defaultLocale: 'en', locales: ['en', 'es'] },
  collections: [
    { slug: 'topics', fields: [text('title')] },
    { slug: 'authors', fields: [text('title')] },
    { slug: 'posts', fields: [...post, reference('topic'), reference('author')] },
  ],
});
const payload = await getPayload({ config });
process.send({});

process.on('message', async ({ collection, rows = [], pages = [] }) => {
  const done = [];
  // Straight to the database adapter, which takes both locales at once.
  for (const data of rows) done.push((await payload.db.create({ collection, data })).id);
  for (const page of pages) {
    const started = performance.now();
    const { docs } = await payload.find({ collection, locale: 'es', depth: 1, sort: '-rank', limit: 20, page });
    done.push({ ms: performance.now() - started, docs });
  }
  process.send(done);
});
