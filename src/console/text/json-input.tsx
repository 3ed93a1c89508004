import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { isObject, type JsonValue } from '../../shared/json.ts';
import { isEqual } from '../lib/json.ts';
import { lazy } from '../ui/loaded.tsx';

const CodeEditor = lazy('CodeEditor', async () => (await import('./code-editor.tsx')).CodeEditor);

type Props = {
  label: string;
  value: JsonValue | undefined;
  /** Text to start from in place of the value. */
  unparsed?: string;
  /** Refuses anything but an object. */
  object?: boolean;
  readOnly?: boolean;
  onChange(value: JsonValue | undefined): void;
  onUnparsed?(text: string): void;
};

function parse(text: string, object: boolean | undefined): { value?: JsonValue; fault?: string } {
  try {
    const value = text.trim() ? JSON.parse(text) : undefined;
    return object && !isObject(value) ? { fault: 'It must be an object, between { and }' } : { value };
  } catch (error) {
    return { fault: (error as Error).message };
  }
}

/** Edits a value as JSON. The text keeps the user's formatting until the value is changed from elsewhere. */
export function JsonInput({ label, value, unparsed, object, readOnly, onChange, onUnparsed }: Props): VNode {
  const [typed, setTyped] = useState<{ text: string; value: JsonValue | undefined; fault?: string }>();
  const isTyped = typed && isEqual(typed.value, value) && !(typed.fault && onUnparsed);
  const text = unparsed ?? (isTyped ? typed.text : (JSON.stringify(value, null, 2) ?? ''));
  const fault = unparsed === undefined ? isTyped && typed.fault : parse(unparsed, object).fault;

  function change(next: string): void {
    const parsed = parse(next, object);
    setTyped({ text: next, value, ...parsed });
    if (parsed.fault) onUnparsed?.(next);
    else onChange(parsed.value);
  }

  return (
    <div class="field">
      <CodeEditor label={label} text={text} readOnly={readOnly} onChange={change} />
      {fault && (
        <p class="error" role="status">
          Not valid JSON yet. {fault}
        </p>
      )}
    </div>
  );
}
