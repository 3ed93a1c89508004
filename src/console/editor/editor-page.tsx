import { type QueryKey, useQuery } from '@tanstack/preact-query';
import type { VNode } from 'preact';
import { useEffect, useMemo } from 'preact/hooks';
import type { JsonObject, Path } from '../../shared/json.ts';
import type { ContentNode, Features } from '../../shared/replies/content.ts';
import { problemsOf } from '../api/client.ts';
import { versionAddress } from '../api/links.ts';
import { editable, localeOf, masterIdOf, readNode, readSchema, titleOf } from '../api/nodes.ts';
import { PUBLISHABLE } from '../api/publishing.ts';
import { invalidate, setCached } from '../api/queries.ts';
import { useWorkspace } from '../api/workspace.ts';
import { FolderNotice } from '../content/folders.tsx';
import { DraftJson } from '../draft/draft-json.tsx';
import { DiscardButton, DraftNotices } from '../draft/draft-notices.tsx';
import { SavedMeanwhile, saveDraft } from '../draft/save-draft.ts';
import { useDraft } from '../draft/use-draft.ts';
import { useSave } from '../draft/use-save.ts';
import { defaultsOf } from '../form/defaults.ts';
import { Form } from '../form/form.tsx';
import { relevantProblems } from '../form/problems.ts';
import { labelAt, resolve } from '../form/schema.ts';
import { withSlugs } from '../form/slugs.ts';
import { keysOf, objectAt, parsePath } from '../lib/json.ts';
import { useObservable } from '../lib/observable.ts';
import { path, redirect, route, withParams } from '../lib/route.ts';
import { useAction } from '../lib/use-action.ts';
import { MODIFIER } from '../lib/use-shortcut.ts';
import { capitalize } from '../lib/wording.ts';
import { PublishingPanel } from '../publishing/publishing-panel.tsx';
import { Button } from '../ui/button.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { SaveError } from '../ui/notice.tsx';
import { PageHeader, Tabs } from '../ui/page.tsx';
import { toast } from '../ui/toast.tsx';
import { Attachments } from './attachments.tsx';
import { Details } from './details.tsx';
import { FeaturesPanel } from './features-panel.tsx';
import { History } from './history.tsx';
import { LanguagesPanel, TranslationsPanel } from './translations-panel.tsx';

/** Edits the node `id`, or a new one of `type`. */
export function EditorPage({ id, type = 'n:node' }: { id?: string; type?: string }): VNode {
  const workspace = useWorkspace();
  const queryKey = [workspace.nodePath(id ?? 'new'), 'node'];
  const query = useQuery({ queryKey, queryFn: async () => (id ? readNode(workspace, id) : null) });
  const masterId = workspace.can('translator') && query.data ? masterIdOf(query.data) : undefined;
  const locale = query.data?._features['f:translation']?.locale;
  useEffect(() => {
    const { version } = route.value.params;
    if (masterId) redirect(withParams(path`#/translate/${masterId}/${String(locale)}`, { version }));
  }, [masterId, locale]);
  return (
    <Loaded query={query}>
      {(node) => !masterId && <Editor node={node ?? undefined} type={type} queryKey={queryKey} />}
    </Loaded>
  );
}

type Props = { node: ContentNode | undefined; type: string; queryKey: QueryKey };

