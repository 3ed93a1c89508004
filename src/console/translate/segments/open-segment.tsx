import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { keydownHandler } from 'prosemirror-keymap';
import { TextSelection } from 'prosemirror-state';
import type { EditorView } from 'prosemirror-view';
import { inLanguage } from '../../lib/locales.ts';
import { type CursorPosition, useWorkbench } from './context.ts';
import { Panel } from './panel.tsx';
import { shownTarget } from './review.ts';
import { SegmentFrame, type SegmentProps } from './segment.tsx';
import { insertToken, openSentence, replaceText, showText } from './sentence-view.ts';
import { useSuggestions } from './suggestions.ts';
import { missingTokens, patternOf } from './tokens.ts';

/** The segment that is being edited, with its panel. Without an `entry` it does not take the focus. */
export function OpenSegment(props: SegmentProps & { entry: CursorPosition | undefined }): VNode {
  const { row, name, entry } = props;
  const { languages, drafts, open, move } = useWorkbench();
  const mount = useRef<HTMLDivElement>(null);
  const [view, setView] = useState<EditorView>();
  const [, redraw] = useState({});
  const typed = drafts.drafts.get(row.id)?.target;
  const text = typed ?? shownTarget(row);
  const suggestions = useSuggestions(row);
  const missing = missingTokens(patternOf(row), text);

  function confirm(): void {
    if (drafts.confirm(row)) move(1);
  }

  /** Returns false to leave the key to the browser. */
  const keys: Record<string, (editor: EditorView) => unknown> = {
    Enter: confirm,
    'Shift-Enter': confirm,
    ArrowDown: (editor) => isOnEdgeLine(editor, 'bottom') && move(1),
    ArrowUp: (editor) => isOnEdgeLine(editor, 'top') && move(-1),
    'Alt-ArrowDown': () => move(1, true),
    'Alt-ArrowUp': () => move(-1, true),
    Escape: (editor) => replaceText(editor, shownTarget(row)),
    'Ctrl-,': (editor) => missing[0] && insertToken(editor, missing[0], missing),
    'Ctrl-0': (editor) => replaceText(editor, row.source),
    ...Object.fromEntries(
      suggestions.map(({ target }, at) => [`Ctrl-${at + 1}`, (editor: EditorView) => replaceText(editor, target)]),
    ),
  };
  const latest = useRef({ row, keys });
  latest.current = { row, keys };

  useLayoutEffect(() => {
    const editor = openSentence(mount.current as HTMLElement, {
      row,
      text,
      attributes: { role: 'textbox', 'aria-label': name, class: 'segment-target', ...inLanguage(languages.to) },
      onType(next) {
        drafts.type(latest.current.row, next);
        redraw({});
      },
      handleKeyDown(it, event) {
        const bound = Object.entries(latest.current.keys).map(([key, act]) => [key, () => act(it) !== false]);
        return keydownHandler(Object.fromEntries(bound))(it, event);
      },
    });
    setView(editor);
    return () => {
      editor.destroy();
      drafts.save(latest.current.row);
    };
  }, []);

  useLayoutEffect(() => view && showText(view, text), [view, text]);

  useLayoutEffect(() => {
    if (!view || !entry) return;
    const { doc, tr } = view.state;
    const at = (entry === 'end' ? undefined : view.posAtCoords(entry)?.pos) ?? doc.content.size;
    view.dispatch(tr.setSelection(TextSelection.create(doc, at)));
    view.focus();
    view.dom.closest('.segment')?.scrollIntoView({ block: 'nearest' });
  }, [view, entry]);

  // A page opens with the focus at its top, many tab stops before the first sentence.
  useLayoutEffect(() => {
    function enter(event: KeyboardEvent): void {
      if (!event.altKey || event.key !== 'ArrowDown' || event.defaultPrevented) return;
      if ((event.target as Element).closest('select, textarea, [contenteditable], dialog')) return;
      event.preventDefault();
      open(row.id, 'end');
    }
    addEventListener('keydown', enter);
    return () => removeEventListener('keydown', enter);
  }, []);

  const shown = { ...props, typed };
  const panel = <Panel {...shown} view={view} missing={missing} suggestions={suggestions} onConfirm={confirm} />;
  return (
    <SegmentFrame {...shown} panel={panel}>
      <div ref={mount} onFocusIn={() => entry ?? open(row.id)} />
    </SegmentFrame>
  );
}

/** Whether the cursor is on the editor's first or last line, as the text is wrapped now. */
function isOnEdgeLine(view: EditorView, edge: 'top' | 'bottom'): boolean {
  const { doc, selection } = view.state;
  const cursor = view.coordsAtPos(selection.head);
  const end = view.coordsAtPos(edge === 'top' ? 0 : doc.content.size);
  return Math.abs(cursor.top + cursor.bottom - end.top - end.bottom) < cursor.bottom - cursor.top + 1;
}
