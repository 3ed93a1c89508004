import type { TextFile } from '../text-file.ts';
import type { EntrySpan } from './entries.ts';
import type { Scalar } from './format.ts';
import type { TreeFormat } from './tree.ts';
import { escapeText, otherEntry, parseXml, startTagOf, toXmlTree, withDeclarations, type XmlSpan } from './xml.ts';

/** The elements that every file needs, whatever its strings. */
const HEADER = /^(?:resheader|\w+:schema)$/;

/** .NET's `.resx` and `.resw`. Images, sizes and designer data are left out of a target, which inherits them. */
export const resx: TreeFormat = {
  parse(file) {
    const root = parseXml(file, 'root');
    return toXmlTree(
      file,
      root,
      root.children.map((element) => entryOf(element, file)),
    );
  },
  finish: (text, pair) => withDeclarations(text, pair, 'root'),
};

function entryOf(element: XmlSpan, file: TextFile): EntrySpan {
  const { name, type = 'System.String', mimetype } = element.attributes;
  const childNamed = (wanted: string): XmlSpan | undefined => element.children.find((child) => child.name === wanted);
  const isString = element.name === 'data' && !mimetype && /^System\.String(?:,|$)/.test(type);
  if (!isString || !name || name.startsWith('>>'))
    return otherEntry(file, element, HEADER.test(element.name) ? 'note' : 'ignored');
  const { start, end } = element;
  const value = childNamed('value');
  const comment = childNamed('comment')?.text.trim() || undefined;
  const written = (value ?? element).text;
  const accessKey = accessKeyOf(name, written);
  const serialize = (text: Scalar): string =>
    `<value>${escapeText(accessKey?.addTo(String(text)) ?? String(text)).replaceAll('\r', '&#13;')}</value>`;
  // The text of a `<data>` may also stand in it directly.
  const parts = value
    ? {
        label: file.text.slice(start, value.start),
        raw: file.text.slice(value.start, value.end),
        closing: file.text.slice(value.end, end),
      }
    : {
        label: startTagOf(file, element),
        raw: file.text.slice(element.innerStart, element.innerEnd),
        closing: '</data>',
      };
  const node = { raw: parts.raw, value: accessKey?.text ?? written, serialize };
  return {
    key: name,
    start,
    end,
    label: parts.label,
    closing: parts.closing,
    context: comment,
    node,
    role: comment === '{Locked}' ? 'data' : undefined,
  };
}

/**
 * Takes the `&` that marks an access key, as in `E&xit`, out of a label, so that its word is translated whole. `addTo`
 * marks the same letter in a translation, or else appends it as `(&X)`. Outside a form's `.Text`, an `&` inside a word
 * is taken for text, as in `R&D`.
 */
function accessKeyOf(name: string, label: string): { text: string; addTo(text: string): string } | undefined {
  const start = name.endsWith('.Text') ? '' : '(?<![^ (])';
  const [, letter] =
    new RegExp(`^[^&\\n]{0,60}${start}&([\\p{L}\\d])(?!\\w*[;=])[^&\\n]{0,60}$`, 'u').exec(label) ?? [];
  if (!letter) return undefined;
  const addTo = (text: string): string => {
    const marked = text.replace(new RegExp(`(?<!\\{[^{}]*)${start}(?=${letter})`, 'iu'), '&');
    if (text.includes('&')) return text;
    return marked === text ? text.replace(/(?:\.{3}|…|:)?$/, `(&${letter.toUpperCase()})$&`) : marked;
  };
  return { text: label.replace(/\(&.\)|&/u, ''), addTo };
}
