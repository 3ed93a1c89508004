import { useQuery } from '@tanstack/preact-query';
import { Layers, Play } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { JsonObject } from '../../shared/json.ts';
import type { List } from '../../shared/replies/common.ts';
import type { BulkRun } from '../../shared/replies/translation.ts';
import { api } from '../api/client.ts';
import { invalidate, polledQuery } from '../api/queries.ts';
import { useWorkspace } from '../api/workspace.ts';
import { languageName } from '../lib/locales.ts';
import { path } from '../lib/route.ts';
import { useAction } from '../lib/use-action.ts';
import { capitalize, count, number } from '../lib/wording.ts';
import { Ago } from '../ui/ago.tsx';
import { Button } from '../ui/button.tsx';
import { Explanation } from '../ui/explanation.tsx';
import { Empty, Loaded } from '../ui/loaded.tsx';
import { ErrorNotice } from '../ui/notice.tsx';
import { Card } from '../ui/page.tsx';
import { NewRun } from './new-run.tsx';

const TONES = { running: 'pending', blocked: 'failed', paused: 'stale', finished: 'current', cancelled: 'missing' };

export function RunsCard(): VNode {
  const workspace = useWorkspace();
  const address = `${workspace.branchPath}/i18n/runs`;
  const query = useQuery(polledQuery([address], 1500, () => api.get<List<BulkRun>>(address, { limit: 5 })));
  const [isPlanning, setPlanning] = useState(false);
  const button = (
    <Button small icon={Play} onClick={() => setPlanning(true)}>
      New run
    </Button>
  );
  return (
    <Card title="Bulk runs" hint="Translate all that is missing or behind." actions={workspace.can('editor') && button}>
      <Loaded query={query}>
        {({ rows }) =>
          rows.length === 0 ? (
            <Empty icon={Layers} title="No runs yet">
              Start one after adding a language. You see an estimate first.
            </Empty>
          ) : (
            rows.map((run) => (
              <RunEntry
                key={run._doc}
                run={run}
                address={address + path`/${run._doc}`}
                onChange={() => invalidate(address)}
              />
            ))
          )
        }
      </Loaded>
      {isPlanning && (
        <NewRun address={address} onStart={() => invalidate(address)} onClose={() => setPlanning(false)} />
      )}
    </Card>
  );
}

function RunEntry({ run, address, onChange }: { run: BulkRun; address: string; onChange(): Promise<void> }): VNode {
  const workspace = useWorkspace();
  const action = useAction();
  const { state, total, done, failed, problem } = run;
  const name = `${run.type ? workspace.nameOf(run.type) : 'All content'} into ${run.locales?.map(languageName).join(', ') ?? 'every language'}`;
  const actionButton = (verb: string, label = capitalize(verb), body?: JsonObject): VNode => (
    <Button small onClick={() => action.run(() => api.post(`${address}/${verb}`, body).finally(onChange))}>
      {label}
    </Button>
  );
  return (
    <div class="entry stack tight">
      <div class="row spread nowrap">
        <strong>{name}</strong>
        <span class={`chip ${TONES[state]}`}>{capitalize(state)}</span>
      </div>
      <progress aria-label={name} max={total || 1} value={total === 0 ? 1 : done} />
      <p class="muted">
        {total === undefined ? 'Not counted yet' : `${number(done)} of ${count(total, 'item')}`} · {run.startedBy},{' '}
        <Ago ms={run.startedAt} />
        {failed > 0 && (
          <>
            {' '}
            · <a href="#/content?state=failed">{number(failed)} failed</a>
          </>
        )}
      </p>
      {problem && (
        <p class="error">
          <Explanation {...problem} />
        </p>
      )}
      <ErrorNotice error={action.error} />
      {!run.endedAt && workspace.can('editor') && (
        <div class="row">
          {actionButton(state === 'paused' ? 'resume' : 'pause')}
          {problem && actionButton('resume', `Skip ${languageName(problem.to)}`, { skip: true })}
          {actionButton('cancel')}
        </div>
      )}
    </div>
  );
}
