import { Copy, Cpu, FlaskConical, Lock, LockOpen, UserPen } from 'lucide-preact';
import type { VNode } from 'preact';
import { useId, useState } from 'preact/hooks';
import type { JsonValue } from '../../shared/json.ts';
import type { Problem } from '../../shared/replies/common.ts';
import type { FieldRow } from '../../shared/replies/translation.ts';
import { isRichText } from '../../shared/rich-text.ts';
import { inLanguage } from '../lib/locales.ts';
import { capitalize } from '../lib/wording.ts';
import { Difference } from '../text/difference.tsx';
import { JsonInput } from '../text/json-input.tsx';
import { TextEditor } from '../text/text-editor.tsx';
import { TextView } from '../text/text-view.tsx';
import { Button } from '../ui/button.tsx';
import { Explanation } from '../ui/explanation.tsx';
import { StateBadge } from '../ui/state.tsx';
import { Matches } from './matches.tsx';
import type { Languages } from './pair.ts';
import { type TermFinder, Terms } from './terms.tsx';

export type FieldAction = 'lock' | 'unlock' | 'accept' | 'confirm';

type Props = {
  row: FieldRow;
  label: string;
  /** The translation's value, including unsaved changes. */
  value: JsonValue | undefined;
  isEdited: boolean;
  languages: Languages;
  findTerms: TermFinder;
  errors: Problem[];
  mayEdit: boolean;
  onChange(value: JsonValue | undefined): void;
  onAction(act: FieldAction): void;
};

/** One field: its source on one side, and its translation on the other. */
export function FieldPair(props: Props): VNode {
  const { row, label, value, isEdited, languages, findTerms, errors, mayEdit, onChange, onAction } = props;
  const { source, format, state, locked, problem } = row;
  const id = useId();
  // Matches stay once they are shown: taking them away would move the page under the pointer.
  const [wasVisited, setVisited] = useState(false);
  const isStale = state === 'stale';
  const control = {
    id,
    'aria-labelledby': `${id}-label`,
    'aria-invalid': errors.length > 0 || undefined,
    ...inLanguage(languages.to),
  };
  const isText = typeof (value ?? source) === 'string' || isRichText(value);
  return (
    <fieldset
      class={isStale ? 'pair is-stale' : 'pair'}
      aria-labelledby={`${id}-label`}
      onFocusIn={() => setVisited(true)}
    >
      <div class="stack tight">
        <div class="field-head">
          <span id={`${id}-label`} class="label">
            {label}
          </span>
        </div>
        <div class="source">
          {isStale && row.oldSource !== undefined ? (
            <Difference before={row.oldSource} after={source} locale={languages.from} />
          ) : source === undefined ? (
            <p class="muted">The original has no such field.</p>
          ) : (
            <TextView value={source} format={format} locale={languages.from} />
          )}
        </div>
        {row.translatable && <Terms source={source} findTerms={findTerms} />}
      </div>
      <div class="stack tight">
        <div class="field-head">
          <Author row={row} isEdited={isEdited} />
          {state !== 'current' && <StateBadge state={state} />}
          <div class="row tight">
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
        {!mayEdit ? (
          <div class="source">
            <TextView value={value} format={format} locale={languages.to} />
          </div>
        ) : isText ? (
          <TextEditor control={control} format={format} name={row.path} value={value ?? ''} onChange={onChange} />
        ) : (
          <JsonInput label={label} value={value} onChange={onChange} />
        )}
        {errors.map(({ message }) => (
          <p key={message} class="error">
            {capitalize(message)}
          </p>
        ))}
        {problem && (
          <p class="error">
            <Explanation {...problem} />
          </p>
        )}
        {isStale && (locked || row.oldSource !== undefined) && <Resolution {...props} />}
        {wasVisited && mayEdit && row.translatable && (
          <Matches row={row} value={value} languages={languages} onUse={onChange} />
        )}
      </div>
    </fieldset>
  );
}

function Author({ row, isEdited }: Pick<Props, 'row' | 'isEdited'>): VNode {
  const [Icon, name] = isEdited
    ? [UserPen, 'You, not saved yet']
    : row.writtenBy === 'person'
      ? [UserPen, `Edited by ${row.editor}`]
      : row.pseudo
        ? [FlaskConical, 'Pseudo-localized']
        : row.translatable
          ? [Cpu, 'Machine']
          : [Copy, 'Copied'];
  return (
    <span class="author">
      <Icon size={14} />
      {name}
    </span>
  );
}

/** The ways to resolve a stale field: accept the machine's suggestion, or confirm the present text. */
function Resolution({ row: { source, suggestion, format }, languages, mayEdit, isEdited, onAction }: Props): VNode {
  const isGone = source === undefined;
  return (
    <div class="resolution stack tight">
      <p class="label">
        {isGone
          ? 'This field was removed from the original.'
          : `The original has changed. ${suggestion === undefined ? 'There is no suggestion yet.' : 'The machine now suggests:'}`}
      </p>
      {suggestion !== undefined && <TextView value={suggestion} format={format} locale={languages.to} />}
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
