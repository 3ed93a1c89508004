import type { VNode } from 'preact';
import { isObject } from '../../shared/json.ts';
import { JsonInput } from '../text/json-input.tsx';
import type { Draft } from './use-draft.ts';

/** A whole draft as JSON. */
export function DraftJson({ label, draft, readOnly }: { label: string; draft: Draft; readOnly?: boolean }): VNode {
  return (
    <JsonInput
      object
      label={label}
      value={draft.value}
      unparsed={draft.unparsed}
      readOnly={readOnly}
      onChange={(next) => isObject(next) && draft.set(next)}
      onUnparsed={(text) => draft.set(draft.value, text)}
    />
  );
}
