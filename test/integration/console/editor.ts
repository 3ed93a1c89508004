/** What the editor's browser tests share. */
import sharp from 'sharp';
import { signIn } from '../../console/browser.ts';

export const png = (width = 7) =>
  sharp({ create: { width, height: 5, channels: 3, background: 'red' } })
    .png()
    .toBuffer();

/** Makes a node and opens it, as an editor whose browser may use the clipboard. */
export async function openEditor(context, server, properties, options = {}) {
  const node = await server.create(properties);
  const permissions = ['clipboard-read', 'clipboard-write'];
  const page = await signIn(context, server, {
    role: 'editor',
    place: `content/${node._doc}`,
    permissions,
    ...options,
  });
  /** Saves, and returns the stored node. */
  async function saved() {
    const status = await page.save();
    if (status !== 200) throw new Error(`The save was answered with ${status}`);
    await page.getByText('Unsaved changes', { exact: true }).waitFor({ state: 'hidden' });
    return server.read(node);
  }
  return { node, page, saved };
}

/** Pastes or drops HTML and files on an element, as another program would hand them over. */
export function transfer(target, type, { html = '', files = [] }) {
  const sent = files.map(({ buffer, ...file }) => ({ ...file, bytes: [...buffer] }));
  return target.evaluate(
    (element, { type, html, sent }) => {
      const data = new DataTransfer();
      if (html) data.setData('text/html', html);
      for (const { name, mimeType, bytes } of sent)
        data.items.add(new File([new Uint8Array(bytes)], name, { type: mimeType }));
      const { right, top } = element.getBoundingClientRect();
      const options = { bubbles: true, cancelable: true, clientX: right - 20, clientY: top + 20 };
      element.dispatchEvent(
        type === 'paste'
          ? new ClipboardEvent(type, { ...options, clipboardData: data })
          : new DragEvent(type, { ...options, dataTransfer: data }),
      );
    },
    { type, html, sent },
  );
}
