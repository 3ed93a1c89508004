import { useQuery } from '@tanstack/preact-query';
import { CheckCheck, Languages } from 'lucide-preact';
import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { formatPath, type Path, valueAt } from '../../shared/json.ts';
import type { ContentNode, Features } from '../../shared/replies/content.ts';
import type { FieldRow } from '../../shared/replies/translation.ts';
import { api, problemsOf } from '../api/client.ts';
import { editable, localeOf, readSchema } from '../api/nodes.ts';
import { useWorkspace } from '../api/workspace.ts';
import { DiscardButton, DraftNotices } from '../draft/draft-notices.tsx';
import { saveDraft } from '../draft/save-draft.ts';
import { useDraft } from '../draft/use-draft.ts';
import { useSave } from '../draft/use-save.ts';
import { History } from '../editor/history.tsx';
import { labelAt } from '../form/schema.ts';
import { isEqual, objectAt, walk, withValue } from '../lib/json.ts';
import { languageName } from '../lib/locales.ts';
import { navigate, path, route } from '../lib/route.ts';
import { useAction } from '../lib/use-action.ts';
import { MODIFIER, useShortcut } from '../lib/use-shortcut.ts';
import { count } from '../lib/wording.ts';
import { Button } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Empty } from '../ui/loaded.tsx';
import { Notice, SaveError } from '../ui/notice.tsx';
import { StateBadge } from '../ui/state.tsx';
import { toast } from '../ui/toast.tsx';
import { type FieldAction, FieldPair } from './field-pair.tsx';
import { nextToReview, readPair, type TranslationPair } from './pair.ts';
import { PairHeader } from './pair-header.tsx';
import { Problems } from './problems.tsx';
import { useGlossary } from './terms.tsx';

type Props = {
  pair: TranslationPair;
  translation: ContentNode;
  locale: string;
  /** Puts a translation that has just been saved in view. */
  show(saved: ContentNode): Promise<void>;
  reload(): Promise<void>;
};

/** A translation beside its master, field by field. */
export function SideBySide({ pair, translation, locale, show, reload }: Props): VNode {
  const workspace = useWorkspace();
  const { master, status, fields } = pair;
  const mayEdit = workspace.mayTranslate(locale);
  const stored = useMemo(() => editable(translation), [translation._system.changeset]);
  const draft = useDraft(workspace.draftName(translation._doc), stored);
  const action = useAction();
  const [showsCopied, setShowsCopied] = useState(false);
  const [showsHistory, setShowsHistory] = useState(false);

  const { data: schema = {} } = useQuery({
    queryKey: [`${workspace.branchPath}/schemas`, master._type],
    queryFn: () => readSchema(workspace, master._type, Object.keys(master._features)),
  });
  const from = localeOf(master._features) ?? localeOf(objectAt(schema, '_features') as Features);
  const findTerms = useGlossary(from, locale);
  const address = workspace.nodePath(translation._doc);
  const labelFor = labelAt.bind(null, schema, draft.value);

  const paths = useMemo(
    () => new Map([...walk(master), ...walk(stored)].map(([at]) => [formatPath(at), at])),
    [stored, master._system.changeset],
  );
  const order = ['title', ...Object.keys(objectAt(schema, 'properties'))];
  const pathOf = (row: FieldRow): Path => paths.get(row.path) ?? [row.path];
  const rank = (row: FieldRow): number => order.indexOf(String(pathOf(row)[0])) + 1 || order.length + 1;
  const isCopied = (row: FieldRow): boolean =>
    !row.translatable &&
    !row.locked &&
    row.writtenBy === 'machine' &&
    isEqual(row.value, valueAt(draft.value, pathOf(row)));
  const copied = fields.filter(isCopied).length;
  const shown = fields.filter((row) => showsCopied || !isCopied(row)).sort((a, b) => rank(a) - rank(b));

  /** Saves the draft if it has changes, and returns the translation's changeset. */
  async function commit(): Promise<string> {
    if (!draft.isDirty) return translation._system.changeset;
    return (await saveDraft(workspace, draft, { node: translation, show, reload }))._system.changeset;
  }

  function run(work: (changeset: string) => Promise<unknown>): void {
    if (mayEdit) void action.run(() => commit().then(work).finally(reload));
  }

  const save = useSave(draft, action, () => run(async () => toast('Saved')));
  const act = (name: FieldAction, row: FieldRow): void =>
    run((changeset) => api.post(`${address}/i18n/${name}`, { path: row.path, source: row.source }, { changeset }));
  const approve = (): void =>
    run(async (changeset) => {
      const place = route.value;
      const now = await readPair(workspace, master._doc, locale);
      const stale = now.status?.problems.filter(({ code }) => code === 'stale').length;
      if (stale) throw new Error(`Not approved yet: first resolve the ${count(stale, 'stale field')} below.`);
      await api.post(`${address}/approve`, { changeset });
      const next = await nextToReview(workspace, master, locale);
      toast(next ? 'Approved' : `Approved. Nothing else in ${languageName(locale)} is waiting.`);
      if (next && route.value === place) navigate(path`#/translate/${next}/${locale}`);
    });
  useShortcut('Enter', approve);

  return (
    <>
      <PairHeader pair={pair}>
        <DiscardButton draft={draft} />
        <Button kind="quiet" onClick={() => setShowsHistory(true)}>
          History
        </Button>
        {mayEdit && (
          <>
            <Button title={`${MODIFIER}+S`} aria-disabled={!draft.isDirty} onClick={() => draft.isDirty && save()}>
              Save
            </Button>
            <Button kind="primary" icon={CheckCheck} busy={action.isBusy} onClick={approve}>
              Approve and next <kbd>{MODIFIER} ↵</kbd>
            </Button>
          </>
        )}
      </PairHeader>
      <SaveError error={action.error} />
      {!mayEdit && (
        <Notice>You can read this translation, but {languageName(locale)} is not one of your languages.</Notice>
      )}
      <DraftNotices draft={draft} labelFor={labelFor} />
      <Problems pair={pair} onRetry={reload} />
      <div class="card pairs">
        <div class="pair-heads">
          <h2>
            {from ? languageName(from) : 'Source'} <span class="muted">original</span>
          </h2>
          <div class="row spread">
            <h2>{languageName(locale)}</h2>
            {status && <StateBadge {...status} />}
          </div>
        </div>
        {shown.length === 0 && <Empty icon={Languages} title="There is no text to translate" />}
        {shown.map((row) => (
          <FieldPair
            key={row.path}
            row={row}
            label={labelFor(pathOf(row))}
            value={valueAt(draft.value, pathOf(row))}
            isEdited={!isEqual(valueAt(draft.value, pathOf(row)), valueAt(stored, pathOf(row)))}
            languages={{ from, to: locale }}
            findTerms={findTerms}
            errors={problemsOf(action.error).filter((problem) => problem.path === row.path)}
            mayEdit={mayEdit}
            onChange={(value) => draft.set(withValue(draft.value, pathOf(row), value))}
            onAction={(name) => act(name, row)}
          />
        ))}
      </div>
      {copied > 0 && (
        <div>
          <Button small kind="quiet" onClick={() => setShowsCopied(!showsCopied)}>
            {showsCopied ? 'Hide' : 'Show'} {count(copied, 'field')} copied from the original
          </Button>
        </div>
      )}
      {showsHistory && (
        <Dialog
          wide
          title={`History of the ${languageName(locale)} translation`}
          onClose={() => setShowsHistory(false)}
        >
          <History node={translation} mayRestore={mayEdit} labelFor={labelFor} onRestore={reload} />
        </Dialog>
      )}
    </>
  );
}
