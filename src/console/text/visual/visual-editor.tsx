import 'prosemirror-view/style/prosemirror.css';
import 'prosemirror-gapcursor/style/gapcursor.css';
import { X } from 'lucide-preact';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { keydownHandler } from 'prosemirror-keymap';
import type { Node } from 'prosemirror-model';
import { type Command, EditorState } from 'prosemirror-state';
import { EditorView } from 'prosemirror-view';
import type { ContentNode } from '../../../shared/replies/content.ts';
import { linkTo } from '../../api/links.ts';
import { titleOf } from '../../api/nodes.ts';
import { useWorkspace } from '../../api/workspace.ts';
import { addressOf, uploadMedia } from '../../media/library.ts';
import { MediaGrid } from '../../media/media-grid.tsx';
import { NodeChooser } from '../../media/node-chooser.tsx';
import { Button } from '../../ui/button.tsx';
import { Dialog } from '../../ui/dialog.tsx';
import { Notice } from '../../ui/notice.tsx';
import type { EditorProps } from '../control.ts';
import { clipboardProps } from './clipboard.ts';
import { insertImage, linkAddress, setLink } from './commands.ts';
import { imageView } from './image-view.tsx';
import { plugins } from './plugins.ts';
import { imageTag } from './schema.ts';
import { ImageBar, LinkBar, Tools } from './toolbar.tsx';

/** The cursor is kept this far from the window's top, clear of the page's header and the toolbar. */
const SCROLL_MARGIN = { top: 170, bottom: 40, left: 5, right: 5 };

type Props = Omit<EditorProps<Node>, 'value'> & {
  doc: Node;
  format: string;
  /** Whether the format has an element, such as `img`. By default it has them all. */
  has?(tag: string): boolean;
  toggle: VNode;
};

/** Edits a document as it looks. A new `doc` replaces what is being edited. */
export function VisualEditor({ doc, format, has = () => true, control, toggle, onChange }: Props): VNode {
  const workspace = useWorkspace();
  const host = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView>(null);
  const [state, setState] = useState(() => EditorState.create({ doc, plugins }));
  const [address, setAddress] = useState<string>();
  const [choosing, setChoosing] = useState<'image' | 'link'>();
  const [warning, setWarning] = useState('');
  const report = useRef(onChange);
  report.current = onChange;

  function askForLink(now: EditorState): boolean {
    setAddress(linkAddress(now));
    return true;
  }

  useLayoutEffect(() => {
    async function upload(file: File): Promise<string> {
      if (!has('img')) throw new Error('This kind of rich text cannot hold an image.');
      return addressOf(workspace, await uploadMedia(workspace, file));
    }
    const editor: EditorView = new EditorView(host.current, {
      state,
      ...clipboardProps({ format, upload, warn: setWarning }),
      nodeViews: { image: imageView(workspace) },
      handleKeyDown: keydownHandler({ 'Mod-k': askForLink }),
      scrollMargin: SCROLL_MARGIN,
      scrollThreshold: SCROLL_MARGIN,
      dispatchTransaction(transaction) {
        const before = editor.state.doc;
        editor.updateState(editor.state.apply(transaction));
        setState(editor.state);
        if (editor.hasFocus()) setAddress(undefined);
        if (editor.state.doc !== before) report.current(editor.state.doc);
      },
    });
    view.current = editor;
    return () => editor.destroy();
  }, []);

  useLayoutEffect(() => {
    if (!view.current || view.current.state.doc === doc) return;
    view.current.updateState(EditorState.create({ doc, plugins }));
    setState(view.current.state);
  }, [doc]);

  useLayoutEffect(() => {
    const given = Object.entries(control).flatMap(([name, value]) => (value ? [[name, String(value)]] : []));
    view.current?.setProps({
      attributes: { ...Object.fromEntries(given), class: 'prose', role: 'textbox', 'aria-multiline': 'true' },
    });
  }, [JSON.stringify(control)]);

  function apply(command: Command): void {
    if (view.current) command(view.current.state, view.current.dispatch);
  }

  function run(command: Command): void {
    apply(command);
    setAddress(undefined);
    view.current?.focus();
  }

  /** A dialog gives the focus back to whatever had it when it opened, so the text takes it first. */
  function choose(what: typeof choosing): void {
    run(() => false);
    setChoosing(what);
  }

  function chooseImage(node: ContentNode): void {
    setChoosing(undefined);
    apply(insertImage(imageTag(addressOf(workspace, node), typeof node.alt === 'string' ? node.alt : '')));
  }

  async function chooseLink({ _doc }: ContentNode): Promise<void> {
    setChoosing(undefined);
    await linkTo(workspace, _doc).then(
      ({ node, href }) => apply(setLink(href, titleOf(node))),
      (error: Error) => setWarning(error.message),
    );
  }

  const close = (): void => setChoosing(undefined);
  return (
    <>
      <div class="editor">
        <div class="toolbars">
          <div class="toolbar">
            <Tools state={state} run={run} onLink={() => askForLink(state)} onImage={() => choose('image')} has={has} />
            {toggle}
          </div>
          {warning && (
            <Notice tone="warn" actions={<Button small icon={X} label="Dismiss" onClick={() => setWarning('')} />}>
              {warning}
            </Notice>
          )}
          {address === undefined ? (
            <ImageBar state={state} run={run} apply={apply} onLink={() => askForLink(state)} />
          ) : (
            <LinkBar address={address} run={run} onChange={setAddress} onChoose={() => choose('link')} />
          )}
        </div>
        <div ref={host} />
      </div>
      {choosing === 'image' && (
        <Dialog wide title="Choose an image" onClose={close}>
          <MediaGrid imagesOnly onChoose={chooseImage} />
        </Dialog>
      )}
      {choosing === 'link' && (
        <Dialog title="Link to content" onClose={close}>
          <NodeChooser onChoose={chooseLink} />
        </Dialog>
      )}
    </>
  );
}
