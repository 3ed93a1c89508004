import { Lock, LockOpen, Rows3, TextCursorInput } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { useId } from 'preact/hooks';
import type { FieldRow } from '../../shared/replies/translation.ts';
import { count } from '../lib/wording.ts';
import { TextView } from '../text/text-view.tsx';
import { Button } from '../ui/button.tsx';
import { Explanation } from '../ui/explanation.tsx';
import { StateBadge } from '../ui/state.tsx';
import { useWorkbench } from './segments/context.ts';

export type FieldAction = 'lock' | 'unlock' | 'accept' | 'confirm';

type Props = {
  field: FieldRow;
  label: string;
  isWhole: boolean;
  /** The whole field has unsaved changes. */
  isEdited: boolean;
  /** Switches between its sentences and the whole field. Absent if it has no sentences. */
  onToggle?(): void;
  onAction(action: FieldAction): void;
  children: ComponentChildren;
};

/** One field of a translation: its name, state and lock, above its segments or its whole text. */
export function FieldSection(props: Props): VNode {
  const { field, label, isWhole, onToggle, onAction, children } = props;
  const { state, locked, problem, added } = field;
  const { mayEdit } = useWorkbench();
  const id = useId();
  return (
    <fieldset class="field-section" aria-labelledby={id}>
      <div class="section-head">
        <h3 id={id}>{label}</h3>
        {state !== 'current' && <StateBadge state={state} />}
        <div class="row tight">
          {onToggle && (
            <Button small kind="quiet" icon={isWhole ? Rows3 : TextCursorInput} onClick={onToggle}>
              {isWhole ? 'Sentences' : 'Whole field'}
            </Button>
          )}
          <Button
            small
            kind="quiet"
            icon={locked ? Lock : LockOpen}
            aria-pressed={locked}
            disabled={!mayEdit}
            title="A locked field keeps its text when the original changes"
            onClick={() => onAction(locked ? 'unlock' : 'lock')}
          >
            {locked ? 'Locked' : 'Lock'}
          </Button>
        </div>
      </div>
      {problem && (
        <p class="error section-note">
          <Explanation {...problem} />
        </p>
      )}
      {!isWhole && added && (
        <p class="muted section-note">
          The translation has {count(added, 'sentence')} more than the rows show. Choose Whole field to read it all.
        </p>
      )}
      {children}
      {state === 'stale' && (locked || field.oldSource !== undefined) && <Resolution {...props} />}
    </fieldset>
  );
}

/** The ways to resolve a stale field: accept the machine's suggestion, or confirm the present text. */
function Resolution({ field: { source, suggestion, format }, isEdited, onAction }: Props): VNode {
  const { languages, mayEdit } = useWorkbench();
  const isGone = source === undefined;
  return (
    <div class="resolution section-note stack tight">
      <p class="label">
        {isGone
          ? 'This field was removed from the original.'
          : `The original has changed. ${suggestion === undefined ? 'There is no suggestion yet.' : 'The machine now suggests:'}`}
      </p>
      {suggestion !== undefined && (
        // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, which the keyboard must be able to do
        <div class="suggested" tabIndex={0}>
          <TextView value={suggestion} format={format} locale={languages.to} />
        </div>
      )}
      {mayEdit && (
        <div class="row">
          {(isGone || suggestion !== undefined) && (
            <Button small disabled={isEdited} onClick={() => onAction('accept')}>
              {isGone ? 'Remove it here too' : 'Use the suggestion'}
            </Button>
          )}
          <Button small disabled={isEdited} onClick={() => onAction('confirm')}>
            Mine is still right
          </Button>
          <span class="muted">{isEdited ? 'Saving your edit resolves it.' : 'or edit it above'}</span>
        </div>
      )}
    </div>
  );
}
