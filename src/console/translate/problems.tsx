import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { api } from '../api/client.ts';
import { useWorkspace } from '../api/workspace.ts';
import { labelAt } from '../form/schema.ts';
import { parsePath } from '../lib/json.ts';
import { useAction } from '../lib/use-action.ts';
import { count } from '../lib/wording.ts';
import { Button } from '../ui/button.tsx';
import { ConfirmDialog } from '../ui/dialog.tsx';
import { Explanation } from '../ui/explanation.tsx';
import { ErrorNotice, Notice } from '../ui/notice.tsx';
import { toast } from '../ui/toast.tsx';
import { historyAddress } from './history-button.tsx';
import type { TranslationPair } from './pair.ts';

/** Problems that ask for a look, and that no retry mends. */
const REMARKS = new Set(['edit-replaced', 'paused', 'omitted', 'uncertain', 'glossary']);

/** Notices that concern the whole translation, such as a failing service. */
export function Problems({ pair, onRetry }: { pair: TranslationPair; onRetry(): Promise<void> }): VNode {
  const { master, status, fields } = pair;
  const workspace = useWorkspace();
  const action = useAction();
  const [isAsking, setAsking] = useState(false);
  const address = workspace.nodePath(master._doc);
  const failed = fields.filter(({ problem }) => problem).length;
  const general =
    status?.problems.filter(
      ({ path, code }) => code !== 'stale' && !fields.some((row) => row.path === path && row.problem?.code === code),
    ) ?? [];
  const mayRetry = workspace.can('editor');
  const services = workspace.can('admin') ? (
    <a href="#/settings/services">Set up a service</a>
  ) : (
    'An admin can set up a service.'
  );

  /** A refresh queues the work that is due. Unlike a touch, it replaces no correction. */
  async function retry(): Promise<void> {
    await api.post(`${address}/refresh`);
    toast('Trying again');
    await onRetry();
  }

  return (
    <>
      {status?.pseudo && (
        <Notice>
          <strong>This is pseudo-localization, not a real translation.</strong> It shows how translated text will fit.{' '}
          {services}
        </Notice>
      )}
      {general.map((problem) => {
        const isFault = !REMARKS.has(problem.code);
        const version = problem.version && Number.parseInt(problem.version, 10);
        const buttons = isFault && mayRetry && (
          <>
            {workspace.can('admin') && (
              <a class="button small" href="#/settings/services">
                Check the service
              </a>
            )}
            <Button small busy={action.isBusy} onClick={() => action.run(retry)}>
              Retry
            </Button>
          </>
        );
        return (
          <Notice key={problem.path + problem.code} tone={isFault ? 'bad' : 'info'} actions={buttons}>
            {problem.path && <strong>{labelAt({}, master, parsePath(problem.path, master))}: </strong>}
            {problem.code === 'edit-replaced' && version ? (
              <>
                A correction was replaced by a new translation. It is still in{' '}
                <a href={historyAddress(version)}>version {version}</a>.
              </>
            ) : (
              <Explanation {...problem} />
            )}
          </Notice>
        );
      })}
      {failed > 0 && (
        <Notice
          tone="bad"
          actions={
            mayRetry && (
              <Button small onClick={() => setAsking(true)}>
                Retry
              </Button>
            )
          }
        >
          {count(failed, 'field')} could not be translated. You can write the translation yourself below.
        </Notice>
      )}
      <ErrorNotice error={action.error} />
      {isAsking && (
        <ConfirmDialog
          title="Translate this again?"
          verb="Translate again"
          onConfirm={() => api.post(`${address}/touch`).then(onRetry)}
          onClose={() => setAsking(false)}
        >
          <p>Every field is written anew in every language, which replaces corrections that are not locked.</p>
        </ConfirmDialog>
      )}
    </>
  );
}
