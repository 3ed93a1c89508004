import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { JsonObject } from '../../shared/json.ts';
import type { Descriptor, ProviderSummary, TrialResult } from '../../shared/replies/services.ts';
import { requiredSettings } from '../../shared/required-settings.ts';
import { api, problemsOf } from '../api/client.ts';
import { Form } from '../form/form.tsx';
import { objectAt, withValue } from '../lib/json.ts';
import { path } from '../lib/route.ts';
import { useAction } from '../lib/use-action.ts';
import { Button } from '../ui/button.tsx';
import { Choice } from '../ui/choice.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Explanation } from '../ui/explanation.tsx';
import { Notice } from '../ui/notice.tsx';
import { toast } from '../ui/toast.tsx';

const SAMPLE = { text: 'Winter is coming.', from: 'en', to: 'es' };
const NAMES = {
  required: ['key'],
  properties: {
    key: { type: 'string', description: 'What items and types call this service.' },
    title: { type: 'string' },
  },
};

function optionsSchema(others: Descriptor[]): JsonObject {
  const amount = (title: string): JsonObject => ({ type: 'number', title });
  return {
    properties: {
      enabled: { type: 'boolean', title: 'Switched on' },
      budget: { type: 'integer', description: 'Characters a month. Without one there is no limit.' },
      charactersPerMinute: { type: 'integer', description: "The service's rate limit, if it has one." },
      formality: { enum: ['formal', 'informal'] },
      fallback: { enum: others.map(({ key }) => key), description: 'Takes over when this service fails.' },
      price: {
        description: 'For estimates, and the cost in the overview.',
        properties: {
          perMillionCharacters: amount('Per million characters'),
          perMillionInputTokens: amount('Per million input tokens'),
          perMillionOutputTokens: amount('Per million output tokens'),
          currency: { type: 'string' },
        },
      },
    },
  };
}

type Props = {
  service: Descriptor | undefined;
  services: Descriptor[];
  providers: ProviderSummary[];
  onSave(): Promise<void>;
  onClose(): void;
};

/** First the provider, then its settings, which can be tested before they are saved. */
export function ServiceWizard({ service, services, providers, onSave, onClose }: Props): VNode {
  const [value, setValue] = useState<JsonObject | undefined>(service);
  const [trial, setTrial] = useState<{ of: JsonObject | undefined; outcome: TrialResult }>();
  const action = useAction();

  function choose({ type }: ProviderSummary): void {
    let key = type;
    for (let copy = 2; services.some((it) => it.key === key); copy++) key = `${type}-${copy}`;
    setValue({ key, type, configuration: { enabled: true } });
  }

  if (!value) {
    return (
      <Dialog key="provider" wide title="Which provider?" onClose={onClose}>
        <div class="choices two">
          {providers.map((provider) => (
            <Choice
              key={provider.type}
              title={provider.title}
              hint={needsOf(provider)}
              onClick={() => choose(provider)}
            />
          ))}
        </div>
      </Dialog>
    );
  }

  async function test(): Promise<void> {
    setTrial(undefined);
    setTrial({
      of: value,
      outcome: await api.post<TrialResult>('/descriptors/test', { descriptor: value, ...SAMPLE }),
    });
  }

  async function save(): Promise<void> {
    await (service ? api.put(path`/descriptors/${service._doc}`, value) : api.post('/descriptors', value));
    await onSave();
    toast('Service saved');
    onClose();
  }

  /** A form for some of the properties at a path, which leaves the others as they are. */
  const part = (schema: JsonObject, ...at: string[]): VNode => {
    const entries = Object.entries(objectAt(value, ...at));
    const isShown = ([key]: [string, unknown]): boolean => key in objectAt(schema, 'properties');
    const change = (next: JsonObject): void =>
      setValue(withValue(value, at, { ...Object.fromEntries(entries.filter((it) => !isShown(it))), ...next }));
    return (
      <Form
        schema={schema}
        path={at}
        value={Object.fromEntries(entries.filter(isShown))}
        problems={problemsOf(action.error)}
        onChange={change}
      />
    );
  };
  const provider = providers.find(({ type }) => type === value.type);
  const buttons = (
    <>
      {!service && (
        <Button kind="quiet" onClick={() => setValue(undefined)}>
          Back
        </Button>
      )}
      <Button busy={action.isBusy} title="Translates one sentence, and saves nothing" onClick={() => action.run(test)}>
        Test
      </Button>
      <Button type="submit" kind="primary">
        Save
      </Button>
    </>
  );
  return (
    <Dialog
      key="settings"
      title={provider?.title ?? String(value.type)}
      action={action}
      result={trial?.of === value && <Outcome trial={trial.outcome} />}
      buttons={buttons}
      onSubmit={save}
      onClose={onClose}
    >
      {part(NAMES)}
      {part(provider?.configSchema ?? {}, 'configuration', 'providerConfig')}
      <details>
        <summary>Budget, price and more</summary>
        {part(optionsSchema(services.filter(({ _doc }) => _doc !== service?._doc)), 'configuration')}
      </details>
    </Dialog>
  );
}

function needsOf({ type, configSchema }: ProviderSummary): string {
  if (type === 'pseudo') return 'For trying things out, and for testing layouts';
  if (type === 'apertium') return 'Free and offline, with the installed languages';
  const names = requiredSettings(configSchema).map((key) => objectAt(configSchema, 'properties', key).title ?? key);
  return names.join(' · ') || 'Your own server, or a hosted one';
}

function Outcome({ trial }: { trial: TrialResult }): VNode {
  if (!trial.ok)
    return (
      <Notice tone="bad">
        <strong>The test failed.</strong> <Explanation {...trial} />
      </Notice>
    );
  return (
    <Notice tone="good">
      It works: “{SAMPLE.text}” became “<span lang={SAMPLE.to}>{String(trial.translation)}</span>”
      {trial.pseudo && ', which is pseudo-localization'}
    </Notice>
  );
}