function Editor({ node, type: newType, queryKey }: Props): VNode {
  const workspace = useWorkspace();
  const mayEdit = workspace.can('editor');
  const { data: defaults } = useQuery({
    queryKey: [`${workspace.branchPath}/schemas`, newType, 'defaults'],
    enabled: !node,
    queryFn: () => readSchema(workspace, newType).then((it) => defaultsOf(resolve(it, it, undefined), it)),
  });
  const stored = useMemo(() => (node ? editable(node) : { ...defaults, _type: newType }), [node, defaults]);
  const draft = useDraft(workspace.draftName(node?._doc ?? `new:${newType}`), stored);
  const action = useAction();
  const show = (saved: ContentNode): Promise<void> => setCached(queryKey, saved);
  const reload = (): Promise<void> => invalidate(...queryKey);
  const { params } = useObservable(route);
  const tab = draft.unparsed === undefined ? (params.tab ?? 'content') : 'json';

  const typed = String(draft.value._type);
  const type = workspace.definition(typed) ? typed : (node?._type ?? newType);
  const own = objectAt(draft.value, '_features') as Features;
  const active = Object.keys(own).filter((qname) => own[qname]?.enabled !== false && workspace.definition(qname));
  const schemas = useQuery({
    queryKey: [`${workspace.branchPath}/schemas`, type, active],
    queryFn: async () => {
      const [ofType, whole] = await Promise.all([
        readSchema(workspace, type),
        active.length > 0 && readSchema(workspace, type, active),
      ]);
      return { mandatory: objectAt(ofType, '_features') as Features, schema: withTitle(whole || ofType) };
    },
  });
  const mandatory = schemas.data?.mandatory ?? {};
  const features = Object.fromEntries(
    keysOf(mandatory, own).map((qname) => [qname, { ...mandatory[qname], ...own[qname] }]),
  );

  const save = useSave(draft, action, () => {
    if (!mayEdit || (node && !draft.isDirty)) return;
    void action.run(async () => {
      const saved = await saveDraft(workspace, draft, { node, folder: params.folder, show, reload });
      toast('Saved');
      if (node) return;
      draft.moveTo(workspace.draftName(saved._doc));
      redirect(path`#/content/${saved._doc}`);
    });
  });
  useEffect(() => {
    if (action.error) scrollTo(0, 0);
  }, [action.error]);

  const here = node ? path`#/content/${node._doc}` : path`#/new/${newType}`;
  // Put the JSON tab in the URL, so that it stays open once the typed JSON is valid again.
  useEffect(() => {
    if (draft.unparsed !== undefined && params.tab !== 'json')
      redirect(withParams(here, { tab: 'json', folder: params.folder }));
  }, [draft.unparsed, params.tab]);
  const tabs = ['content', 'json', ...(node && workspace.can('translator') ? ['history'] : [])].map((name) => ({
    href: withParams(here, { tab: name === 'content' ? undefined : name, folder: params.folder }),
    label: name === 'json' ? 'JSON' : capitalize(name),
    isCurrent: name === tab,
  }));
  const labelFor = (at: Path, holder = draft.value): string => labelAt(schemas.data?.schema ?? {}, holder, at);
  const problems = useMemo(
    () => relevantProblems(problemsOf(action.error), schemas.data?.schema ?? {}, draft.value),
    [action.error],
  );
  const versionLink = node && versionAddress(node._doc, node._system.changeset);

  return (
    <>
      <PageHeader
        title={node || draft.value.title ? titleOf(draft.value) : `New ${workspace.nameOf(type).toLowerCase()}`}
        back={{ href: '#/content', label: 'Content' }}
      >
        {draft.isDirty && <span class="muted">Unsaved changes</span>}
        <DiscardButton draft={draft} />
        {mayEdit && (
          <Button
            kind="primary"
            title={`${MODIFIER}+S`}
            busy={action.isBusy}
            aria-disabled={node && !draft.isDirty}
            onClick={save}
          >
            Save
          </Button>
        )}
      </PageHeader>
      <SaveError
        error={action.error}
        problems={problems}
        labelFor={(at) => labelFor(parsePath(at, draft.value))}
        actions={action.error instanceof SavedMeanwhile && <a href={action.error.versionLink}>See what they changed</a>}
      />
      <DraftNotices draft={draft} labelFor={labelFor} versionLink={versionLink} />
      {node && <FolderNotice node={node} />}
      <Tabs label="Views" tabs={tabs} />
      <div class="columns">
        <div class="stack">
          {tab === 'json' && <DraftJson label="The node as JSON" draft={draft} readOnly={!mayEdit} />}
          {tab === 'history' && node && (
            <History node={node} mayRestore={mayEdit} labelFor={labelFor} onRestore={reload} linked={params.version} />
          )}
          {tab === 'content' && (
            <Loaded query={schemas}>
              {({ schema }) => (
                <div class="card">
                  <Form
                    isContent
                    schema={schema}
                    value={draft.value}
                    problems={problems}
                    locale={localeOf(features)}
                    readOnly={!mayEdit}
                    onChange={(value) => draft.set(node ? value : withSlugs(schema, draft.value, value))}
                  />
                </div>
              )}
            </Loaded>
          )}
          {tab === 'content' && node && <Attachments node={node} onChange={reload} />}
        </div>
        <div class="stack rail">
          {node && workspace.can('translator') && workspace.hasFeature(node, PUBLISHABLE) && (
            <PublishingPanel node={node} isDirty={draft.isDirty} />
          )}
          {node && !workspace.can('translator') && <LanguagesPanel node={node} />}
          {node && workspace.can('translator') && features['f:multilingual'] && <TranslationsPanel node={node} />}
          {mayEdit && schemas.data && draft.unparsed === undefined && (
            <FeaturesPanel
              own={own}
              mandatory={mandatory}
              problems={problems}
              onChange={(_features) => draft.set({ ...draft.value, _features })}
            />
          )}
          {node && <Details node={node} isDirty={draft.isDirty} onTouch={show} onDelete={draft.discard} />}
        </div>
      </div>
    </>
  );
}

/** Every node may have a title, and it comes first. A type that has a `name` instead needs none. */
function withTitle(schema: JsonObject): JsonObject {
  const { title, name } = objectAt(schema, 'properties');
  if (schema.additionalProperties === false || (name && !title)) return schema;
  return { ...schema, properties: { title: { type: 'string' }, ...objectAt(schema, 'properties') } };
}
