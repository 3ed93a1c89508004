import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { DragomanError, messageOf } from '../../base/errors.ts';
import { checkFormatSupported } from '../format.ts';
import { type ArchiveEntry, type ArchiveTotals, addToTotals, parseEntry } from './entries.ts';

const MAX_LINE_BYTES = 256 * 1024 * 1024;
const NEWLINE = 10;

/**
 * Yields each entry with the running totals. Throws `invalid` if the archive is damaged, which may show only at its
 * end, where the counts and the gzip checksum are.
 */
export async function* readArchive(file: string): AsyncGenerator<{ entry: ArchiveEntry; totals: ArchiveTotals }> {
  const totals = { records: 0, blobs: 0, bytes: 0 };
  let entry: ArchiveEntry | undefined;
  let previous: ArchiveEntry['kind'] | undefined;
  try {
    for await (const line of linesOf(file)) {
      entry = parseEntry(line.toString(), previous);
      if (!entry) throw new Error(`what it holds at byte ${totals.bytes} is not valid`);
      if (entry.kind === 'start') checkFormatSupported('archive', entry.format);
      previous = entry.kind;
      addToTotals(totals, entry, line.length + 1);
      yield { entry, totals };
    }
    if (entry?.kind !== 'end') throw new Error('its end is missing');
    if (entry.records !== totals.records || entry.blobs !== totals.blobs) throw new Error('entries are missing');
  } catch (cause) {
    if (cause instanceof DragomanError) throw cause;
    const fault =
      cause instanceof Error && 'syscall' in cause ? 'cannot be read' : 'is damaged, or no Dragoman archive';
    throw new DragomanError('invalid', `${file} ${fault}: ${messageOf(cause)}`, { cause });
  }
}

/** `readline` would also split at U+2028, which JSON leaves as it is, and has no limit on a line. */
async function* linesOf(file: string): AsyncGenerator<Buffer> {
  const chunks: AsyncIterable<Buffer> = pipeline(
    createReadStream(file),
    createGunzip({ chunkSize: 1 << 18 }),
    () => {},
  );
  let pieces: Buffer[] = [];
  let length = 0;
  for await (let chunk of chunks) {
    for (let end = chunk.indexOf(NEWLINE); end !== -1; end = chunk.indexOf(NEWLINE)) {
      yield Buffer.concat([...pieces, chunk.subarray(0, end)]);
      [pieces, length, chunk] = [[], 0, chunk.subarray(end + 1)];
    }
    pieces.push(chunk);
    length += chunk.length;
    if (length > MAX_LINE_BYTES) throw new Error('an entry is too long');
  }
  if (length > 0) yield Buffer.concat(pieces);
}
