import type { VNode } from 'preact';
import { useId, useMemo } from 'preact/hooks';
import type { JsonValue } from '../../shared/json.ts';
import type { Problem } from '../../shared/replies/common.ts';
import type { FieldRow } from '../../shared/replies/translation.ts';
import { isRichText } from '../../shared/rich-text.ts';
import { inLanguage } from '../lib/locales.ts';
import { capitalize } from '../lib/wording.ts';
import { Difference } from '../text/difference.tsx';
import { plainText } from '../text/formats.ts';
import { JsonInput } from '../text/json-input.tsx';
import { TextEditor } from '../text/text-editor.tsx';
import { TextView } from '../text/text-view.tsx';
import { useWorkbench } from './segments/context.ts';
import { Terms } from './terms.tsx';

type Props = {
  field: FieldRow;
  label: string;
  /** The translation's value, including unsaved changes. */
  value: JsonValue | undefined;
  errors: Problem[];
  onChange(value: JsonValue | undefined): void;
};

/** A field as one value beside its source: to reorder, join or add sentences, and for values that have none. */
export function WholeField({ field, label, value, errors, onChange }: Props): VNode {
  const { source, oldSource, format, state, translatable } = field;
  const { languages, mayEdit, findTerms } = useWorkbench();
  const id = useId();
  const terms = useMemo(() => (translatable ? findTerms(plainText(source)) : []), [source, findTerms]);
  const control = {
    id,
    'aria-labelledby': `${id}-label`,
    'aria-invalid': errors.length > 0 || undefined,
    ...inLanguage(languages.to),
  };
  const isText = typeof (value ?? source) === 'string' || isRichText(value);
  return (
    <div class="pair">
      <div class="stack tight">
        <div class="source">
          {state === 'stale' && oldSource !== undefined ? (
            <Difference before={oldSource} after={source} locale={languages.from} />
          ) : source === undefined ? (
            <p class="muted">The original has no such field.</p>
          ) : (
            <TextView value={source} format={format} locale={languages.from} />
          )}
        </div>
        {terms.length > 0 && <Terms terms={terms} />}
      </div>
      <div class="stack tight">
        <span id={`${id}-label`} hidden>
          {label}
        </span>
        {!mayEdit ? (
          <div class="source">
            <TextView value={value} format={format} locale={languages.to} />
          </div>
        ) : isText ? (
          <TextEditor control={control} format={format} name={field.path} value={value ?? ''} onChange={onChange} />
        ) : (
          <JsonInput label={label} value={value} onChange={onChange} />
        )}
        {errors.map(({ message }) => (
          <p key={message} class="error">
            {capitalize(message)}
          </p>
        ))}
      </div>
    </div>
  );
}
