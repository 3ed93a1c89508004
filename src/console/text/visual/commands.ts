import { lift, wrapIn } from 'prosemirror-commands';
import type { Attrs, Mark, Node } from 'prosemirror-model';
import { liftListItem, wrapInList } from 'prosemirror-schema-list';
import { type Command, type EditorState, NodeSelection, TextSelection } from 'prosemirror-state';
import { attributeOf, withAttribute } from '../html/tags.ts';
import { filled, schema } from './schema.ts';

export const BOLD = ['strong', 'b'];
export const ITALIC = ['em', 'i'];
const NEW_TABLE = { rows: 3, columns: 3 };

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

/** `p`, or the tag of the heading that the selection starts in. */
export function textStyle({ selection }: EditorState): string {
  const { tag } = selection.$from.parent.attrs;
  return /^h\d$/.test(tag) ? tag : 'p';
}

/** Makes paragraphs or headings of the selected blocks. */
export function setTextStyle(tag: string): Command {
  return (state, dispatch) => {
    const { tr, selection } = state;
    state.doc.nodesBetween(selection.from, selection.to, ({ type, attrs }, at) => {
      if (type === schema.nodes.paragraph && (attrs.tag || 'p') !== tag)
        tr.setNodeMarkup(at, null, retagged(attrs, tag));
    });
    dispatch?.(tr);
    return true;
  };
}

/** Gives an element another tag and keeps its attributes. WordPress's block comments name the tag too. */
export function retagged(attrs: Attrs, tag: string): Attrs {
  const renamed = { ...attrs, tag, open: attrs.open ? attrs.open.replace(/^<\w+/, `<${tag}`) : null, close: null };
  const [, written = '{}', space] = /^<!-- wp:(?:paragraph|heading|list) (\{.*\})? ?-->(\s*)$/.exec(attrs.lead) ?? [];
  if (space === undefined) return renamed;
  const name = tag === 'p' ? 'paragraph' : /^h/.test(tag) ? 'heading' : 'list';
  const own = tag === 'ol' ? '"ordered":true' : /^h[^2]$/.test(tag) ? `"level":${tag[1]}` : '';
  const others = written
    .slice(1, -1)
    .replace(/"(?:level|ordered)":\w+,?/, '')
    .replace(/,$/, '');
  const settings = [own, others].filter(Boolean).join(',');
  const lead = `<!-- wp:${name} ${settings && `{${settings}} `}-->${space}`;
  return { ...renamed, lead, trail: attrs.trail.replace(/wp:\w+/, `wp:${name}`) };
}

export function isInQuote({ selection: { $from } }: EditorState): boolean {
  return $from.depth > 1 && $from.node(-1).type === schema.nodes.quote;
}

export const toggleQuote: Command = (state, dispatch) =>
  (isInQuote(state) ? lift : wrapIn(schema.nodes.quote))(state, dispatch);

/** Inserts a table with a row of headers, and puts the cursor in its first cell. */
export const insertTable: Command = (state, dispatch) => {
  const row = (_: unknown, index: number): Node =>
    schema.node(
      'row',
      null,
      Array.from({ length: NEW_TABLE.columns }, () => schema.node(index === 0 ? 'header' : 'cell', null, filled([]))),
    );
  const table = schema.node('table', null, Array.from({ length: NEW_TABLE.rows }, row));
  const { $to } = state.selection;
  const isEmpty = $to.parent.isTextblock && $to.parent.content.size === 0;
  const at = !$to.parent.isTextblock ? $to.pos : isEmpty ? $to.before() : $to.after();
  const tr = state.tr.replaceWith(at, isEmpty ? $to.after() : at, table);
  dispatch?.(tr.setSelection(TextSelection.near(tr.doc.resolve(at))).scrollIntoView());
  return true;
};

export function selectedImage({ selection }: EditorState): Node | undefined {
  return selection instanceof NodeSelection && selection.node.type === schema.nodes.image ? selection.node : undefined;
}

export function setAltText(alt: string): Command {
  return (state, dispatch) => {
    const source: string | undefined = selectedImage(state)?.attrs.source;
    if (!source) return false;
    const { from } = state.selection;
    const tr = state.tr.setNodeAttribute(from, 'source', withAttribute(source, 'alt', alt));
    dispatch?.(tr.setSelection(NodeSelection.create(tr.doc, from)));
    return true;
  };
}

/** Inserts an image at the cursor and selects it, which brings up the input for its alt text. */
export function insertImage(source: string): Command {
  return (state, dispatch) => {
    const tr = state.tr.replaceSelectionWith(schema.node('image', { source }), false);
    const { $from } = tr.selection;
    if ($from.nodeBefore?.type === schema.nodes.image) tr.setSelection(NodeSelection.create(tr.doc, $from.pos - 1));
    dispatch?.(tr.scrollIntoView());
    return true;
  };
}

export function isInList({ selection: { $from } }: EditorState, tag: string): boolean {
  return $from.depth > 2 && $from.node(-2).attrs.tag === tag;
}

export function toggleList(tag: string): Command {
  return (state, dispatch) => {
    const { $from } = state.selection;
    if (isInList(state, tag)) return liftListItem(schema.nodes.item)(state, dispatch);
    if (!isInList(state, tag === 'ul' ? 'ol' : 'ul')) return wrapInList(schema.nodes.list, { tag })(state, dispatch);
    dispatch?.(state.tr.setNodeMarkup($from.before(-2), null, retagged($from.node(-2).attrs, tag)));
    return true;
  };
}

export function linkAddress(state: EditorState): string {
  return attributeOf(marksIn(state, ['a'])[0]?.attrs.open, 'href') ?? '';
}

/**
 * Links the selection, or changes the address of the link that it is in. An empty address removes that link.
 * With nothing selected, `text` is inserted.
 */
export function setLink(href: string, text = href): Command {
  return (state, dispatch) => {
    const { tr } = state;
    const [old] = marksIn(state, ['a']);
    const { from, to } = old ? extentOf(old, state) : state.selection;
    const open = withAttribute(old?.attrs.open ?? '<a>', 'href', href);
    const link = schema.mark('element', { ...old?.attrs, tag: 'a', open, close: '</a>' });
    if (old) {
      // The new link takes the old one's position among the marks. Otherwise marks nested in it would split it in two.
      state.doc.nodesBetween(from, to, (node, at) => {
        const marks = node.marks.flatMap((mark) => (!mark.eq(old) ? mark : href ? link : []));
        if (old.isInSet(node.marks)) tr.replaceWith(at, at + node.nodeSize, node.mark(marks));
      });
    } else if (href && from === to) tr.insert(from, schema.text(text, [link]));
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

/** Puts the cursor after the selected image, where typing does not replace it. */
export const leaveImage: Command = (state, dispatch) => {
  dispatch?.(state.tr.setSelection(TextSelection.near(state.selection.$to)));
  return true;
};
