/** The yardstick for reads: Express with one route, no ETag, and nothing to look up. */
import { readFileSync } from 'node:fs';
import express from 'express';

const nodes = JSON.parse(readFileSync(process.argv[2], 'utf8'));
const server = express()
  .disable('etag')
  .get('/repositories/:repository/branches/:branch/nodes/:id', (request, response) =>
    response.json(nodes[request.params.id]),
  )
  .listen(0, '127.0.0.1', () => console.log(`http://127.0.0.1:${server.address().port}`));
