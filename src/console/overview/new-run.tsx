import { useQuery } from '@tanstack/preact-query';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { JsonObject } from '../../shared/json.ts';
import type { RunEstimate } from '../../shared/replies/translation.ts';
import { api } from '../api/client.ts';
import { useWorkspace } from '../api/workspace.ts';
import { Form } from '../form/form.tsx';
import { count, money, number } from '../lib/wording.ts';
import { ConfirmDialog } from '../ui/dialog.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { Notice } from '../ui/notice.tsx';

export function NewRun({
  address,
  onStart,
  onClose,
}: {
  address: string;
  onStart(): Promise<void>;
  onClose(): void;
}): VNode {
  const workspace = useWorkspace();
  const [selection, setSelection] = useState<JsonObject>({});
  const schema = {
    properties: {
      type: workspace.typeChoice,
      locales: { title: 'Only these languages', type: 'array', items: { format: 'locale' } },
    },
  };
  return (
    <ConfirmDialog
      title="New bulk run"
      verb="Start the run"
      onConfirm={() => api.post(address, selection).then(onStart)}
      onClose={onClose}
    >
      <Form schema={schema} value={selection} onChange={setSelection} />
      <Estimated key={JSON.stringify(selection)} address={`${address}/estimate`} selection={selection} />
    </ConfirmDialog>
  );
}

function Estimated({ address, selection }: { address: string; selection: JsonObject }): VNode {
  const query = useQuery({ queryKey: [address, selection], queryFn: () => api.post<RunEstimate>(address, selection) });
  return (
    <Loaded query={query}>
      {({ nodes, translations, characters, charactersInMemory, cost, currency, services }) => (
        <>
          {translations === 0 ? (
            <Notice tone="good">All of this is up to date. A run would send nothing.</Notice>
          ) : (
            <Notice>
              <strong>
                {count(translations, 'translation')} of {count(nodes, 'item')}.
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
