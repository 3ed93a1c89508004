import { useQuery } from '@tanstack/preact-query';
import { ExternalLink } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ContentNode } from '../../shared/replies/content.ts';
import { api, hasCode } from '../api/client.ts';
import { contentOf, readNode, readSchema, titleOf } from '../api/nodes.ts';
import { useWorkspace, type Workspace } from '../api/workspace.ts';
import { Form } from '../form/form.tsx';
import { objectAt } from '../lib/json.ts';
import { inLanguage, languageName } from '../lib/locales.ts';
import { path, withParams } from '../lib/route.ts';
import { Dialog } from '../ui/dialog.tsx';
import { Select } from '../ui/inputs.tsx';
import { Loaded } from '../ui/loaded.tsx';

/** The draft's page on the project's site, with a preview token; `null` without a site or a path. */
async function siteAddress(workspace: Workspace, id: string, locale: string | undefined): Promise<string | null> {
  const { siteUrl } = objectAt(workspace.project, 'delivery');
  if (typeof siteUrl !== 'string') return null;
  const { token: preview } = await api.post<{ token: string }>(`${workspace.branchPath}/preview-tokens`, {});
  const { _path } = await api
    .get<{ _path?: string }>(path`/delivery/${workspace.project.repositoryId}/nodes/${id}`, { preview, locale })
    .catch((error: Error) => (hasCode(error, 'not-found') ? { _path: undefined } : Promise.reject(error)));
  return _path ? withParams(siteUrl.replace(/\/$/, '') + _path, { preview }) : null;
}

type Props = { node: ContentNode; locales: string[]; onClose(): void };

/** The saved draft to read, in each of its languages. */
export function PreviewDialog({ node, locales, onClose }: Props): VNode {
  const workspace = useWorkspace();
  const own = workspace.localeOf(node);
  const [locale, setLocale] = useState(own);
  const query = useQuery({
    queryKey: [workspace.nodePath(node._doc), 'preview', locale],
    async queryFn() {
      const [draft, schema, href] = await Promise.all([
        readNode(workspace, node._doc, locale === own ? undefined : locale),
        readSchema(workspace, node._type),
        siteAddress(workspace, node._doc, locale),
      ]);
      return { draft, schema, href, locale };
    },
  });
  const onSite = query.data?.href && (
    <a class="button" href={query.data.href} target="_blank" rel="noreferrer">
      <ExternalLink size={16} />
      Open on the site
    </a>
  );
  return (
    <Dialog wide title="Preview of the draft" buttons={onSite} onClose={onClose}>
      {locales.length > 1 && (
        <div>
          <Select
            label="Language"
            value={locale}
            options={locales.map((it) => [it, languageName(it)])}
            onChange={setLocale}
          />
        </div>
      )}
      <Loaded query={query}>
        {({ draft, schema, locale: shown }) => {
          const { title: _, ...fields } = contentOf(draft);
          return (
            // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard needs a way into the text to scroll it
            <article class="stack" tabIndex={0}>
              <h3 class="headline" {...inLanguage(shown)}>
                {titleOf(draft)}
              </h3>
              <Form isContent readOnly schema={schema} value={fields} locale={shown} onChange={() => {}} />
            </article>
          );
        }}
      </Loaded>
    </Dialog>
  );
}
