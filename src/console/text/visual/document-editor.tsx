import { Braces } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { JsonValue } from '../../../shared/json.ts';
import { Button } from '../../ui/button.tsx';
import type { EditorProps } from '../control.ts';
import { openDocument } from '../json/index.ts';
import { JsonInput } from '../json-input.tsx';
import { RunsEditor } from '../runs-editor.tsx';
import { useOpened } from './use-opened.ts';
import { VisualEditor } from './visual-editor.tsx';

/** Edits a rich-text JSON document visually if its dialect allows, and otherwise run by run. */
export function DocumentEditor(props: EditorProps<JsonValue>): VNode {
  const { value, control, onChange } = props;
  const [isSource, setSource] = useState(false);
  const { opened, write, reopen } = useOpened(value, openDocument);

  function switchView(): void {
    reopen();
    setSource(!isSource);
  }

  const toggle = (
    <Button small kind="quiet" icon={Braces} aria-pressed={isSource} onClick={switchView}>
      JSON
    </Button>
  );
  if (opened && !isSource)
    return <VisualEditor {...opened} control={control} toggle={toggle} onChange={(doc) => onChange(write(doc))} />;
  return (
    <div class="editor">
      <div class="toolbar">
        <span class="muted">{opened ? 'Rich text' : 'Rich text: edit the words here, and the structure as JSON'}</span>
        {toggle}
      </div>
      {isSource ? (
        <JsonInput label="Rich text as JSON" value={value} onChange={(next) => onChange(next ?? value)} />
      ) : (
        <RunsEditor {...props} />
      )}
    </div>
  );
}
