import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { JsonObject } from '../../shared/json.ts';
import { api, problemsOf } from '../api/client.ts';
import { reloadWorkspace, useWorkspace } from '../api/workspace.ts';
import { Form } from '../form/form.tsx';
import { useAction } from '../lib/use-action.ts';
import { Button } from '../ui/button.tsx';
import { Notice, SaveError } from '../ui/notice.tsx';
import { Card } from '../ui/page.tsx';
import { toast } from '../ui/toast.tsx';

const SCHEMA = { properties: { locales: { title: 'Languages', type: 'array', items: { format: 'locale' } } } };

export function ProjectLocales(): VNode {
  const { project, projectPath } = useWorkspace();
  const [value, setValue] = useState<JsonObject>({ locales: project.locales });
  const [hasGrown, setGrown] = useState(false);
  const action = useAction();

  async function save(): Promise<void> {
    const locales = (value.locales ?? []) as string[];
    await api.put(projectPath, { ...project, locales }).finally(reloadWorkspace);
    setGrown(locales.some((locale) => !project.locales.includes(locale)));
    toast('Languages saved');
  }

  return (
    <Card
      title="Project languages"
      hint="Auto-translate keeps a translation in each of these, unless an item names its own."
    >
      <div class="narrow stack">
        <Form schema={SCHEMA} value={value} problems={problemsOf(action.error)} onChange={setValue} />
        <SaveError error={action.error} />
        {hasGrown && (
          <Notice>
            Existing content gets a new language when it is next saved, or all at once with a{' '}
            <a href="#/overview">bulk run</a>.
          </Notice>
        )}
        <div>
          <Button kind="primary" busy={action.isBusy} onClick={() => action.run(save)}>
            Save
          </Button>
        </div>
      </div>
    </Card>
  );
}
