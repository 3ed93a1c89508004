import { decodeHTMLAttribute } from 'entities/decode';
import { baseKeymap } from 'prosemirror-commands';
import { history, redo, undo } from 'prosemirror-history';
import { keymap } from 'prosemirror-keymap';
import type { Mark } from 'prosemirror-model';
import { liftListItem, splitListItem, wrapInList } from 'prosemirror-schema-list';
import { type Command, type EditorState, type Plugin, TextSelection } from 'prosemirror-state';
import { hrefAttribute, schema } from './schema.ts';

export const BOLD = ['strong', 'b'];
export const ITALIC = ['em', 'i'];
const HREF = /(?<=\s)href\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]*))/i;

/** The marks with one of these tags in the selection, or at the cursor. */
export function marksIn({ selection, storedMarks, doc }: EditorState, tags: string[]): Mark[] {
  const found = selection.empty ? [...(storedMarks ?? selection.$from.marks())] : [];
  if (!selection.empty) doc.nodesBetween(selection.from, selection.to, (node) => void found.push(...node.marks));
  return found.filter(({ attrs }) => tags.includes(attrs.tag));
}

export function toggleStyle(tags: string[]): Command {
  return (state, dispatch) => {
    const { tr } = state;
    const { from, to, empty } = state.selection;
    const present = marksIn(state, tags);
    const added = schema.mark('element', { tag: tags[0] });
    for (const mark of present) empty ? tr.removeStoredMark(mark) : tr.removeMark(from, to, mark);
    if (present.length === 0) empty ? tr.addStoredMark(added) : tr.addMark(from, to, added);
    dispatch?.(tr);
    return true;
  };
}

export function isHeading({ selection }: EditorState): boolean {
  return /^h\d$/.test(selection.$from.parent.attrs.tag);
}

/** Switches between paragraph and heading, keeping the element's attributes. */
export const toggleHeading: Command = (state, dispatch) => {
  const { tr, selection } = state;
  const tag = isHeading(state) ? 'p' : 'h2';
  state.doc.nodesBetween(selection.from, selection.to, ({ isTextblock, attrs }, at) => {
    const open = attrs.open ? attrs.open.replace(/^<\w+/, `<${tag}`) : null;
    if (isTextblock) tr.setNodeMarkup(at, null, { ...attrs, tag, open, close: null });
  });
  dispatch?.(tr);
  return true;
};

export function isInList({ selection: { $from } }: EditorState, tag: string): boolean {
  return $from.depth > 2 && $from.node(-2).attrs.tag === tag;
}

export function toggleList(tag: string): Command {
  return (state, dispatch) =>
    (isInList(state, tag) ? liftListItem(schema.nodes.item) : wrapInList(schema.nodes.list, { tag }))(state, dispatch);
}

export function linkAddress(state: EditorState): string {
  const [, ...spellings] = HREF.exec(marksIn(state, ['a'])[0]?.attrs.open ?? '') ?? [];
  return decodeHTMLAttribute(spellings.join(''));
}

/** Links the selection, or changes the address of the link that it is in. An empty address removes that link. */
export function setLink(href: string): Command {
  return (state, dispatch) => {
    const { tr } = state;
    const [old] = marksIn(state, ['a']);
    const { from, to } = old ? extentOf(old, state) : state.selection;
    const written: string = old?.attrs.open ?? '<a>';
    const open = HREF.test(written)
      ? written.replace(HREF, () => hrefAttribute(href))
      : `<a ${hrefAttribute(href)}${written.slice(2)}`;
    const link = schema.mark('element', { tag: 'a', open, close: '</a>' });
    if (old) {
      // The new link takes the old one's position among the marks. Otherwise marks nested in it would split it in two.
      state.doc.nodesBetween(from, to, (node, at) => {
        const marks = node.marks.flatMap((mark) => (!mark.eq(old) ? mark : href ? link : []));
        if (old.isInSet(node.marks)) tr.replaceWith(at, at + node.nodeSize, node.mark(marks));
      });
    } else if (href && from === to) tr.insert(from, schema.text(href, [link]));
    else if (href) tr.addMark(from, to, link);
    dispatch?.(tr.setSelection(TextSelection.near(tr.doc.resolve(tr.mapping.map(to)), -1)));
    return true;
  };
}

/** The selection, widened to whole stretches of a mark. */
function extentOf(mark: Mark, { doc, selection }: EditorState): { from: number; to: number } {
  const sizeIfMarked = (at: number, side: 'nodeBefore' | 'nodeAfter'): number => {
    const node = doc.resolve(at)[side];
    return node && mark.isInSet(node.marks) ? node.nodeSize : 0;
  };
  let { from, to } = selection;
  while (sizeIfMarked(from, 'nodeBefore')) from -= sizeIfMarked(from, 'nodeBefore');
  while (sizeIfMarked(to, 'nodeAfter')) to += sizeIfMarked(to, 'nodeAfter');
  return { from, to };
}

const insertBreak: Command = (state, dispatch) => {
  dispatch?.(state.tr.replaceSelectionWith(schema.node('break')).scrollIntoView());
  return true;
};

export const plugins: Plugin[] = [
  history(),
  keymap({
    'Mod-z': undo,
    'Mod-y': redo,
    'Shift-Mod-z': redo,
    'Mod-b': toggleStyle(BOLD),
    'Mod-i': toggleStyle(ITALIC),
    'Shift-Enter': insertBreak,
    Enter: splitListItem(schema.nodes.item),
  }),
  keymap(baseKeymap),
];
