import { posix } from 'node:path';
import { DragomanError, messageOf } from '../../base/errors.ts';
import { decodeText } from '../../base/text.ts';
import { rowCounter, type TableRow } from './table.ts';
import { childrenOf, elementsOf, textIn, type XmlElement } from './xml-read.ts';

/** The most that is unpacked from one workbook. A small archive can hold gigabytes. */
const MAX_UNPACKED_MB = 50;
/** Columns to the right of these are not read. */
const MAX_COLUMNS = 512;

type Sheet = { name: string; rows: TableRow[] };

/** Yields the elements with this name of one XML file in the workbook. */
type ReadPart = (path: string, root: string, name: string) => AsyncGenerator<XmlElement>;

/** The text in the cells of each visible sheet, without empty rows. A formula gives the value that it was saved with. */
export async function readWorkbook(bytes: Buffer): Promise<Sheet[]> {
  const read = await partReader(bytes);
  const parts = new Map<string | undefined, { path: string; type: string }>();
  for await (const { attributes } of read('xl/_rels/workbook.xml.rels', 'Relationships', 'Relationship')) {
    const { Id, Target = '', Type = '' } = attributes;
    parts.set(Id, { path: posix.resolve('/xl', Target).slice(1), type: posix.basename(Type) });
  }
  const strings: string[] = [];
  const shared = [...parts.values()].find(({ type }) => type === 'sharedStrings');
  if (shared) for await (const item of read(shared.path, 'sst', 'si')) strings.push(stringOf(item));

  const sheets: Sheet[] = [];
  const count = rowCounter();
  for await (const { attributes } of read('xl/workbook.xml', 'workbook', 'sheet')) {
    const part = parts.get(Object.entries(attributes).find(([name]) => name.endsWith(':id'))?.[1]);
    if (part?.type !== 'worksheet' || /hidden/i.test(attributes.state ?? '')) continue;
    const rows: TableRow[] = [];
    let line = 0;
    for await (const row of read(part.path, 'worksheet', 'row')) {
      line = Number(row.attributes.r ?? line + 1);
      const cells = cellsOf(row, strings);
      if (!cells.some((cell) => cell.trim())) continue;
      count(cells.length);
      rows.push({ line, cells });
    }
    sheets.push({ name: attributes.name ?? '', rows });
  }
  return sheets;
}

async function partReader(bytes: Buffer): Promise<ReadPart> {
  const { unzipSync } = await import('fflate');
  let size = 0;
  let files: Record<string, Uint8Array>;
  try {
    // The library unpacks no more of a file than its stated size.
    files = unzipSync(bytes, {
      filter({ name, size: packedSize, originalSize }) {
        if (!/^xl\/.*\.(?:xml|rels)$/.test(name)) return false;
        size += Math.max(packedSize, originalSize);
        return size <= MAX_UNPACKED_MB * 1e6;
      },
    });
  } catch (error) {
    throw new DragomanError('invalid', `The workbook is damaged or cut off: ${messageOf(error)}`);
  }
  if (size > MAX_UNPACKED_MB * 1e6)
    throw new DragomanError('too-large', `The workbook unpacks to more than ${MAX_UNPACKED_MB} MB; save it as CSV`);
  return (path, root, name) => {
    const file = files[path];
    if (file) return elementsOf(decodeText(Buffer.from(file), 'The workbook'), root, [name]);
    throw new DragomanError('invalid', 'The file is an archive, but no whole xlsx workbook; save it as xlsx or CSV');
  };
}

/** Empty cells are not stored, so each cell's column comes from its address, such as `C7`. */
function cellsOf(row: XmlElement, strings: readonly string[]): string[] {
  const cells: string[] = [];
  let column = 0;
  for (const cell of childrenOf(row, 'c')) {
    const letters = [...(/^[A-Z]+/.exec(cell.attributes.r ?? '')?.[0] ?? '')];
    column = letters.reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) || column + 1;
    const text = column <= MAX_COLUMNS ? cellText(cell, strings) : '';
    if (text) cells[column - 1] = text;
  }
  return Array.from(cells, (text) => text ?? '');
}

function cellText(cell: XmlElement, strings: readonly string[]): string {
  const value = childrenOf(cell, 'v').map(textIn).join('');
  switch (cell.attributes.t) {
    case 's':
      return value && (strings[Number(value)] ?? '');
    case 'inlineStr':
      return childrenOf(cell, 'is').map(stringOf).join('');
    case 'b':
      return value && String(value === '1');
    case 'e':
      // An error such as #N/A is no term.
      return '';
    default:
      return value;
  }
}

/** Joins the formatted runs of a string, without phonetic guides. `_x000D_` is how a control character is written. */
function stringOf(item: XmlElement): string {
  return [item, ...childrenOf(item, 'r')]
    .flatMap((holder) => childrenOf(holder, 't').map(textIn))
    .join('')
    .replace(/_x([\dA-F]{4})_/g, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
}
