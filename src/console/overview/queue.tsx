import { useQuery } from '@tanstack/preact-query';
import type { VNode } from 'preact';
import type { JsonObject } from '../../shared/json.ts';
import type { List } from '../../shared/replies/common.ts';
import type { JobRecord } from '../../shared/replies/jobs.ts';
import { api } from '../api/client.ts';
import { polledQuery } from '../api/queries.ts';
import { path } from '../lib/route.ts';
import { count, humanize, number } from '../lib/wording.ts';
import { Ago } from '../ui/ago.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { Card } from '../ui/page.tsx';

const FAILURES_SHOWN = 5;

function findJobs(query: JsonObject, limit = 0): Promise<List<JobRecord>> {
  return api.post('/jobs/query', query, { params: { limit } });
}

async function readQueue(): Promise<Record<'waiting' | 'running' | 'failing', List<JobRecord>>> {
  const [waiting, running, failing] = await Promise.all([
    findJobs({ state: 'WAITING' }),
    findJobs({ state: 'RUNNING' }),
    findJobs({ state: { $in: ['ERROR', 'WAITING'] }, error: { $exists: true } }, FAILURES_SHOWN),
  ]);
  return { waiting, running, failing };
}

export function QueueCard(): VNode {
  const query = useQuery(polledQuery(['/jobs/query'], 3000, readQueue));
  return (
    <Card title="Queue" hint="Background work, in all projects.">
      <Loaded query={query}>
        {(queue) => (
          <>
            <dl class="figures">
              {Object.entries(queue).map(([name, { total_rows }]) => (
                <div key={name}>
                  <dt>{humanize(name)}</dt>
                  <dd>{number(total_rows)}</dd>
                </div>
              ))}
            </dl>
            {queue.failing.rows.map(({ _doc, type, state, error, enqueuedAt, payload }) => (
              <div key={_doc} class="entry">
                <p class="error">{error}</p>
                <p class="muted">
                  {humanize(type)}, queued <Ago ms={enqueuedAt} />
                  {state === 'WAITING' && ', will be tried again'}
                  {typeof payload.master === 'string' && (
                    <>
                      {' '}
                      · <a href={path`#/content/${payload.master}`}>Open the item</a>
                    </>
                  )}
                </p>
              </div>
            ))}
            {queue.failing.total_rows > FAILURES_SHOWN && (
              <a href="#/content?state=failed">And {count(queue.failing.total_rows - FAILURES_SHOWN, 'other')}</a>
            )}
          </>
        )}
      </Loaded>
    </Card>
  );
}
