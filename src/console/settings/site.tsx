import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { JsonObject } from '../../shared/json.ts';
import { api, problemsOf } from '../api/client.ts';
import { reloadWorkspace, useWorkspace } from '../api/workspace.ts';
import { Form } from '../form/form.tsx';
import { objectAt } from '../lib/json.ts';
import { useAction } from '../lib/use-action.ts';
import { Button } from '../ui/button.tsx';
import { Checkbox } from '../ui/checkbox.tsx';
import { SaveError } from '../ui/notice.tsx';
import { Card } from '../ui/page.tsx';
import { toast } from '../ui/toast.tsx';

const NOT_AN_ADDRESS = 'must be a whole address without a ? or #, such as https://example.com';
const SCHEMA = {
  properties: {
    siteUrl: {
      title: 'Address of the site',
      description: 'Previews, links and the sitemap lead there.',
      type: 'string',
      format: 'url',
    },
  },
};

/** The project's `delivery.public` and `delivery.siteUrl`. Its other delivery settings are kept. */
export function Site(): VNode {
  const { project, projectPath } = useWorkspace();
  const { public: wasPublic, siteUrl, ...others } = objectAt(project, 'delivery');
  const [isPublic, setPublic] = useState(wasPublic === true);
  const [value, setValue] = useState<JsonObject>(siteUrl ? { siteUrl } : {});
  const action = useAction();
  // The server has two rules for the address, and one message explains both.
  const refusal = problemsOf(action.error).find(({ path }) => path === 'delivery/siteUrl');
  const problems = refusal ? [{ ...refusal, path: 'siteUrl', message: NOT_AN_ADDRESS }] : [];

  async function save(): Promise<void> {
    const address = String(value.siteUrl ?? '').trim();
    const delivery = { ...others, public: isPublic, ...(address && { siteUrl: address }) };
    await api.put(projectPath, { ...project, delivery }).finally(reloadWorkspace);
    toast('Site settings saved');
  }

  return (
    <Card title="Site" hint="Where published content appears, and who may read it.">
      <div class="narrow stack">
        <Form schema={SCHEMA} value={value} problems={problems} onChange={setValue} />
        <Checkbox
          isSwitch
          checked={isPublic}
          hint="Anyone can read what is published, without a token. Drafts stay private."
          onChange={setPublic}
        >
          Public
        </Checkbox>
        {!refusal && <SaveError error={action.error} />}
        <div>
          <Button kind="primary" busy={action.isBusy} onClick={() => action.run(save)}>
            Save
          </Button>
        </div>
      </div>
    </Card>
  );
}
