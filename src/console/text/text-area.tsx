import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { EditorProps } from './control.ts';

type Props = EditorProps<string> & {
  code?: boolean;
  /** Enter does nothing, and pasted line breaks become spaces. A long text still wraps. */
  oneLine?: boolean;
};

/** Grows with its text, and keeps Windows line ends, which a browser would change. */
export function TextArea({ value, control, onChange, code, oneLine }: Props): VNode {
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
      onBeforeInput={(event) =>
        oneLine && /^insert(LineBreak|Paragraph)$/.test(event.inputType) && event.preventDefault()
      }
      onInput={({ currentTarget: { value: typed } }) =>
        onChange(oneLine ? typed.replace(/^\n+|\n+$/g, '').replace(/ *\n\s*/g, ' ') : typed.replaceAll('\n', lineEnd))
      }
    />
  );
}
