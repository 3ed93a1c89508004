/** A ProseMirror editor for one sentence, whose tokens are atoms: they can be moved or deleted, but not typed into. */
import 'prosemirror-view/style/prosemirror.css';
import { selectAll } from 'prosemirror-commands';
import { closeHistory, history, redo, undo } from 'prosemirror-history';
import { keymap } from 'prosemirror-keymap';
import { Fragment, type Node, Schema, Slice } from 'prosemirror-model';
import { EditorState, type Transaction } from 'prosemirror-state';
import { type DirectEditorProps, EditorView } from 'prosemirror-view';
import type { SegmentRow } from '../../../shared/replies/translation.ts';
import { isToken, type Piece, type Token, toPieces, toTagged } from '../../../shared/tagged.ts';
import { appearanceOf, fitTokens, patternOf } from './tokens.ts';

/** Marks a transaction that shows a text from elsewhere, and so is not reported as typed. */
const NOT_TYPED = 'notTyped';

type Options = Pick<DirectEditorProps, 'attributes' | 'handleKeyDown'> & {
  row: Pick<SegmentRow, 'source' | 'tokens' | 'target' | 'joins'>;
  text: string;
  onType(text: string): void;
};

function schemaFor(tokens: SegmentRow['tokens']): Schema {
  return new Schema({
    nodes: {
      doc: { content: 'inline*', whitespace: 'pre' },
      text: { group: 'inline' },
      token: {
        group: 'inline',
        inline: true,
        atom: true,
        selectable: false,
        attrs: { kind: {}, id: {} },
        toDOM({ attrs }) {
          const { label, ...attributes } = appearanceOf(attrs as Token, tokens);
          return ['span', attributes, ['bdi', { dir: 'ltr' }, label]];
        },
      },
    },
  });
}

function toFragment(schema: Schema, pieces: readonly Piece[]): Fragment {
  return Fragment.from(pieces.map((it) => (isToken(it) ? schema.node('token', it) : schema.text(it))));
}

function taggedOf({ content }: Pick<Node, 'content'>): string {
  return toTagged(content.content.map(({ text, attrs }) => text ?? (attrs as Token)));
}

export function openSentence(mount: HTMLElement, { row, text, onType, ...props }: Options): EditorView {
  const schema = schemaFor(row.tokens);
  const keys = keymap({ 'Mod-z': undo, 'Mod-y': redo, 'Shift-Mod-z': redo, 'Mod-a': selectAll });
  const doc = schema.node('doc', null, toFragment(schema, toPieces(text)));
  const view: EditorView = new EditorView(
    { mount },
    {
      ...props,
      state: EditorState.create({ doc, plugins: [history(), keys] }),
      dispatchTransaction(transaction) {
        view.updateState(view.state.apply(transaction));
        if (transaction.docChanged && !transaction.getMeta(NOT_TYPED)) onType(taggedOf(view.state.doc));
      },
      // The clipboard has tokens as `<1>`, so cutting and pasting moves them. Only plain text is ever pasted.
      clipboardTextSerializer: (slice) =>
        slice.content.content.map((it) => it.text ?? toTagged([it.attrs as Token])).join(''),
      handlePaste(_, { clipboardData }) {
        const pasted = (clipboardData?.getData('text/plain') ?? '').replace(/\s*[\r\n]\s*/g, ' ');
        const tagged = toTagged([pasted]).replace(/&lt;(\/\d+|\d+\/?)&gt;/g, '<$1>');
        const content = toFragment(schema, toPieces(fitTokens(patternOf(row), tagged)));
        if (pasted) view.dispatch(view.state.tr.replaceSelection(new Slice(content, 0, 0)));
        return true;
      },
    },
  );
  return view;
}

function replacing({ state }: EditorView, text: string): Transaction {
  return closeHistory(state.tr).replaceWith(0, state.doc.content.size, toFragment(state.schema, toPieces(text)));
}

/** Shows a text that was not typed here, such as a newer one from the server. */
export function showText(view: EditorView, text: string): void {
  if (taggedOf(view.state.doc) !== text) view.dispatch(replacing(view, text).setMeta(NOT_TYPED, true));
}

/** Replaces the whole sentence, as one step that can be undone. */
export function replaceText(view: EditorView, text: string): void {
  view.dispatch(replacing(view, text));
  view.focus();
}

export function insertText(view: EditorView, text: string): void {
  view.dispatch(view.state.tr.insertText(text));
  view.focus();
}

/** Inserts a token at the cursor. If it opens a pair whose end is `missing` too, the pair goes around selected words. */
export function insertToken(view: EditorView, token: Token, missing: readonly Token[]): void {
  const { tr, schema, selection } = view.state;
  const end = token.kind === 'open' && missing.find(({ kind, id }) => kind === 'close' && id === token.id);
  if (end && !selection.empty) tr.insert(selection.to, toFragment(schema, [end]));
  view.dispatch(tr.insert(token.kind === 'close' ? selection.to : selection.from, toFragment(schema, [token])));
  view.focus();
}
