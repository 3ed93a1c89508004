import { CodeXml } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Node } from 'prosemirror-model';
import { Button } from '../../ui/button.tsx';
import type { EditorProps } from '../control.ts';
import { readHtml } from '../html/read.ts';
import { withUniqueIds } from '../html/unique-ids.ts';
import { writeHtml } from '../html/write.ts';
import { readMarkdown } from '../markdown/read.ts';
import { writeMarkdown } from '../markdown/write.ts';
import { TextArea } from '../text-area.tsx';
import { useOpened } from './use-opened.ts';
import { VisualEditor } from './visual-editor.tsx';

type Markup = { name: string; read(source: string): Node | undefined; write(doc: Node, opened: string): string };

const MARKUPS: Record<'html' | 'markdown', Markup> = {
  html: { name: 'HTML', read: readHtml, write: (doc, opened) => withUniqueIds(writeHtml(doc), opened) },
  markdown: { name: 'Markdown', read: readMarkdown, write: writeMarkdown },
};

/** Edits HTML or Markdown visually when that loses no markup, and otherwise as source. */
export function MarkupEditor({ format, ...props }: EditorProps<string> & { format: keyof typeof MARKUPS }): VNode {
  const markup = MARKUPS[format];
  const [wantsSource, setWantsSource] = useState(false);
  const { opened, write, reopen } = useOpened(props.value, (source) => {
    const doc = markup.read(source);
    return doc && { doc, write: (edited: Node) => markup.write(edited, source) };
  });
  const doc = opened?.doc;

  function showSource(wanted: boolean): void {
    reopen();
    setWantsSource(wanted);
  }

  function type(source: string): void {
    setWantsSource(true);
    props.onChange(source);
  }

  const toggle = (
    <Button
      small
      kind="quiet"
      icon={CodeXml}
      aria-pressed={wantsSource || !doc}
      disabled={!doc}
      onClick={() => showSource(!wantsSource)}
    >
      Source
    </Button>
  );
  if (doc && !wantsSource)
    return (
      <VisualEditor
        doc={doc}
        format={format}
        control={props.control}
        toggle={toggle}
        onChange={(edited) => props.onChange(write(edited))}
      />
    );
  return (
    <div class="editor">
      <div class="toolbars">
        <div class="toolbar">
          <span class="muted">
            {doc ? markup.name : 'Shown as source, because the visual editor would change this markup'}
          </span>
          {toggle}
        </div>
      </div>
      <TextArea {...props} code onChange={type} />
    </div>
  );
}
