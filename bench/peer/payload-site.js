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
process.send({ posts: (await payload.count({ collection: 'posts' })).totalDocs });

/**
 * Fills up to `total` posts with SQL, in seconds. Each new post is a copy of the rows that Payload wrote for one of
 * the first `originals`, with its own id, rank and number in the title. Ids are ranks plus one.
 */
async function multiply({ originals, total }) {
  const ranks = (table, id) => `WITH RECURSIVE ranks(n) AS
    (SELECT max(${id}) FROM ${table} UNION ALL SELECT n + 1 FROM ranks WHERE n + 1 < ${total})`;
  await payload.db.client.batch([
    `${ranks('posts', 'id')} INSERT INTO posts (id, rank, topic_id, author_id, updated_at, created_at)
      SELECT n + 1, n, topic_id, author_id, updated_at, created_at
      FROM ranks JOIN posts ON id = n % ${originals} + 1 WHERE n < ${total}`,
    `${ranks('posts_locales', '_parent_id')} INSERT INTO posts_locales (title, summary, _locale, _parent_id)
      SELECT rtrim(title, '0123456789') || n, summary, _locale, n + 1
      FROM ranks JOIN posts_locales ON _parent_id = n % ${originals} + 1 WHERE n < ${total}`,
  ]);
}

process.on('message', async ({ collection, rows = [], pages = [], copies }) => {
  const done = [];
  if (copies) await multiply(copies);
  // Straight to the database adapter, which takes both locales at once.
  for (const data of rows) done.push((await payload.db.create({ collection, data })).id);
  for (const page of pages) {
    const started = performance.now();
    const { docs } = await payload.find({ collection, locale: 'es', depth: 1, sort: '-rank', limit: 20, page });
    done.push({ ms: performance.now() - started, docs });
  }
  process.send(done);
});
