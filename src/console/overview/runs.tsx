import { Layers, Play } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { api } from '../api/client.ts';
import type { List, Problem } from '../api/types.ts';
import { useWorkspace } from '../api/workspace.ts';
import { Form } from '../form/form.tsx';
import type { JsonObject } from '../lib/json.ts';
import { path } from '../lib/route.ts';
import { useAction } from '../lib/use-action.ts';
import { useLoad } from '../lib/use-load.ts';
import { capitalize, count, languageName, money, number } from '../lib/wording.ts';
import { Button } from '../ui/button.tsx';
import { Ask } from '../ui/dialog.tsx';
import { Explanation } from '../ui/explanation.tsx';
import { Empty, Loaded } from '../ui/loaded.tsx';
import { ErrorNotice, Notice } from '../ui/notice.tsx';
import { Ago, Card } from '../ui/page.tsx';

const TONES = { running: 'pending', blocked: 'failed', paused: 'stale', finished: 'current', cancelled: 'missing' };

type Run = {
  _doc: string;
  state: keyof typeof TONES;
  startedBy: string;
  startedAt: number;
  endedAt?: number;
  type?: string;
  locales?: string[];
  total?: number;
  done: number;
  failed: number;
  problem?: Omit<Problem, 'path'> & { to: string };
};

type Estimate = {
  nodes: number;
  translations: number;
  characters: number;
  charactersInMemory: number;
  cost?: number;
  currency?: string;
  services: { service: string; problem?: string }[];
};

export function RunsCard(): VNode {
  const workspace = useWorkspace();
  const address = `${workspace.branchPath}/i18n/runs`;
  const load = useLoad(() => api.get<List<Run>>(address, { limit: 5 }), [], 1500);
  const [isPlanning, setPlanning] = useState(false);
  const button = (
    <Button small icon={Play} onClick={() => setPlanning(true)}>
      New run
    </Button>
  );
  return (
    <Card title="Bulk runs" hint="Translate all that is missing or behind." actions={workspace.can('editor') && button}>
      <Loaded load={load}>
        {({ rows }) =>
          rows.length === 0 ? (
            <Empty icon={Layers} title="No runs yet">
              Start one after adding a language. You see an estimate first.
            </Empty>
          ) : (
            rows.map((run) => (
              <RunEntry key={run._doc} run={run} address={address + path`/${run._doc}`} onChange={load.reload} />
            ))
          )
        }
      </Loaded>
      {isPlanning && <NewRun address={address} onStart={load.reload} onClose={() => setPlanning(false)} />}
    </Card>
  );
}

function RunEntry({ run, address, onChange }: { run: Run; address: string; onChange(): Promise<void> }): VNode {
  const workspace = useWorkspace();
  const action = useAction();
  const { state, total, done, failed, problem } = run;
  const name = `${run.type ? workspace.nameOf(run.type) : 'All content'} into ${run.locales?.map(languageName).join(', ') ?? 'every language'}`;
  const steer = (verb: string, label = capitalize(verb), body?: JsonObject): VNode => (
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
        {total === undefined ? 'Not counted yet' : `${number(done)} of ${count(total, 'node')}`} · {run.startedBy},{' '}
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
          {steer(state === 'paused' ? 'resume' : 'pause')}
          {problem && steer('resume', `Skip ${languageName(problem.to)}`, { skip: true })}
          {steer('cancel')}
        </div>
      )}
    </div>
  );
}

function NewRun({ address, onStart, onClose }: { address: string; onStart(): Promise<void>; onClose(): void }): VNode {
  const workspace = useWorkspace();
  const [selection, setSelection] = useState<JsonObject>({});
  const schema = {
    properties: {
      type: workspace.typeChoice,
      locales: { title: 'Only these languages', type: 'array', items: { format: 'locale' } },
    },
  };
  return (
    <Ask
      title="New bulk run"
      verb="Start the run"
      onConfirm={() => api.post(address, selection).then(onStart)}
      onClose={onClose}
    >
      <Form schema={schema} value={selection} onChange={setSelection} />
      <Estimated key={JSON.stringify(selection)} address={`${address}/estimate`} selection={selection} />
    </Ask>
  );
}

function Estimated({ address, selection }: { address: string; selection: JsonObject }): VNode {
  const load = useLoad(() => api.post<Estimate>(address, selection), []);
  return (
    <Loaded load={load}>
      {({ nodes, translations, characters, charactersInMemory, cost, currency, services }) => (
        <>
          {translations === 0 ? (
            <Notice tone="good">All of this is up to date. A run would send nothing.</Notice>
          ) : (
            <Notice>
              <strong>
                {count(translations, 'translation')} of {count(nodes, 'node')}.
              </strong>{' '}
              {count(characters, 'character')} will be sent
              {cost !== undefined && `, at a cost of ${money(cost, currency)}`}, and memory answers{' '}
              {number(charactersInMemory)}.
            </Notice>
          )}
          {services.map(
            ({ service, problem }) =>
              problem && (
                <Notice key={service} tone="warn">
                  There are no figures for “{service}”. <span class="muted detail">{problem}</span>
                </Notice>
              ),
          )}
        </>
      )}
    </Loaded>
  );
}
