import { useMemo, useRef } from 'preact/hooks';
import type { Node } from 'prosemirror-model';
import type { JsonValue } from '../../../shared/json.ts';
import { isEqual } from '../../lib/json.ts';

/** A value parsed into a document of the visual editor, with the function that serializes an edited one. */
export type Opened<T> = { doc: Node; write(doc: Node): T };

type Session<T, O> = {
  opened: O | undefined;
  /** The value for an edited document. One that is as it was opened gives the value that it was opened from. */
  write(doc: Node): T;
  /** Reads the value again, as is needed before a new editor is shown. */
  reopen(): void;
};

/** Opens a value, and again whenever it is changed from elsewhere. The editor's own output is not read again. */
export function useOpened<T extends JsonValue, O extends Opened<T>>(
  value: T,
  open: (value: T) => O | undefined,
): Session<T, O> {
  const seen = useRef({ value, from: { value } }).current;
  if (!isEqual(value, seen.value)) Object.assign(seen, { value, from: { value } });
  const opened = useMemo(() => open(seen.from.value), [seen.from]);
  return {
    opened,
    write(doc) {
      seen.value = !opened || opened.doc.eq(doc) ? seen.from.value : opened.write(doc);
      return seen.value;
    },
    reopen() {
      seen.from = { value };
    },
  };
}
