import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { JsonValue, Path } from '../../shared/json.ts';
import { isEqual, withValue } from '../lib/json.ts';
import type { EditorProps } from './control.ts';
import { documentOf, paragraphsOf, treeOf } from './runs.ts';
import { TextArea } from './text-area.tsx';

/** Edits a rich-text JSON document. Only its strings are changed, so no node, mark or key can be lost. */
export function RunsEditor({ value, control, onChange }: EditorProps<JsonValue>): VNode {
  // A run that has been emptied keeps its input, although the value no longer has it.
  const [typed, setTyped] = useState(() => treeOf(value));
  const shown = isEqual(documentOf(typed), value) ? typed : treeOf(value);

  function type(path: Path, text: string): void {
    const next = { ...shown, root: withValue(shown.root, path, text) };
    setTyped(next);
    onChange(documentOf(next));
  }

  return (
    <div class="runs">
      {paragraphsOf(shown).map((paragraph, at) => (
        <div key={at} class="paragraph" dir={control.dir}>
          {paragraph.map(({ path, text, isStyled }) => (
            <span key={path.join()} class={isStyled ? 'styled' : undefined}>
              <TextArea
                value={text}
                control={{ ...control, id: `${control.id}-${path.join('-')}` }}
                onChange={(next) => type(path, next)}
              />
            </span>
          ))}
        </div>
      ))}
    </div>
  );
}
