import { Braces, TextCursorInput } from 'lucide-preact';
import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { JsonObject } from '../../shared/json.ts';
import type { ContentNode } from '../../shared/replies/content.ts';
import { editable } from '../api/nodes.ts';
import { type ListedDefinition, reloadWorkspace, useWorkspace } from '../api/workspace.ts';
import { DraftJson } from '../draft/draft-json.tsx';
import { DiscardButton, DraftNotices } from '../draft/draft-notices.tsx';
import { saveDraft } from '../draft/save-draft.ts';
import { useSave } from '../draft/use-save.ts';
import { labelOf } from '../form/schema.ts';
import { objectAt } from '../lib/json.ts';
import { path, redirect } from '../lib/route.ts';
import { useAction } from '../lib/use-action.ts';
import { Button } from '../ui/button.tsx';
import { SaveError } from '../ui/notice.tsx';
import { toast } from '../ui/toast.tsx';
import { fieldsOf } from './fields.ts';
import { TypeForm } from './type-form.tsx';
import { useDefinitionDraft } from './use-definition-draft.ts';

const NEW_TYPE = {
  _type: 'd:type',
  _qname: '',
  title: '',
  type: 'object',
  properties: {
    title: { type: 'string', title: 'Title', required: true },
    body: { type: 'string', title: 'Body', format: 'html' },
  },
};
const NEW_DEFINITION = { ...NEW_TYPE, _qname: 'custom:page', title: 'Page' };

/** Refuses what the form can leave unfinished, in the form's words. */
function checkFinished(type: JsonObject, isNew: boolean): void {
  if (isNew && !String(type.title ?? '').trim()) throw new Error('Give the type a name.');
  for (const [key, given] of fieldsOf(type)) {
    const field = objectAt(given);
    if (field.title === '' && /^field\d*$/.test(key)) throw new Error('Give each field a name.');
    if (Array.isArray(field.enum) && field.enum.length === 0)
      throw new Error(`${labelOf(field, key)} needs at least one choice.`);
  }
}

/** Edits a definition, or a new one, as JSON. With `hasForm` it is a type, and opens as a form. */
export function DefinitionEditor({
  definition,
  hasForm,
}: {
  definition: ListedDefinition | undefined;
  hasForm?: boolean;
}): VNode {
  const workspace = useWorkspace();
  const stored = useMemo(() => (definition ? editable(definition) : hasForm ? NEW_TYPE : NEW_DEFINITION), [definition]);
  const draft = useDefinitionDraft(
    workspace.draftName(definition?._qname ?? (hasForm ? 'new-type' : 'new-definition')),
    stored,
  );
  const action = useAction();
  const [wantsJson, setWantsJson] = useState(!hasForm || draft.unparsed !== undefined);
  const isBuiltIn = definition && !definition._doc;
  const noun = hasForm ? 'type' : 'definition';

  const save = useSave(draft, action, () => {
    if (isBuiltIn) return;
    void action.run(async () => {
      if (!wantsJson) checkFinished(draft.value, !definition);
      const node = definition as ContentNode | undefined;
      const { _qname } = await saveDraft(workspace, draft, { node, show: reloadWorkspace, reload: reloadWorkspace });
      toast(hasForm ? 'Type saved' : 'Definition saved');
      if (_qname === node?._qname) return;
      draft.moveTo(workspace.draftName(_qname));
      redirect(path`#/settings/${`${noun}s`}/${_qname}`);
    });
  });

  return (
    <>
      <div class="stack in-view">
        <div class="card-header">
          <div>
            <h2>{!definition ? `New ${noun}` : hasForm ? workspace.nameOf(definition._qname) : definition._qname}</h2>
            <p class="muted">
              {isBuiltIn ? 'It is built in, and cannot be changed.' : 'It applies as soon as it is saved.'}
            </p>
          </div>
          {!isBuiltIn && (
            <div class="row">
              <DiscardButton draft={draft} />
              {hasForm && (
                <Button
                  icon={wantsJson ? TextCursorInput : Braces}
                  disabled={draft.unparsed !== undefined}
                  onClick={() => setWantsJson(!wantsJson)}
                >
                  {wantsJson ? 'Form' : 'JSON'}
                </Button>
              )}
              <Button kind="primary" busy={action.isBusy} onClick={save}>
                Save
              </Button>
            </div>
          )}
        </div>
        <SaveError error={action.error} />
      </div>
      <DraftNotices draft={draft} />
      {wantsJson ? (
        <DraftJson label="The definition as JSON" draft={draft} readOnly={isBuiltIn} />
      ) : (
        <TypeForm value={draft.value} stored={definition && stored} onChange={draft.set} />
      )}
    </>
  );
}
