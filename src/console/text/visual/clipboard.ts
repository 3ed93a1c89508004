/** Copying, pasting and dropping in the visual editor. */
import { Fragment, type Node, Slice } from 'prosemirror-model';
import type { EditorProps, EditorView } from 'prosemirror-view';
import { readStored, writeStored } from '../../lib/storage.ts';
import { count } from '../../lib/wording.ts';
import { writeHtml } from '../html/write.ts';
import { readPasted } from '../paste/read-pasted.ts';
import { imageTag, schema } from './schema.ts';

type Host = {
  /** What was copied from one format has its markup, so another format reads it as it reads any HTML. */
  format: string;
  /** Stores an image, and returns its address. */
  upload(file: File): Promise<string>;
  warn(message: string): void;
};

/**
 * The last copy, in local storage where other tabs find it. The clipboard has only its id, so the original markup comes
 * back whole, and HTML from another site cannot pass for it.
 */
type Copy = { id: string; format: string; slice: unknown };

export function clipboardProps({ format, upload, warn }: Host): EditorProps {
  /** What the HTML of the paste or drop under way was read as. */
  let incoming: { slice: Slice; files: Map<string, File> } | undefined;

  function copy(view: EditorView, event: ClipboardEvent): boolean {
    const { selection, tr } = view.state;
    if (selection.empty || !event.clipboardData) return false;
    const slice = selection.content();
    const id = crypto.getRandomValues(new Uint32Array(4)).join('-');
    writeStored('copy', { id, format, slice: slice.toJSON() } satisfies Copy);
    event.clipboardData.setData('text/html', `<div data-copy="${id}">${htmlOf(slice)}</div>`);
    event.clipboardData.setData('text/plain', slice.content.textBetween(0, slice.content.size, '\n\n'));
    event.preventDefault();
    if (event.type === 'cut') view.dispatch(tr.deleteSelection().scrollIntoView());
    return true;
  }

  function read(html: string): typeof incoming {
    const own = readStored<Copy>('copy');
    if (own?.format === format && html.includes(`data-copy="${own.id}"`))
      return { slice: Slice.fromJSON(schema, own.slice), files: new Map() };
    const { blocks, embedded, unreadable } = readPasted(html);
    if (unreadable > 0)
      warn(
        `${count(unreadable, 'image')} could not be pasted with the text. Copy each by itself, or drop its file here.`,
      );
    const files = [...embedded].map(([id, address]) => [id, fileOf(address)] as const);
    return { slice: sliceOf(blocks), files: new Map(files) };
  }

  /** Gives each image that waits for its file an address, or removes it if the upload fails. */
  async function uploadAll(view: EditorView, files: Map<string, File>): Promise<void> {
    for (const [id, file] of files) {
      const address = await upload(file).catch((error: Error) => warn(error.message));
      if (view.isDestroyed) continue;
      const { tr, doc } = view.state;
      doc.descendants(({ attrs }, position) => {
        if (attrs.upload !== id) return;
        const at = tr.mapping.map(position);
        if (address) tr.setNodeAttribute(at, 'source', imageTag(address, attrs.alt));
        else tr.delete(at, at + 1);
      });
      view.dispatch(tr.setMeta('addToHistory', false));
    }
  }

  /** Inserts the files of a paste or drop. Office programs add a picture of what was copied, which text overrides. */
  function takeFiles(view: EditorView, data: DataTransfer | null, slice: Slice, at?: number): boolean {
    const embedded = incoming?.files;
    const hasContent = incoming && (slice.content.textBetween(0, slice.content.size).trim() || embedded?.size);
    incoming = undefined;
    const given = hasContent ? [] : [...(data?.files ?? [])];
    if (given.length === 0) {
      if (embedded?.size) queueMicrotask(() => uploadAll(view, embedded));
      return false;
    }
    const images = given.filter(({ type }) => type.startsWith('image/'));
    warn(images.length < given.length ? 'Only images can go in the text. Upload other files under Media.' : '');
    const files = new Map(images.map((file) => [String(Math.random()), file]));
    const nodes = [...files.keys()].map((id) => schema.node('image', { upload: id }));
    const { tr, selection } = view.state;
    if (nodes.length > 0)
      view.dispatch(tr.replaceRange(at ?? selection.from, at ?? selection.to, new Slice(Fragment.from(nodes), 0, 0)));
    void uploadAll(view, files);
    return true;
  }

  return {
    handleDOMEvents: { copy, cut: copy },
    // The browser's parser is given nothing: the Content-Security-Policy forbids the styles that pasted HTML has.
    transformPastedHTML(html) {
      incoming = read(html);
      return '';
    },
    transformPasted: (slice) => incoming?.slice ?? slice,
    // ProseMirror's own wraps plain text in the marks' rendered elements, which this schema does not parse.
    clipboardTextParser: (text, $at) =>
      sliceOf(
        text.split(/[\r\n]+/).map((line) => schema.node('paragraph', null, line ? schema.text(line, $at.marks()) : [])),
      ),
    handlePaste: (view, event, slice) => takeFiles(view, event.clipboardData, slice),
    handleDrop: (view, event, slice) =>
      !view.dragging &&
      takeFiles(view, event.dataTransfer, slice, view.posAtCoords({ left: event.clientX, top: event.clientY })?.pos),
  };
}

/** Blocks to insert. A plain paragraph at either end joins the text that it is pasted into. */
function sliceOf(blocks: Node[]): Slice {
  const opening = (node: Node | undefined): number =>
    node?.type === schema.nodes.paragraph && (node.attrs.tag === 'p' || blocks.length === 1) ? 1 : 0;
  return new Slice(Fragment.from(blocks), opening(blocks[0]), opening(blocks.at(-1)));
}

function htmlOf({ content }: Slice): string {
  const first = content.firstChild;
  const wrappers = (first && schema.topNodeType.contentMatch.findWrapping(first.type)) ?? [];
  const blocks = wrappers.reduceRight((inner, type) => Fragment.from(type.create(null, inner)), content);
  return writeHtml(schema.topNodeType.create(null, blocks));
}

/** The file in a base64 `data:` address. If that is damaged the file is empty, which the upload refuses. */
function fileOf(address: string): File {
  const [, type = '', data = ''] = /^data:([^;]+);base64,([\w+/\s]*)/i.exec(address) ?? [];
  const digits = data.replace(/[\s_]/g, '');
  const bytes = Uint8Array.from(digits.length % 4 === 1 ? '' : atob(digits), (it) => it.charCodeAt(0));
  return new File([bytes], `Pasted image.${type.split(/[/+]/)[1]}`, { type });
}
