import { useQuery } from '@tanstack/preact-query';
import { Plus } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { JsonObject } from '../../shared/json.ts';
import type { List } from '../../shared/replies/common.ts';
import type { ContentNode } from '../../shared/replies/content.ts';
import { api } from '../api/client.ts';
import { contentOf, localeOf, masterIdOf, readStatus } from '../api/nodes.ts';
import { getQuery, polledQuery } from '../api/queries.ts';
import { useWorkspace } from '../api/workspace.ts';
import { FormDialog } from '../form/form-dialog.tsx';
import { languageName } from '../lib/locales.ts';
import { navigate, path } from '../lib/route.ts';
import { Button } from '../ui/button.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { Card } from '../ui/page.tsx';
import { StateBadge } from '../ui/state.tsx';

const LOCALE = {
  required: ['locale'],
  properties: { locale: { type: 'string', format: 'locale', title: 'Language' } },
};

export function TranslationsPanel({ node }: { node: ContentNode }): VNode {
  const workspace = useWorkspace();
  const [isAdding, setAdding] = useState(false);
  const query = useQuery(
    polledQuery([`${workspace.nodePath(node._doc)}/i18n/status`, node._system.changeset], 1500, () =>
      readStatus(workspace, node._doc),
    ),
  );

  async function add({ locale }: JsonObject): Promise<void> {
    const params = { locale: String(locale ?? '') };
    const added = await api.post<ContentNode>(`${workspace.nodePath(node._doc)}/i18n`, contentOf(node), { params });
    navigate(path`#/content/${added._doc}`);
  }

  return (
    <Card
      title="Translations"
      actions={<Button small icon={Plus} label="Add a translation by hand" onClick={() => setAdding(true)} />}
    >
      <Loaded query={query}>
        {(rows) =>
          rows.length === 0 ? (
            <p class="muted">None yet. Auto-translate makes one for each of the project’s languages.</p>
          ) : (
            <div class="links">
              {rows.map((status) => (
                <a key={status.translationId ?? status.locale} href={path`#/translate/${node._doc}/${status.locale}`}>
                  <span>
                    {languageName(status.locale)} {status.pseudo && <span class="muted">pseudo</span>}
                  </span>
                  <StateBadge {...status} />
                </a>
              ))}
            </div>
          )
        }
      </Loaded>
      {isAdding && (
        <FormDialog
          title="Add a translation by hand"
          verb="Add"
          schema={LOCALE}
          onSave={add}
          onClose={() => setAdding(false)}
        >
          <p class="muted">It starts as a copy of the original, for you to write over.</p>
        </FormDialog>
      )}
    </Card>
  );
}

/** For readers, who see what is published in each language and nothing of its state. */
export function LanguagesPanel({ node }: { node: ContentNode }): VNode | null {
  const workspace = useWorkspace();
  const master = masterIdOf(node) ?? node._doc;
  const { data } = useQuery(getQuery<List<ContentNode>>(`${workspace.nodePath(master)}/i18n/translations`));
  if (!data?.rows.length) return null;
  const links = [[master, 'Original'], ...data.rows.map((it) => [it._doc, languageName(localeOf(it._features) ?? '')])];
  return (
    <Card title="Languages">
      <div class="links">
        {links.map(([id = '', label]) => (
          <a key={id} href={path`#/content/${id}`} aria-current={id === node._doc ? 'page' : undefined}>
            {label}
          </a>
        ))}
      </div>
    </Card>
  );
}
