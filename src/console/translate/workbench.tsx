import { Languages, SearchX } from 'lucide-preact';
import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { valueAt } from '../../shared/json.ts';
import type { ContentNode } from '../../shared/replies/content.ts';
import type { FieldRow, SegmentRow } from '../../shared/replies/translation.ts';
import { api, problemsOf } from '../api/client.ts';
import { editable } from '../api/nodes.ts';
import { useWorkspace } from '../api/workspace.ts';
import { DiscardButton, DraftNotices } from '../draft/draft-notices.tsx';
import { saveDraft } from '../draft/save-draft.ts';
import { useDraft } from '../draft/use-draft.ts';
import { useSave } from '../draft/use-save.ts';
import { labelAt } from '../form/schema.ts';
import { isEqual, withValue } from '../lib/json.ts';
import { languageName } from '../lib/locales.ts';
import { useAction } from '../lib/use-action.ts';
import { MODIFIER } from '../lib/use-shortcut.ts';
import { count } from '../lib/wording.ts';
import { currentView } from '../review/queue.ts';
import { Button } from '../ui/button.tsx';
import { Empty } from '../ui/loaded.tsx';
import { Notice, SaveError } from '../ui/notice.tsx';
import { StateBadge } from '../ui/state.tsx';
import { toast } from '../ui/toast.tsx';
import { Approval } from './approval.tsx';
import { type FieldAction, FieldSection } from './field-section.tsx';
import { HistoryButton } from './history-button.tsx';
import { cachedPair, readPair, type TranslationPair } from './pair.ts';
import { PairHeader } from './pair-header.tsx';
import { Problems } from './problems.tsx';
import { WorkbenchContext, type WorkbenchState } from './segments/context.ts';
import { SegmentDraftNotices } from './segments/draft-notices.tsx';
import { firstFilter, layOut } from './segments/review.ts';
import { SegmentList } from './segments/segment-list.tsx';
import { SegmentToolbar } from './segments/toolbar.tsx';
import { useSegmentDrafts } from './segments/use-drafts.ts';
import { type SegmentView, useSegmentView } from './segments/use-view.ts';
import { useGlossary } from './terms.tsx';
import { type FieldWithSegments, useFields } from './use-fields.ts';
import { WholeField } from './whole-field.tsx';

type Props = { pair: TranslationPair; translation: ContentNode; locale: string };

