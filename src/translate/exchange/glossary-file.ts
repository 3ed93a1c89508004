import { DragomanError } from '../../base/errors.ts';
import { isLocale } from '../../base/locale.ts';
import { readCsv } from './csv.ts';
import { decodeUpload, isZip } from './decode.ts';
import { countColumns, type GlossaryFile, type GlossaryOptions, readTable } from './glossary-table.ts';
import { readTbx, tbxRootOf } from './tbx.ts';
import { readWorkbook } from './xlsx.ts';

/** How an xls workbook begins, and an xlsx workbook with a password. */
const COMPOUND_FILE = 'd0cf11e0';

/** Reads a glossary from CSV, an xlsx workbook or TBX, whichever the bytes are. */
export async function readGlossary(bytes: Buffer, options: GlossaryOptions = {}): Promise<GlossaryFile> {
  if (bytes.toString('hex', 0, 4) === COMPOUND_FILE)
    throw new DragomanError('invalid', 'The workbook is an old xls file or has a password; save it as xlsx or CSV');
  const root = tbxRootOf(bytes);
  if (root) return readTbx(bytes, root, options);
  return isZip(bytes) ? fromWorkbook(bytes, options) : fromCsv(bytes, options);
}

async function fromCsv(bytes: Buffer, options: GlossaryOptions): Promise<GlossaryFile> {
  const read = async (text: string): Promise<GlossaryFile> => {
    if (/^\s*<[?!\w]/.test(text) && /<\/\w+>\s*$/.test(text))
      throw new DragomanError('invalid', 'The file is XML, but not TBX; save it as TBX, xlsx or CSV');
    return readTable(await readCsv(text, countColumns), options) ?? refuseLayout();
  };
  const localesIn = async (text: string): Promise<string[]> =>
    (await read(text)).rows
      .flatMap((row) => ('entry' in row ? [row.entry.locale, row.entry.sourceLocale] : []))
      .filter(isLocale);
  const decoded = await decodeUpload(bytes, { encoding: options.encoding, localesIn });
  const file = await read(decoded.text);
  return { ...file, assumed: [...decoded.assumed, ...file.assumed] };
}

/** Reads every sheet that has a header. Only when none has, the first is read without one. */
async function fromWorkbook(bytes: Buffer, options: GlossaryOptions): Promise<GlossaryFile> {
  const sheets = (await readWorkbook(bytes)).filter(({ rows }) => rows.length > 0);
  const tables = sheets.map(({ rows }) => readTable(rows, options, { needsHeader: true }));
  if (!tables.some(Boolean)) tables[0] = readTable(sheets[0]?.rows ?? [], options) ?? refuseLayout();
  return {
    rows: sheets.flatMap(({ name }, at) =>
      (tables[at]?.rows ?? []).map((row) => (sheets.length > 1 ? { ...row, sheet: name } : row)),
    ),
    assumed: sheets.flatMap(
      ({ name }, at) => tables[at]?.assumed ?? `The sheet "${name}" has no header, and was left out`,
    ),
    isOwn: tables.every((table) => !table || table.isOwn),
  };
}

function refuseLayout(): never {
  const expected = 'a "term" column, or a column for each language, such as "en" and "es"';
  const otherwise = 'Add one; or, if each row is a term and its translation, give their locale';
  throw new DragomanError('invalid', `The file has no header row with ${expected}. ${otherwise}`);
}
