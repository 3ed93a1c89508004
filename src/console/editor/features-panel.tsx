import { ChevronRight, Languages, Plus, Sparkles } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { api } from '../api/client.ts';
import type { Descriptor, Features, List, Problem } from '../api/types.ts';
import { useWorkspace } from '../api/workspace.ts';
import { Form } from '../form/form.tsx';
import { emptied, isRequired, objectAt } from '../form/schema.ts';
import { isEqual, type JsonObject, keysOf, withValue } from '../lib/json.ts';
import { useLoad } from '../lib/use-load.ts';
import { languageName } from '../lib/wording.ts';
import { Button } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Card } from '../ui/page.tsx';

const MULTILINGUAL = 'f:multilingual';
const AUTO_TRANSLATE = 'f:auto-translate';
/** The server gives these, or they do nothing on a node. */
const NOT_OFFERED = ['f:translation', 'f:rules', 'f:relator'];
const FIELDS_AT_FIRST = 3;

type Props = { own: Features; mandatory: Features; problems: Problem[]; onChange(own: Features): void };

/** Changes the draft's `_features`, which are saved with the rest of it. */
export function FeaturesPanel({ own, mandatory, problems, onChange }: Props): VNode {
  const workspace = useWorkspace();
  const [isChoosing, setChoosing] = useState(false);
  const [opened, setOpened] = useState<string>();
  const services = useLoad(() => api.get<List<Descriptor>>('/descriptors', { limit: -1 }), []).data?.rows;
  const present = keysOf(mandatory, own);
  const offered = workspace.definitions.filter(
    ({ _type, _qname }) => _type === 'd:feature' && ![...present, ...NOT_OFFERED].includes(_qname),
  );

  function add(...qnames: string[]): void {
    const starts: Features = {
      'f:locale': { locale: 'en' },
      [AUTO_TRANSLATE]: services?.[0] ? { service: services[0].key } : {},
    };
    const needed = qnames.flatMap((qname) => [...(workspace.definition(qname)?.requires ?? []), qname]);
    const added = needed.filter((qname) => !present.includes(qname));
    onChange({ ...own, ...Object.fromEntries(added.map((qname) => [qname, starts[qname] ?? {}])) });
    setOpened(added.at(-1));
    setChoosing(false);
  }

  return (
    <Card
      title="Features"
      actions={<Button small icon={Plus} label="Add a feature" onClick={() => setChoosing(true)} />}
    >
      {present.length === 0 && (
        <p class="muted">Features add behaviour, such as translations that follow every save.</p>
      )}
      {present.length > 0 && (
        <div class="features">
          {present.map((qname) => (
            <Feature
              key={qname}
              qname={qname}
              own={own[qname]}
              inherited={mandatory[qname]}
              services={services}
              problems={problems}
              isOpen={opened === qname || problems.some(({ path }) => path.startsWith(`_features/${qname}`))}
              onToggle={() => setOpened(opened === qname ? undefined : qname)}
              onChange={(config) => onChange(withValue(own, [qname], config))}
            />
          ))}
        </div>
      )}
      {!present.includes(MULTILINGUAL) ? (
        <Button icon={Languages} onClick={() => add(MULTILINGUAL, 'f:locale')}>
          Make multilingual
        </Button>
      ) : (
        !present.includes(AUTO_TRANSLATE) && (
          <Button icon={Sparkles} onClick={() => add(AUTO_TRANSLATE)}>
            Add auto-translate
          </Button>
        )
      )}
      {isChoosing && (
        <Dialog title="Add a feature" onClose={() => setChoosing(false)}>
          <div class="choices">
            {offered.length === 0 && <p class="muted">This node has every feature there is.</p>}
            {offered.map(({ _qname, description }) => (
              <button key={_qname} type="button" class="choice" onClick={() => add(_qname)}>
                <strong>{workspace.nameOf(_qname)}</strong>
                <span class="muted">{description ?? _qname}</span>
              </button>
            ))}
          </div>
        </Dialog>
      )}
    </Card>
  );
}

type FeatureProps = {
  qname: string;
  own: JsonObject | undefined;
  /** What the type gives, if it makes the feature mandatory. */
  inherited: JsonObject | undefined;
  services: Descriptor[] | undefined;
  problems: Problem[];
  isOpen: boolean;
  onToggle(): void;
  onChange(own: JsonObject | undefined): void;
};

function Feature({ qname, own, inherited, services, problems, isOpen, onToggle, onChange }: FeatureProps): VNode {
  const workspace = useWorkspace();
  const [showsAll, setShowsAll] = useState(false);
  const definition = workspace.definition(qname);
  const { enabled, ...config } = { ...inherited, ...own } as JsonObject;
  const whole = definition?.configSchema ?? { additionalProperties: {} };
  const schema = qname === AUTO_TRANSLATE && services ? withServices(whole, services) : whole;
  const all = Object.entries(objectAt(schema, 'properties'));
  const first = all.filter(
    ([key]) => all.length <= FIELDS_AT_FIRST || key === 'locales' || key in config || isRequired(schema, key),
  );
  const summary =
    enabled === false ? 'Off' : typeof config.locale === 'string' ? languageName(config.locale) : config.service;

  /** The node holds only what differs from its type, so that it goes on following the type in the rest. */
  function change(next: JsonObject): void {
    const cleared = Object.fromEntries(
      Object.entries(inherited ?? {}).map(([key, value]) => [key, emptied(value) ?? undefined]),
    );
    const differing = Object.entries({ ...cleared, ...next }).filter(
      ([key, value]) => value !== undefined && !isEqual(value, inherited?.[key]),
    );
    onChange(inherited && differing.length === 0 ? undefined : Object.fromEntries(differing));
  }

  return (
    <div>
      <button type="button" class="disclosure" aria-expanded={isOpen} onClick={onToggle}>
        <ChevronRight size={14} />
        <strong>{workspace.nameOf(qname)}</strong>
        {typeof summary === 'string' && <span class="muted">{summary}</span>}
      </button>
      {isOpen && (
        <div class="stack disclosed">
          <p class="muted">
            {definition?.description} {inherited && 'It comes with the type.'}
          </p>
          {qname === AUTO_TRANSLATE && services?.length === 0 && (
            <p>
              There is no translation service yet.{' '}
              {workspace.can('admin') ? <a href="#/settings/services">Set one up</a> : 'Ask an admin to set one up.'}
            </p>
          )}
          <Form
            schema={showsAll ? schema : { ...schema, properties: Object.fromEntries(first) }}
            value={config}
            path={['_features', qname]}
            problems={problems}
            onChange={(next) => change({ ...next, enabled })}
          />
          <div class="row">
            {!showsAll && first.length < all.length && (
              <Button small onClick={() => setShowsAll(true)}>
                More options
              </Button>
            )}
            <Button
              small
              onClick={() =>
                change({ ...config, enabled: enabled === false ? inherited?.enabled === false || undefined : false })
              }
            >
              {enabled === false ? 'Switch on' : 'Switch off'}
            </Button>
            {!inherited && (
              <Button small onClick={() => onChange(undefined)}>
                Remove
              </Button>
            )}
          </div>
        </div>
      )}
    </div>
  );
}

/** Offers the services by name, where the schema asks for a key. */
function withServices(schema: JsonObject, services: Descriptor[]): JsonObject {
  const oneOf = services.map(({ key, title }) => ({ const: key, title: title || key }));
  const named = withValue(schema, ['properties', 'service'], {
    title: 'Service',
    type: 'string',
    required: true,
    oneOf,
  });
  return withValue(named, ['properties', 'services', 'additionalProperties'], { type: 'string', oneOf });
}