/** A translation beside its master: sentence by sentence, and as whole fields where the translator asks for that. */
export function Workbench({ pair, translation, locale }: Props): VNode {
  const workspace = useWorkspace();
  const { master, status, segments } = pair;
  const cache = cachedPair(workspace, master._doc, locale);
  const { reload } = cache;
  const mayEdit = workspace.mayTranslate(locale);
  const stored = useMemo(() => editable(translation), [translation._system.changeset]);
  const draft = useDraft(workspace.draftName(translation._doc), stored);
  const action = useAction();
  const [wholePaths, setWholePaths] = useState<string[]>([]);
  const [showsCopied, setShowsCopied] = useState(false);
  const { fields, schema, from } = useFields(pair, stored);
  const labelFor = labelAt.bind(null, schema, draft.value);

  const isEdited = ({ path }: FieldWithSegments): boolean =>
    !isEqual(valueAt(draft.value, path), valueAt(stored, path));
  const isWhole = (it: FieldWithSegments): boolean =>
    it.rows.length === 0 || wholePaths.includes(it.field.path) || isEdited(it);
  const isCopied = (it: FieldWithSegments): boolean =>
    it.rows.length === 0 &&
    !it.field.translatable &&
    !it.field.locked &&
    it.field.writtenBy === 'machine' &&
    !isEdited(it);
  const copied = fields.filter(isCopied).length;
  const inRows = fields.filter((it) => !isWhole(it));
  const rows = useMemo(() => inRows.flatMap((it) => it.rows), [fields, inRows.map(({ field }) => field.path).join()]);

  const isChanged =
    translation._system.approved !== undefined &&
    !(status?.approved && status.state === 'current') &&
    segments.some((it) => it.approved);
  const view = useSegmentView(rows, firstFilter(currentView(), rows, isChanged));
  const isNarrowed = view.filter !== 'all' || view.search !== '';
  const drafts = useSegmentDrafts(translation._doc, {
    reload,
    async show(saved: SegmentRow) {
      await cache.change((now) => ({ segments: now.segments.map((row) => (row.id === saved.id ? saved : row)) }));
      // A whole field is saved against the translation's changeset, which has just moved on.
      if (draft.isDirty || wholePaths.length > 0) await reload();
    },
  });
  const findTerms = useGlossary(from, locale);
  const workbench = useMemo(
    (): WorkbenchState => ({
      languages: { from, to: locale },
      mayEdit,
      drafts,
      findTerms,
      exists: (id) => cache.read()?.segments.some((row) => row.id === id) ?? true,
      open: view.open,
      move: view.move,
      reload,
    }),
    [from, mayEdit, findTerms],
  );

  /** Saves the whole fields that were edited, and then the sentences. Returns the translation as it then is. */
  async function commit(): Promise<TranslationPair> {
    const show = (saved: ContentNode): Promise<void> => cache.change(() => ({ translation: saved }));
    if (draft.isDirty) await saveDraft(workspace, draft, { node: translation, show, reload }).then(reload);
    await drafts.saveAll(segments);
    const unsaved = segments.filter(({ id }) => drafts.drafts.has(id) && !drafts.saving.has(id)).length;
    if (unsaved > 0) throw new Error(`${count(unsaved, 'sentence')} could not be saved. What you typed is kept.`);
    const now = await readPair(workspace, master._doc, locale);
    await cache.change(() => now);
    return now;
  }

  /** Like `commit`, but refuses if the translation has a sentence that the reviewer has not had in view. */
  async function settle(): Promise<TranslationPair> {
    const typed = new Set(drafts.drafts.keys());
    const texts = (all: SegmentRow[]): string[] =>
      all.map(({ id, target }) => (typed.has(id) ? id : `${id} ${target}`));
    const now = await commit();
    if (!draft.isDirty && !isEqual(texts(segments), texts(now.segments)))
      throw new Error('Not approved yet: the translation has just changed. Look it over, then approve again.');
    return now;
  }

  function run(work: (now: TranslationPair) => unknown): void {
    if (mayEdit) void action.run(() => commit().then(work));
  }

  const save = useSave(draft, action, () => run(() => toast('Saved')));
  const act = (name: FieldAction, { path, source }: FieldRow): void =>
    run((now) =>
      api
        .post(
          `${workspace.nodePath(translation._doc)}/i18n/${name}`,
          { path, source },
          { changeset: now.translation?._system.changeset },
        )
        .finally(reload),
    );

  function toggle(it: FieldWithSegments): void {
    const others = wholePaths.filter((path) => path !== it.field.path);
    const flip = (): void => setWholePaths(isWhole(it) ? others : [...others, it.field.path]);
    if (mayEdit) run(flip);
    else flip();
  }

  function section(it: FieldWithSegments): VNode | [] {
    const { field, path, label } = it;
    const shown = isWhole(it) ? undefined : layOut(it.rows, view.isShown);
    const hasUnseenText = field.added !== undefined && view.filter === 'changed';
    const needsLook = field.state !== 'current' || hasUnseenText || isEdited(it) || wholePaths.includes(field.path);
    if (!needsLook && (shown ? shown.length === 0 : isNarrowed || (isCopied(it) && !showsCopied))) return [];
    return (
      <FieldSection
        key={field.path}
        field={field}
        label={label}
        isWhole={!shown}
        isEdited={isEdited(it)}
        onToggle={it.rows.length > 0 ? () => toggle(it) : undefined}
        onAction={(name) => act(name, field)}
      >
        {shown ? (
          <SegmentList
            rows={shown}
            view={view}
            nameOf={({ number }) => (it.rows.length > 1 ? `${label}, sentence ${number}` : label)}
          />
        ) : (
          <WholeField
            field={field}
            label={label}
            value={valueAt(draft.value, path)}
            errors={problemsOf(action.error).filter((problem) => problem.path === field.path)}
            onChange={(value) => draft.set(withValue(draft.value, path, value))}
          />
        )}
      </FieldSection>
    );
  }

  const sections = fields.flatMap(section);
  return (
    <WorkbenchContext.Provider value={workbench}>
      <PairHeader pair={pair}>
        <DiscardButton draft={draft} />
        <HistoryButton locale={locale} node={translation} mayRestore={mayEdit} labelFor={labelFor} onRestore={reload} />
        {draft.isDirty && (
          <Button title={`${MODIFIER}+S`} onClick={save}>
            Save
          </Button>
        )}
        <Approval
          master={master._doc}
          action={action}
          settle={settle}
          onShowWarnings={() => view.narrow('warnings', '')}
        />
      </PairHeader>
      {!mayEdit && (
        <Notice>You can read this translation, but {languageName(locale)} is not one of your languages.</Notice>
      )}
      <DraftNotices draft={draft} labelFor={labelFor} />
      <Problems pair={pair} onRetry={reload} />
      <div class="bench-alerts stack tight">
        <SaveError error={action.error} />
        <SegmentDraftNotices
          rows={segments}
          openId={view.openId}
          onShow={(row) => {
            if (!view.isShown(row)) view.narrow('all', '');
            view.open(row.id, 'end');
          }}
        />
      </div>
      {segments.length > 0 && <SegmentToolbar rows={segments} view={view} isChanged={isChanged} />}
      <div class={mayEdit && view.openId ? 'card bench has-panel' : 'card bench'}>
        <div class="bench-heads">
          <h2>
            {from ? languageName(from) : 'Source'} <span class="muted">original</span>
          </h2>
          <div class="row spread">
            <h2>{languageName(locale)}</h2>
            {status?.state === 'current' && !status.approved ? (
              <span class="chip">Not approved</span>
            ) : (
              status && <StateBadge {...status} />
            )}
          </div>
        </div>
        {sections}
        {sections.length === 0 && <NoSentences {...view} />}
      </div>
      {copied > 0 && !isNarrowed && (
        <div>
          <Button small kind="quiet" onClick={() => setShowsCopied(!showsCopied)}>
            {showsCopied ? 'Hide' : 'Show'} {count(copied, 'field')} copied from the original
          </Button>
        </div>
      )}
    </WorkbenchContext.Provider>
  );
}

function NoSentences({ filter, search }: Pick<SegmentView, 'filter' | 'search'>): VNode {
  if (filter === 'all' && !search) return <Empty icon={Languages} title="There is no text to translate" />;
  if (filter !== 'changed' || search) return <Empty icon={SearchX} title="No sentence matches" />;
  return (
    <Empty icon={Languages} title="No sentence is new">
      Text was removed or moved, or its links changed. History shows how.
    </Empty>
  );
}
