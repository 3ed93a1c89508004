/**
 * Calls the REST API through a client that is generated from `/openapi.json`. While `npm start` runs in the root:
 *
 *     npm ci && npm run generate && DRAGOMAN_TOKEN=$(cat ../../data/admin.token) npm start
 */
import createClient from 'openapi-fetch';
import type { paths } from './api.js';

const api = createClient<paths>({
  baseUrl: process.env.DRAGOMAN_URL ?? 'http://127.0.0.1:4400',
  headers: { authorization: `Bearer ${process.env.DRAGOMAN_TOKEN}` },
});
const path = { repository: 'default', branch: 'master' };

const found = await api.POST('/repositories/{repository}/branches/{branch}/nodes/query', {
  params: { path, query: { locale: 'en', limit: 10 } },
  body: { _type: 'sample:article', category: { $in: ['guide'] } },
});
if (found.error) throw new Error(found.error.message);

for (const { _doc } of found.data.rows) {
  const params = { path: { ...path, node: _doc } };
  const read = await api.GET('/repositories/{repository}/branches/{branch}/nodes/{node}', {
    params: { ...params, query: { locale: 'default' } },
  });
  if (read.error) throw new Error(read.error.message);

  const saved = await api.PUT('/repositories/{repository}/branches/{branch}/nodes/{node}', {
    params,
    body: { ...read.data, readBy: 'the generated client' },
  });
  if (saved.error) throw new Error(saved.error.message);
  console.log(`${saved.data._qname}: ${saved.data.title}, read by ${saved.data.readBy}`);
}
