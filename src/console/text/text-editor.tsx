import { Eye } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { detectFormat } from '../../shared/detect-format.ts';
import type { JsonValue } from '../../shared/json.ts';
import { isRichText } from '../../shared/rich-text.ts';
import { Button } from '../ui/button.tsx';
import { lazy } from '../ui/loaded.tsx';
import type { EditorProps } from './control.ts';
import { formatOf } from './formats.ts';
import { TextArea } from './text-area.tsx';
import { TextView } from './text-view.tsx';

const MarkupEditor = lazy('MarkupEditor', async () => (await import('./visual/markup-editor.tsx')).MarkupEditor);
const DocumentEditor = lazy(
  'DocumentEditor',
  async () => (await import('./visual/document-editor.tsx')).DocumentEditor,
);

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
  if (typeof value !== 'string') return <DocumentEditor {...props} />;
  const shown = formatOf(isRichText(first) ? value : first, format);
  const isOneLine =
    ONE_LINE_NAME.test(String(name)) && !value.includes('\n') && format !== 'html' && format !== 'markdown';
  if (isOneLine || (shown !== 'html' && shown !== 'markdown'))
    return <TextArea {...props} value={value} oneLine={isOneLine} />;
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
