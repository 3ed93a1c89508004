import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { EditorProps } from './control.ts';

/** Grows with its text, and keeps Windows line ends, which a browser would change. */
export function TextArea({ value, control, onChange, code }: EditorProps<string> & { code?: boolean }): VNode {
  const area = useRef<HTMLTextAreaElement>(null);
  useLayoutEffect(() => {
    if (!area.current || CSS.supports('field-sizing', 'content')) return;
    area.current.style.height = 'auto';
    area.current.style.height = `${area.current.scrollHeight + 2}px`;
  }, [value]);
  const lineEnd = value.includes('\r\n') ? '\r\n' : '\n';
  return (
    <textarea
      ref={area}
      rows={1}
      class={code ? 'code' : undefined}
      {...control}
      value={value.replace(/\r\n?/g, '\n')}
      onInput={(event) => onChange(event.currentTarget.value.replaceAll('\n', lineEnd))}
    />
  );
}
