import { useQuery } from '@tanstack/preact-query';
import { Languages, Plus, Sparkles } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Problem } from '../../shared/replies/common.ts';
import type { Features } from '../../shared/replies/content.ts';
import type { Descriptor } from '../../shared/replies/services.ts';
import { servicesQuery } from '../api/queries.ts';
import { useWorkspace } from '../api/workspace.ts';
import { keysOf, withValue } from '../lib/json.ts';
import { Button } from '../ui/button.tsx';
import { Choice } from '../ui/choice.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { Card } from '../ui/page.tsx';
import { AUTO_TRANSLATE, FeatureConfig } from './feature-config.tsx';

const MULTILINGUAL = 'f:multilingual';
/** Features that the server adds by itself, or that have no effect on a single node. */
const NOT_OFFERED = ['f:translation', 'f:rules', 'f:relator'];

type Props = { own: Features; mandatory: Features; problems: Problem[]; onChange(own: Features): void };

/** Changes the draft's `_features`, which are saved with the rest of it. */
export function FeaturesPanel(props: Props): VNode {
  // A new auto-translate config is given one of these services, so the panel waits for them.
  const services = useQuery(servicesQuery);
  return <Loaded query={services}>{({ rows }) => <FeaturesCard {...props} services={rows} />}</Loaded>;
}

function FeaturesCard({ own, mandatory, services, problems, onChange }: Props & { services: Descriptor[] }): VNode {
  const workspace = useWorkspace();
  const [isChoosing, setChoosing] = useState(false);
  const [opened, setOpened] = useState<string>();
  const present = keysOf(mandatory, own);
  const offered = workspace.definitions.filter(
    ({ _type, _qname }) => _type === 'd:feature' && ![...present, ...NOT_OFFERED].includes(_qname),
  );

  function add(...qnames: string[]): void {
    const service = services.find(({ configuration }) => configuration.enabled) ?? services[0];
    const starts: Features = {
      'f:locale': { locale: 'en' },
      [AUTO_TRANSLATE]: service ? { service: service.key } : {},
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
            <FeatureConfig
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
            {offered.length === 0 && <p class="muted">This item has every feature there is.</p>}
            {offered.map(({ _qname, description }) => (
              <Choice
                key={_qname}
                title={workspace.nameOf(_qname)}
                hint={description ?? _qname}
                onClick={() => add(_qname)}
              />
            ))}
          </div>
        </Dialog>
      )}
    </Card>
  );
}
