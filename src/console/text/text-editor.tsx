import { Braces, Eye } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { detectFormat } from '../../shared/detect-format.ts';
import type { JsonValue, Path } from '../../shared/json.ts';
import { isRichText } from '../../shared/rich-text.ts';
import { isEqual, withValue } from '../lib/json.ts';
import { Button } from '../ui/button.tsx';
import { lazy } from '../ui/loaded.tsx';
import type { EditorProps } from './control.ts';
import { formatOf } from './formats.ts';
import { JsonInput } from './json-input.tsx';
import { documentOf, paragraphsOf, treeOf } from './runs.ts';
import { TextArea } from './text-area.tsx';
import { TextView } from './text-view.tsx';

const MarkupEditor = lazy('MarkupEditor', async () => (await import('./visual/markup-editor.tsx')).MarkupEditor);

type Props = EditorProps<JsonValue> & {
  format?: JsonValue;
  /** The key of the property. One that names a title or the like takes no line break. */
  name?: string | number;
};

const ONE_LINE_NAME = /(?:title|name|heading|headline|label)$/i;

/**
 * The editor for a text of any format. An undeclared format is detected once, so the editor does not switch mid-typing.
 */
export function TextEditor({ format, name, ...props }: Props): VNode {
  const [first] = useState(props.value);
  const [isMdx] = useState(() => format !== 'html' && (format === 'mdx' || detectFormat(first) === 'mdx'));
  const { value } = props;
  if (typeof value !== 'string') return <RichTextEditor {...props} />;
  const shown = formatOf(isRichText(first) ? value : first, format);
  if (shown !== 'html' && shown !== 'markdown')
    return <TextArea {...props} value={value} oneLine={ONE_LINE_NAME.test(String(name)) && !value.includes('\n')} />;
  if (isMdx) return <MdxEditor {...props} value={value} />;
  return <MarkupEditor {...props} format={shown} value={value} />;
}

/** MDX has code among its text, so it is edited as source. */
function MdxEditor(props: EditorProps<string>): VNode {
  const [isPreview, setPreview] = useState(false);
  return (
    <div class="editor">
      <div class="toolbar">
        <span class="muted">MDX</span>
        <Button small kind="quiet" icon={Eye} aria-pressed={isPreview} onClick={() => setPreview(!isPreview)}>
          Preview
        </Button>
      </div>
      {isPreview ? (
        <TextView value={props.value} format="markdown" locale={props.control.lang} />
      ) : (
        <TextArea {...props} code />
      )}
    </div>
  );
}

/** Edits a rich-text JSON document. Only its strings are changed, so no node, mark or key can be lost. */
function RichTextEditor({ value, control, onChange }: EditorProps<JsonValue>): VNode {
  const [isSource, setSource] = useState(false);
  // A run that has been emptied keeps its input, although the value no longer has it.
  const [typed, setTyped] = useState(() => treeOf(value));
  const shown = isEqual(documentOf(typed), value) ? typed : treeOf(value);

  function type(path: Path, text: string): void {
    const next = { ...shown, root: withValue(shown.root, path, text) };
    setTyped(next);
    onChange(documentOf(next));
  }

  const runs = (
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
  return (
    <div class="editor">
      <div class="toolbar">
        <span class="muted">Rich text: edit the words here, and the structure as JSON</span>
        <Button small kind="quiet" icon={Braces} aria-pressed={isSource} onClick={() => setSource(!isSource)}>
          JSON
        </Button>
      </div>
      {isSource ? (
        <JsonInput label="Rich text as JSON" value={value} onChange={(next) => onChange(next ?? value)} />
      ) : (
        runs
      )}
    </div>
  );
}
